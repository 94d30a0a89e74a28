using System.Runtime.CompilerServices;
using StreamingPitch.Dsp;

namespace StreamingPitch.Methods.Fused.Evidence;

/// <summary>
/// The latest levels of the band under 900 Hz and of the whole band with its highs raised, against their recent
/// peak. They are quicker than any filter bank, and place the start and the end of a voice.
/// </summary>
internal sealed class LevelEvidence
{
    public const int SummaryLength = LowLevelCount + WideLevelCount;

    // 40 ms of each: the low band in half hops, the wide band in hops.
    private const int LowLevelCount = 8;
    private const int WideLevelCount = 4;
    private const float Smoothing = 0.47f;
    private const float PreEmphasis = 0.88f;

    private readonly SampleHistory _lowLevels = new(LowLevelCount);
    private readonly SampleHistory _wideLevels = new(WideLevelCount);
    private readonly FadingPeak _peak = new(fallDbPerSecond: 3, depthDb: 45);
    private (float Input, float Once, float Twice) _last;

    [MethodImpl(Simd.Kernel)]
    public void Extract(ReadOnlySpan<float> hop, bool heard, Span<float> summary)
    {
        (float earlyLow, float earlyWide) = Energies(hop[..(hop.Length / 2)]);
        (float lateLow, float lateWide) = Energies(hop[(hop.Length / 2)..]);
        _lowLevels.Append([LogAmplitude(2 * earlyLow), LogAmplitude(2 * lateLow)]);
        _wideLevels.Append([LogAmplitude(earlyWide + lateWide)]);
        _peak.Update(LogAmplitude(earlyLow + lateLow + earlyWide + lateWide), heard);
        WriteLevels(_lowLevels.Samples, summary);
        WriteLevels(_wideLevels.Samples, summary[LowLevelCount..]);
    }

    public void Reset()
    {
        _lowLevels.Reset();
        _wideLevels.Reset();
        _peak.Reset();
        _last = default;
    }

    // Counted from far below any sound, so that the zeros with which a history starts are silence.
    private static float LogAmplitude(float energy) => 40 + (0.5f * MathF.Log(energy + 1e-30f));

    [MethodImpl(Simd.Kernel)]
    private (float Low, float Wide) Energies(ReadOnlySpan<float> samples)
    {
        (float input, float once, float twice) = _last;
        (float low, float wide) = (0, 0);
        foreach (float sample in samples)
        {
            once = Simd.MultiplyAdd(once, 1 - Smoothing, Simd.MultiplyAdd(sample, Smoothing, Simd.Negligible));
            twice = Simd.MultiplyAdd(twice, 1 - Smoothing, once * Smoothing);
            float emphasised = Simd.MultiplyAdd(input, -PreEmphasis, sample + Simd.Negligible);
            input = sample;
            low = Simd.MultiplyAdd(twice, twice, low);
            wide = Simd.MultiplyAdd(emphasised, emphasised, wide);
        }

        _last = (input, once, twice);
        return (low, wide);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void WriteLevels(ReadOnlySpan<float> logLevels, Span<float> output)
    {
        for (int i = 0; i < logLevels.Length; i++)
        {
            output[i] = float.MaxNative(1.5f + (0.7f * (logLevels[i] - _peak.LogLevel)), -3.9f);
        }
    }
}
