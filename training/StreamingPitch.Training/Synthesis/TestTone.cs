namespace StreamingPitch.Training.Synthesis;

/// <summary>
/// What a signal generator makes: a regular waveform, held, stepped or swept, also at the pitch of mains hum.
/// </summary>
internal static class TestTone
{
    public static Clip Make(Dice dice)
    {
        var line = new NoteLine();
        (double slope, int count) = (dice.Pick(0, 1, 1, 1, 2, dice.Uniform(0.5, 2)), AnyHarmonicCount(dice));
        bool odd = dice.Chance(0.15);
        double first = count > 1 && dice.Chance(0.4) ? dice.Pick(0, 0, 0.06, 0.125) : 1;
        double[] amplitudes = [.. Enumerable.Range(1, count)
            .Select(k => k == 1 ? (odd ? 1 : first) : odd && k % 2 == 0 ? 0 : Math.Pow(k, -slope))];
        double highestHz = amplitudes[0] < 1 ? 900 : 4400;
        double AnyHz() => dice.Weighted(
            (4, dice.LogUniform(50, 600)), (5, dice.LogUniform(26, highestHz)), (1, dice.Uniform(0.7, 1) * highestHz));
        double f0Hz = AnyHz();
        double phase = 0;
        for (int now = dice.Chance(0.6) ? 0 : dice.Below(1000); now < Clip.Milliseconds;)
        {
            f0Hz = dice.Chance(0.08) ? dice.Pick(50, 60, 100, 120) : f0Hz;
            int length = (int)dice.LogUniform(300, dice.Pick(2000, 2000, 12_000));
            double sweep = dice.Chance(0.3) ? dice.Normal(0, Math.Min(1200.0 / length, 1)) : 0;
            (double depth, double rateHz) = (dice.Chance(0.2) ? dice.Uniform(0.01, 0.12) : 0, dice.Uniform(3, 8));
            for (int ms = 0; ms < length && now + ms < Clip.Milliseconds; ms++)
            {
                double octaves = ((sweep * ms) / 1000) + (depth * Math.Sin(2 * Math.PI * rateHz * ms / 1000));
                double hz = Math.Clamp(f0Hz * Math.Pow(2, octaves), 26, highestHz);
                line.Label(now + ms, 1, hz);
                foreach (ref double sample in line.Samples.AsSpan((now + ms) * Clip.SamplesPerMs, Clip.SamplesPerMs))
                {
                    sample = Sum(amplitudes, phase += 2 * Math.PI * hz / Clip.RateHz, hz);
                }
            }

            now += length + (dice.Chance(0.5) ? 0 : (int)dice.LogUniform(120, 1000));
            f0Hz *= dice.Pick(0.5, 2, dice.LogUniform(0.4, 2.5), dice.LogUniform(0.8, 1.25));
            f0Hz = f0Hz < 26 || f0Hz > highestHz || dice.Chance(0.4) ? AnyHz() : f0Hz;
        }

        return line.Finish();
    }

    /// <summary>A sine, a full band, or as few as a motor has: only their evenness may tell the two apart.</summary>
    public static int AnyHarmonicCount(Dice dice) =>
        dice.Weighted((3, 1), (1, 3 + dice.Below(2)), (3, 5 + dice.Below(14)), (3.5, 100));

    /// <summary>The harmonics that fit in the band, at a phase of the first.</summary>
    public static double Sum(double[] amplitudes, double phase, double f0Hz)
    {
        (double sine, double cosine) = Math.SinCos(phase);
        (double previous, double sum) = (0, 0);
        for (int k = 1; k <= amplitudes.Length && k * f0Hz < 4800; k++)
        {
            sum += amplitudes[k - 1] * sine;
            (previous, sine) = (sine, (2 * cosine * sine) - previous);
        }

        return sum;
    }
}
