namespace StreamingPitch.Training.Synthesis;

/// <summary>A person whistling: nearly a sine, sliding between notes, with breath around it.</summary>
internal static class Whistle
{
    public static Clip Make(Dice dice)
    {
        (double[] octaves, double[] level) = (new double[Clip.Milliseconds], new double[Clip.Milliseconds]);
        var melody = new Melody(dice);
        double[] scoops = new double[Clip.Milliseconds];
        for (int now = dice.Chance(0.4) ? 0 : dice.Below(800); now < Clip.Milliseconds;)
        {
            int length = (int)dice.LogUniform(100, 1200);
            octaves.Set(now, Clip.Milliseconds, 0.6 * melody.Next());
            level.Set(now, length, dice.Gain(-12, 0));
            if (now == 0 || level[now - 1] == 0)
            {
                // The lips find a note after the breath has started, mostly from below.
                (double size, double scoopMs) = (dice.Pick(0, 1, 1) * dice.Normal(-0.3, 0.25), dice.Uniform(40, 160));
                for (int ms = -30; ms < scoopMs; ms++)
                {
                    scoops.Set(now + ms, 1, size * Math.Pow(1 - (ms / scoopMs), 1.5));
                }
            }

            now += length + (dice.Chance(0.55) ? 0 : (int)dice.LogUniform(150, 1000));
        }

        octaves.Smooth(dice.LogUniform(8, 80));
        octaves.Add(scoops, 1);
        octaves.Add(dice.Wander(octaves.Length, 40), dice.LogUniform(0.002, 0.05));
        level.Smooth(dice.Uniform(4, 15));
        (double baseHz, double overtone, double breath) =
            (dice.LogUniform(800, 3600), dice.Gain(-60, -20), dice.Gain(-50, -20));
        var line = new NoteLine();
        double phase = 0;
        for (int n = 0; n < Clip.Length; n++)
        {
            double ms = (double)n / Clip.SamplesPerMs;
            double hz = Math.Min(baseHz * Math.Pow(2, octaves.At(ms)), 4450);
            phase += 2 * Math.PI * hz / Clip.RateHz;
            line.Samples[n] = level.At(ms)
                * (Math.Sin(phase) + (hz < 2400 ? overtone * Math.Sin(2 * phase) : 0) + dice.Hiss(breath));
            line.Label((int)ms, level[(int)ms] > 0.04 ? level[(int)ms] : 0, hz);
        }

        return line.Finish();
    }
}
