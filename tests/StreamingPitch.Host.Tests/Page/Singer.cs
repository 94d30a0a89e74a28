namespace StreamingPitch.Host.Tests.Page;

/// <summary>
/// A microphone's signal that counts as a voice: formants, soft onsets, breath, and a pitch that wanders and jitters.
/// </summary>
internal static class Singer
{
    public const int RateHz = 48_000;

    private const double OnsetSeconds = 0.03;

    // 0.4 % from cycle to cycle, as in a healthy voice. Without any, a long note is an organ's.
    private const int JitterRateHz = 200;
    private static readonly float[] JitterCents = Signals.Noise(7, seconds: 5, JitterRateHz);

    private static readonly (double Hz, double BandwidthHz)[] Formants =
        [(650, 110), (1150, 120), (2600, 160), (3500, 220)];

    /// <summary>Sings a contour in Hz over seconds; silent where it is 0.</summary>
    public static float[] Sing(Func<double, double> contourHz, double seconds)
    {
        float[] samples = Signals.Voice(time => contourHz(time) * Wander(time), seconds, RateHz)
            .Plus(Signals.Noise(0.004, seconds, RateHz));
        for ((int n, double loudness) = (0, 0); n < samples.Length; n++)
        {
            double time = (double)n / RateHz;
            bool sounds = contourHz(time) > 0 && contourHz(time + OnsetSeconds) > 0;
            loudness += ((sounds ? 1 : 0) - loudness) * 2 / (OnsetSeconds * RateHz);
            samples[n] *= (float)(loudness * (1 + (0.08 * Math.Sin(19 * time))));
        }

        foreach ((double hz, double bandwidthHz) in Formants)
        {
            double radius = Math.Exp(-Math.PI * bandwidthHz / RateHz);
            (double first, double second) = (2 * radius * double.CosPi(2 * hz / RateHz), -radius * radius);
            for ((int n, double last, double before) = (0, 0, 0); n < samples.Length; n++)
            {
                (last, before) = (((1 - first - second) * samples[n]) + (first * last) + (second * before), last);
                samples[n] = (float)last;
            }
        }

        return samples.Scaled(0.3 / samples.Max(Math.Abs));
    }

    /// <summary>Breaths on one pitch.</summary>
    public static float[] Hold(double hz, double seconds = 4) => Sing(time => time < seconds - 0.2 ? hz : 0, seconds);

    private static double Wander(double time) => Math.Pow(2,
        ((10 * Math.Sin(34 * time)) + (5 * Math.Sin(13 * time)) + (3 * Math.Sin(83 * time))
            + JitterCents[(int)(Math.Abs(time) * JitterRateHz) % JitterCents.Length]) / 1200);
}
