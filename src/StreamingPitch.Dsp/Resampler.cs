using System.Numerics;
using System.Runtime.CompilerServices;

namespace StreamingPitch.Dsp;

/// <summary>
/// Polyphase windowed-sinc resampler. Output sample m stands at exactly m / outputRate seconds and needs
/// <see cref="Delay"/> of later input. Positions are whole numbers, so time never drifts, and the output does
/// not depend on how the input is cut.
/// </summary>
internal sealed class Resampler
{
    /// <summary>The most input samples that one call takes.</summary>
    public const int MaxBlockLength = 512;

    private const int HalfWidthsPerSecond = 1000;
    private const double KaiserBeta = 6;
    private const double CutoffShareOfRate = 0.47;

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
    private readonly float[] _buffer;
    private int _buffered;
    private int _phase;

    public Resampler(int inputRateHz, int outputRateHz)
    {
        int common = (int)BigInteger.GreatestCommonDivisor(inputRateHz, outputRateHz);
        _inputStep = inputRateHz / common;
        _phaseCount = outputRateHz / common;
        _rowCount = Math.Min(_phaseCount, RowsPerSecond / inputRateHz);
        _lookahead = inputRateHz / HalfWidthsPerSecond;
        _tapCount = Simd.Padded(2 * _lookahead);
        _buffer = new float[_tapCount + MaxBlockLength];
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
    [MethodImpl(Simd.Kernel)]
    public int Process(ReadOnlySpan<float> input, Span<float> output)
    {
        input.CopyTo(_buffer.AsSpan(_buffered));
        _buffered += input.Length;
        (int wholeStep, int phaseStep) = Math.DivRem(_inputStep, _phaseCount);
        int start = 0;
        int written = 0;
        while (start + _tapCount <= _buffered)
        {
            output[written++] = Interpolate(_buffer.AsSpan(start, _tapCount));
            start += wholeStep;
            _phase += phaseStep;
            if (_phase >= _phaseCount)
            {
                _phase -= _phaseCount;
                start++;
            }
        }

        _buffered -= start;
        _buffer.AsSpan(start, _buffered).CopyTo(_buffer);
        return written;
    }

    public void Reset()
    {
        Array.Clear(_buffer);
        _buffered = _tapCount - 1 - _lookahead;
        _phase = 0;
    }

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
    private float Interpolate(ReadOnlySpan<float> window)
    {
        if (_rowCount == _phaseCount)
        {
            return Simd.Dot(window, _rows.AsSpan(_phase * _tapCount));
        }

        (int row, int remainder) = Math.DivRem(_phase * _rowCount, _phaseCount);
        float below = Simd.Dot(window, _rows.AsSpan(row * _tapCount));
        float above = Simd.Dot(window, _rows.AsSpan((row + 1) * _tapCount));
        return below + ((above - below) * remainder / _phaseCount);
    }

    private sealed record Filter(int InputRateHz, int OutputRateHz, AlignedFloats Rows);
}
