using StreamingPitch.Training.Synthesis;

namespace StreamingPitch.Training.Scenes;

/// <summary>Sudden turns of a clean sound, in which the memory of what came before misleads.</summary>
internal static class Turns
{
    public static Clip Make(Dice dice) => dice.Chance(0.5) ? SoftWordsAfterBangs(dice) : OctaveLeaps(dice);

    private static Clip SoftWordsAfterBangs(Dice dice)
    {
        var clip = Clip.Silent();
        double softRms = dice.Gain(-48, -22);
        for (int ms = dice.Pick(0, dice.Below(500)); ms < Clip.Milliseconds - 1000; ms += dice.Below(1000))
        {
            (int loudMs, int softMs) = ((int)dice.Uniform(150, 900), (int)dice.Uniform(500, 1500));
            if (dice.Chance(0.4))
            {
                dice.White(loudMs * Clip.SamplesPerMs).CopyTo(clip.Samples, ms * Clip.SamplesPerMs);
            }
            else
            {
                HeldTone.Add(dice, clip, ms, loudMs, dice.LogUniform(110, 450), dice.Normal(0, 0.5), rms: 1);
            }

            ms += loudMs + (int)dice.Uniform(250, 1000);
            HeldTone.Add(dice, clip, ms, softMs, dice.LogUniform(60, 300), dice.Normal(0, 0.4), softRms);
            ms += softMs + 100;
        }

        return clip.WithHiss(dice, softRms * dice.Gain(-60, -22));
    }

    private static Clip OctaveLeaps(Dice dice)
    {
        var clip = Clip.Silent();
        (double lowHz, double slope, double phase) = (dice.LogUniform(55, 1000), dice.Pick(1, dice.Uniform(0, 2)), 0);
        double[] amplitudes =
            [.. Enumerable.Range(1, dice.Pick(100, 3 + dice.Below(16))).Select(k => Math.Pow(k, -slope))];
        (int leapMs, bool isHigh) = (0, dice.Chance(0.5));
        for (int ms = 0; ms < Clip.Milliseconds; ms++)
        {
            (leapMs, isHigh) = ms < leapMs ? (leapMs, isHigh) : (ms + (int)dice.LogUniform(300, 1500), !isHigh);
            double f0Hz = isHigh ? 2 * lowHz : lowHz;
            (clip.F0Hz[ms], clip.Roles[ms]) = (f0Hz, Role.Instrument);
            foreach (ref double sample in clip.Samples.AsSpan(ms * Clip.SamplesPerMs, Clip.SamplesPerMs))
            {
                sample = TestTone.Sum(amplitudes, phase += 2 * Math.PI * f0Hz / Clip.RateHz, f0Hz);
            }
        }

        return clip.WithHiss(dice, dice.Pick(dice.Gain(-60, -25), dice.Gain(-130, -60)));
    }
}
