using System.Runtime.CompilerServices;
using StreamingPitch.Dsp;
using StreamingPitch.Methods.Fused.Evidence;

namespace StreamingPitch.Methods.Fused;

/// <summary>What the signal itself says of the pitch that the network chose.</summary>
/// <param name="F0Hz">The measured pitch at the frame's instant.</param>
/// <param name="Spread">How much the harmonics disagree about it, as a share of it.</param>
/// <param name="Harmonicity">The share of the energy that lies in them.</param>
/// <param name="Change">The measurement's relative change since the last hop; 0 after a leap.</param>
/// <param name="CoarseChange">The same of the network's pitch.</param>
/// <param name="Unrest">The mean size of the changes over the last half second of voice.</param>
/// <param name="Periods">The window's length.</param>
internal readonly record struct Measurement(
    float F0Hz, float Spread, float Harmonicity, float Change, float CoarseChange, float Unrest, int Periods);

/// <summary>
/// Measures the pitch that the network chose on the signal itself. A steady voice gets a long window; a lively one
/// gets a short window, warped along its glide.
/// </summary>
internal sealed class FineStage(int lookaheadSamples)
{
    private const int RateHz = EvidenceExtractor.RateHz;
    private const int HopLength = EvidenceExtractor.HopLength;

    // Holds three periods of the lowest pitch.
    private const int HistoryLength = 1280;
    private const float SteadyWindowSeconds = 0.058f;
    private const float LivelyWindowSeconds = 0.022f;
    private const float TopHz = 1500;

    // A longer window would be too narrow in frequency to hold a pitch that is half a bin off.
    private const int MostPeriods = 56;

    // Relative changes from one hop to the next: the means of a steady and of a lively voice, and the fastest glide.
    private const float SteadyChange = 0.008f;
    private const float LivelyChange = 0.013f;
    private const float FastestChange = 0.06f;

    private readonly SampleHistory _history = new(HistoryLength);
    private readonly HarmonicProbe _probe = new(RateHz);
    private float _lastCoarseHz;
    private float _lastMeasuredHz;
    private float _unrest;

    /// <summary>Takes a hop that has no pitch worth measuring.</summary>
    public void Pass(ReadOnlySpan<float> hop)
    {
        _history.Append(hop);
        _lastCoarseHz = _lastMeasuredHz = 0;
    }

    [MethodImpl(Simd.Kernel)]
    public Measurement Measure(ReadOnlySpan<float> hop, float coarseHz)
    {
        _history.Append(hop);
        float liveliness = Math.Clamp((_unrest - SteadyChange) / (LivelyChange - SteadyChange), 0, 1);
        float coarseChange = Change(_lastCoarseHz, coarseHz);

        // The network's slope is noisy, so the warp follows only most of it.
        float glide = 0.7f * liveliness * coarseChange / HopLength;

        // On a held note the last result is the better guess, and one pass is enough.
        float f0Hz = Math.Abs(_lastMeasuredHz - coarseHz) < 0.005f * coarseHz ? _lastMeasuredHz : coarseHz;

        // A Hann window's ends weigh little, so it may be somewhat longer than twice the lookahead.
        // A deep voice is little but its pulses, and two periods may hold only one of them.
        float seconds = Math.Min(
            float.Lerp(SteadyWindowSeconds, LivelyWindowSeconds, liveliness), 2.6f * lookaheadSamples / RateHz);
        int periods = Math.Clamp((int)MathF.Round(seconds * f0Hz), f0Hz < 65 ? 3 : 2, MostPeriods);
        int harmonics = Math.Clamp((int)(TopHz / f0Hz), Math.Clamp((int)(3600 / f0Hz), 1, 4), 12);

        // The fewer the periods, the more a wrong guess lets the harmonics leak into each other. A moving
        // pitch needs less precision than a held one.
        (float settled, int passes) = _unrest > SteadyChange ? (0.015f, 2) : periods <= 3 ? (0.0001f, 5) : (0.004f, 3);
        ProbeReading reading;
        float ageSamples;
        do
        {
            // A window that would reach past the newest sample moves back.
            float half = Math.Min(0.5f * periods * RateHz / f0Hz, (HistoryLength - 1) / 2f);
            ageSamples = Math.Max(0, half - lookaheadSamples);
            float centre = HistoryLength - 1 - lookaheadSamples - ageSamples;
            int start = Math.Max(0, (int)(centre - (1.05f * half)));
            int end = Math.Min(HistoryLength, (int)(centre + (1.05f * half)) + 1);
            reading = _probe.Read(_history.Samples[start..end], centre - start, f0Hz, glide, periods, harmonics);
            f0Hz *= 1 + reading.Offset;
        }
        while (--passes > 0 && Math.Abs(reading.Offset) >= settled);

        float change = Change(_lastMeasuredHz, f0Hz);
        _unrest = Simd.FlushTiny(float.Lerp(_unrest, Math.Min(Math.Abs(change), 0.03f), 0.02f));
        (_lastCoarseHz, _lastMeasuredHz) = (coarseHz, f0Hz);
        return new Measurement(f0Hz * (1 + (change * ageSamples / HopLength)), reading.Spread, reading.Harmonicity,
            change, coarseChange, _unrest, periods);
    }

    public void Reset()
    {
        _history.Reset();
        _lastCoarseHz = _lastMeasuredHz = _unrest = 0;
    }

    private static float Change(float fromHz, float toHz) =>
        Math.Abs(toHz - fromHz) < FastestChange * toHz ? (toHz - fromHz) / toHz : 0;
}
