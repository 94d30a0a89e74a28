using System.Numerics;
using System.Runtime.CompilerServices;
using StreamingPitch.Dsp;

namespace StreamingPitch.Methods.Fused.Evidence;

/// <summary>Evidence from the envelopes of single frequency filtering, alone and against their past.</summary>
internal sealed class SpectralEvidence
{
    public const int SummaryLength = 6 + BandCount;

    // The spectrum's shape: the means of stretches of the grid, from 42 Hz up.
    private const int BandCount = 5;
    private const int BandBins = 32;

    // Envelopes more than 56 dB under the strongest read as nothing.
    private const float Depth = 1.5e-3f;
    private const float MeanRate = 0.02f;

    private readonly SffCascade _cascade = new(SffBins.Design);
    private readonly NoiseFloor _floor = new(SffBins.Used);
    private readonly FrequencyEvidence _frequencies = new();
    private readonly FadingPeak _slowPeak = new(fallDbPerSecond: 0.7f, depthDb: 65);
    private readonly FadingPeak _quickPeak = new(fallDbPerSecond: 9, depthDb: 45);
    private readonly AlignedFloats _curve = new(SffBins.Used);
    private readonly float[] _mean = new float[PitchGrid.Bins];
    private int _heardHops;

    /// <summary>Filters a hop, and returns the second stage's envelopes.</summary>
    [MethodImpl(Simd.Kernel)]
    public Span<float> Filter(ReadOnlySpan<float> hop)
    {
        _cascade.Process(hop);
        _cascade.Envelopes(stage: 1, _curve);
        return _curve;
    }

    /// <summary>Describes the hop that was filtered last.</summary>
    [MethodImpl(Simd.Kernel), SkipLocalsInit]
    public void Extract(bool heard, EvidenceFrame frame, Span<float> summary)
    {
        Span<float> scratch = Scratch.Align(stackalloc float[(2 * SffBins.Used) + Scratch.Slack]);
        Span<float> slow = scratch[..SffBins.Used], offsetsHz = scratch[SffBins.Used..], curve = _curve;
        _floor.Prefetch();
        _frequencies.Prefetch();
        Simd.Prefetch(_mean);
        _cascade.EnvelopesAndOffsetsHz(slow, offsetsHz);
        float strongest = WriteSpectrum(slow, frame[EvidenceRow.SlowSpectrum]);
        float strongestFast = WriteSpectrum(curve, frame[EvidenceRow.FastSpectrum]);
        if (heard)
        {
            _floor.Update(slow);
        }

        float level = MathF.Log(strongest);
        _slowPeak.Update(level, heard);
        _quickPeak.Update(level, heard);
        frame.LogLevel = Math.Max(level, _slowPeak.LogLevel - 7);
        WriteOverMean(level, heard, frame);
        float meanOverFloor = WriteOverFloor(slow, strongest, frame[EvidenceRow.OverFloor]);
        CepstralEvidence.Write(slow, strongest, overFloor: curve, frame[EvidenceRow.Cepstrum]);
        _frequencies.Write(offsetsHz, slow, strongest, frame);

        float floor = MathF.Log(FastMath.Max(Simd.Vectors(_floor.Levels)) + Simd.Negligible);
        summary[0] = Limit(1.5f + (0.7f * (level - _slowPeak.LogLevel)));
        summary[1] = Limit(1 + level - _quickPeak.LogLevel);
        summary[2] = Limit(_slowPeak.LogLevel - _quickPeak.LogLevel - 1);
        summary[3] = Limit(MathF.Log(strongestFast / strongest));
        summary[4] = Limit(1.5f + (0.5f * (floor - _slowPeak.LogLevel)));
        summary[5] = meanOverFloor - 1;
        for (int band = 0; band < BandCount; band++)
        {
            summary[6 + band] = Mean(frame[EvidenceRow.SlowSpectrum].Slice(16 + (band * BandBins), BandBins)) - 1.5f;
        }
    }

    public void Reset()
    {
        _cascade.Reset();
        _floor.Reset();
        _frequencies.Reset();
        _slowPeak.Reset();
        _quickPeak.Reset();
        Array.Clear(_mean);
        _heardHops = 0;
    }

    private static float Limit(float value) => float.ClampNative(value, -3.9f, 3.9f);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float Mean(Span<float> values)
    {
        Vector<float> sum = Vector<float>.Zero;
        foreach (Vector<float> value in Simd.Vectors(values))
        {
            sum += value;
        }

        return Vector.Sum(sum) / values.Length;
    }

    [MethodImpl(Simd.Kernel)]
    private static float WriteSpectrum(Span<float> envelopes, Span<float> row)
    {
        // The bins under 30 Hz hold only rumble.
        envelopes[0] = envelopes[1] = Math.Min(envelopes[1], envelopes[2]);
        float strongest = FastMath.Max(Simd.Vectors(envelopes)) + Simd.Negligible;
        SffBins.Sampler.Sample(envelopes, row);
        float scale = 1 / (strongest * Depth);
        foreach (ref Vector<float> value in Simd.Vectors(row))
        {
            value = 0.5f * FastMath.Log((value * scale) + Vector<float>.One);
        }

        return strongest;
    }

    [MethodImpl(Simd.Kernel)]
    private void WriteOverMean(float level, bool heard, EvidenceFrame frame)
    {
        _heardHops = Math.Min(_heardHops + (heard ? 1 : 0), 1000);
        float rate = heard ? Math.Max(MeanRate, Math.Min(1, 4f / _heardHops)) : 0;
        Span<Vector<float>> spectrum = Simd.Vectors(frame[EvidenceRow.SlowSpectrum]), mean = Simd.Vectors(_mean);
        Span<Vector<float>> row = Simd.Vectors(frame[EvidenceRow.OverMean]);
        for (int i = 0; i < row.Length; i++)
        {
            Vector<float> over = spectrum[i] + new Vector<float>(0.5f * level) - mean[i];
            mean[i] += over * rate;
            row[i] = heard ? Vector.ClampNative(2 * over * (1 - rate), new(-3.9f), new(3.9f)) : Vector<float>.Zero;
        }
    }

    [MethodImpl(Simd.Kernel)]
    private float WriteOverFloor(Span<float> envelopes, float strongest, Span<float> row)
    {
        Span<Vector<float>> slow = Simd.Vectors(envelopes), floor = Simd.Vectors(_floor.Levels);
        Span<Vector<float>> curve = Simd.Vectors(_curve);
        Vector<float> least = new(6e-4f * strongest);
        for (int i = 0; i < floor.Length; i++)
        {
            curve[i] =
                Vector.ClampNative(0.5f * FastMath.Log((slow[i] + least) / (floor[i] + least)), new(-1), new(3.9f));
        }

        SffBins.Sampler.Sample(_curve, row);
        return Mean(_curve);
    }
}
