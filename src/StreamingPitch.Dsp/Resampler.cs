using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace StreamingPitch.Dsp;

/// <summary>
/// Polyphase windowed-sinc resampler. Output sample m stands at exactly m / outputRate seconds and needs
/// <see cref="Delay"/> of later input. Positions are whole numbers, so time never drifts, and the output does
/// not depend on how the input is cut.
/// </summary>
internal sealed class Resampler
{
    /// <summary>The most input samples that one call takes.</summary>
    public const int MaxBlockLength = 1024;

    private const int HalfWidthsPerSecond = 1000;
    private const double KaiserBeta = 6;
    private const double CutoffShareOfRate = 0.47;
    private const int Together = 4;

    // With this many table rows a second, interpolating between two rows errs by less than -90 dB.
    private const int RowsPerSecond = 2_048_000;

    // Most streams of a process have the same rate, and so share one table in the cache.
    private static Filter? _latestFilter;

    private readonly int _inputStep;
    private readonly int _phaseCount;
    private readonly int _rowCount;
    private readonly int _tapCount;
    private readonly int _lookahead;
    private readonly AlignedFloats _rows;

    // The input that the next output still needs.
    private readonly float[] _kept;
    private int _keptLength;
    private int _phase;

    public Resampler(int inputRateHz, int outputRateHz)
    {
        int common = (int)BigInteger.GreatestCommonDivisor(inputRateHz, outputRateHz);
        _inputStep = inputRateHz / common;
        _phaseCount = outputRateHz / common;
        _rowCount = Math.Min(_phaseCount, RowsPerSecond / inputRateHz);
        _lookahead = inputRateHz / HalfWidthsPerSecond;
        _tapCount = Simd.Padded(2 * _lookahead);
        _kept = new float[_tapCount];
        _rows = (_latestFilter is { } latest && (latest.InputRateHz, latest.OutputRateHz) == (inputRateHz, outputRateHz)
            ? latest
            : _latestFilter = new(inputRateHz, outputRateHz, Design(inputRateHz, outputRateHz))).Rows;
        MaxOutputLength = (int)((long)MaxBlockLength * outputRateHz / inputRateHz) + 1;
        Reset();
    }

    /// <summary>The most input past an output sample's time that it needs, at any pair of rates.</summary>
    public static TimeSpan Delay { get; } = TimeSpan.FromTicks(TimeSpan.TicksPerSecond / HalfWidthsPerSecond);

    /// <summary>The most output samples that one call gives.</summary>
    public int MaxOutputLength { get; }

    /// <summary>Takes up to <see cref="MaxBlockLength"/> samples and returns how many it wrote.</summary>
    [MethodImpl(Simd.Kernel), SkipLocalsInit]
    public int Process(ReadOnlySpan<float> input, Span<float> output)
    {
        Span<float> samples = stackalloc float[_keptLength + input.Length];
        _kept.AsSpan(0, _keptLength).CopyTo(samples);
        input.CopyTo(samples[_keptLength..]);
        (int phases, int taps) = (_phaseCount, _tapCount);
        (int wholeStep, int phaseStep) = Math.DivRem(_inputStep, phases);
        (int start, int phase, int written) = (0, _phase, 0);

        // Outputs that lie a whole cycle of phases apart have the same row, and are summed together.
        while (_rowCount == phases && start + taps + (Together * _inputStep) - wholeStep <= samples.Length)
        {
            for (int end = written + phases; written < end; written++)
            {
                InterpolateFour(samples[start..], _rows.AsSpan(phase * taps, taps), output[written..]);
                (start, phase) = Advance(start + wholeStep, phase + phaseStep, phases);
            }

            start += (Together - 1) * _inputStep;
            written += (Together - 1) * phases;
        }

        while (start + taps <= samples.Length)
        {
            output[written++] = Interpolate(samples.Slice(start, taps), phase);
            (start, phase) = Advance(start + wholeStep, phase + phaseStep, phases);
        }

        (_keptLength, _phase) = (samples.Length - start, phase);
        samples[start..].CopyTo(_kept);
        return written;
    }

    public void Reset()
    {
        Array.Clear(_kept);
        _keptLength = _tapCount - 1 - _lookahead;
        _phase = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (int Start, int Phase) Advance(int start, int phase, int phases) =>
        phase < phases ? (start, phase) : (start + 1, phase - phases);

    private AlignedFloats Design(int inputRateHz, int outputRateHz)
    {
        AlignedFloats rows = new((_rowCount + 1) * _tapCount);
        double cutoff = CutoffShareOfRate * Math.Min(inputRateHz, outputRateHz) / inputRateHz;
        for (int row = 0; row <= _rowCount; row++)
        {
            Span<float> taps = rows.AsSpan(row * _tapCount, _tapCount);
            double centre = _tapCount - 1 - _lookahead + ((double)row / _rowCount);
            double gain = 0;
            for (int tap = 0; tap < taps.Length; tap++)
            {
                gain += taps[tap] = (float)WindowedSinc.At(tap - centre, cutoff, _lookahead, KaiserBeta);
            }

            // Unit gain in every row, or a DC offset would come out as a tone.
            foreach (ref float tap in taps)
            {
                tap = (float)(tap / gain);
            }
        }

        return rows;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float Interpolate(ReadOnlySpan<float> window, int phase)
    {
        if (_rowCount == _phaseCount)
        {
            return Simd.Dot(window, _rows.AsSpan(phase * _tapCount));
        }

        (int row, int remainder) = Math.DivRem(phase * _rowCount, _phaseCount);
        float below = Simd.Dot(window, _rows.AsSpan(row * _tapCount));
        float above = Simd.Dot(window, _rows.AsSpan((row + 1) * _tapCount));
        return below + ((above - below) * remainder / _phaseCount);
    }

    /// <summary>Sums in the order of <see cref="Simd.Dot"/>, so that no output depends on the way it took.</summary>
    [MethodImpl(Simd.Kernel)]
    private void InterpolateFour(Span<float> samples, Span<float> row, Span<float> output)
    {
        nuint step = (nuint)_inputStep;
        ref float sample = ref samples[..((3 * _inputStep) + row.Length)][0];
        Vector<float> a = default, b = default, c = default, d = default;
        foreach (Vector<float> taps in Simd.Vectors(row))
        {
            a = Simd.MultiplyAdd(Vector.LoadUnsafe(ref sample), taps, a);
            b = Simd.MultiplyAdd(Vector.LoadUnsafe(ref sample, step), taps, b);
            c = Simd.MultiplyAdd(Vector.LoadUnsafe(ref sample, 2 * step), taps, c);
            d = Simd.MultiplyAdd(Vector.LoadUnsafe(ref sample, 3 * step), taps, d);
            sample = ref Unsafe.Add(ref sample, Vector<float>.Count);
        }

        Vector128<float> sums = Shuffles.SumEach(a, b, c, d);
        (output[0], output[_phaseCount], output[2 * _phaseCount], output[3 * _phaseCount]) =
            (sums[0], sums[1], sums[2], sums[3]);
    }

    private sealed record Filter(int InputRateHz, int OutputRateHz, AlignedFloats Rows);
}
