using StreamingPitch.Training.Recorded;
using StreamingPitch.Training.Synthesis;

namespace StreamingPitch.Training.Scenes;

/// <summary>
/// Clean, sparse scenes that are rare among the others and that people try first: tones over the whole range,
/// whistling, a vocal warm-up, hum in a quiet room, and a soft sound after a loud one.
/// </summary>
internal static class Drills
{
    public static Clip Make(Dice dice, Material material) => dice.Weighted<Func<Clip>>(
        (40, () => Tones(dice)),
        (22, () => WordsOverHum(dice, material)),
        (20, () => SoftAfterLoud(dice, material)),
        (20, () => InAQuietRoom(dice, Glides.Make(dice, material))),
        (12, () => HumBeforeWords(dice, material)),
        (8, () => Whistling(dice)),
        (6, () => AfterOverload(dice)))();

    /// <summary>A good singer's long vowel, which is nearly as steady as a wind instrument's note.</summary>
    public static Clip Vowels(Dice dice, Material material) =>
        InAQuietRoom(dice, dice.Chance(0.45) ? Sources.RealSong(dice, material) : Glides.Make(dice, material));

    private static Clip Tones(Dice dice)
    {
        var clip = Clip.Silent();
        for (int ms = 0, lengthMs; ms < Clip.Milliseconds; ms += lengthMs + dice.Pick(0, 150, 300))
        {
            lengthMs = (int)dice.LogUniform(500, ms == 0 ? 3000 : 1500);
            HeldTone.Add(dice, clip, ms, lengthMs, AnyHz(dice), octavesPerSecond: 0, dice.Gain(-6, 6));
        }

        return clip.WithHiss(dice, dice.Pick(dice.Gain(-50, -18), dice.Gain(-130, -50)));
    }

    private static Clip Whistling(Dice dice)
    {
        Clip clip = Whistle.Make(dice);
        return clip.WithHiss(dice, clip.Samples.Rms() * dice.Gain(-60, -20));
    }

    private static Clip InAQuietRoom(Dice dice, Clip clip)
    {
        clip.Samples.Shape(Filters.Colour(dice, dice.Uniform(0, 6))).ScaleToRms(1)
            .Add(Noises.Steady(dice), dice.Pick(dice.Gain(-70, -22), dice.Gain(-110, -50)));
        return clip;
    }

    private static Clip WordsOverHum(Dice dice, Material material)
    {
        Clip clip = Words(dice, material);
        clip.Samples.Add(Noises.Hum(dice, mains: true, dice.Pick(0, 0, 8)), dice.Gain(-50, -24));
        clip.SetPauses(Role.Open, clip.FirstVoicedMs());
        return clip.WithHiss(dice, dice.Gain(-130, -55));
    }

    private static Clip HumBeforeWords(Dice dice, Material material)
    {
        var clip = Clip.Silent();
        clip.HandOver((int)dice.Uniform(500, 6000), 0, Words(dice, material), 1);
        double[] hum = Noises.Hum(dice, mains: true, dice.Uniform(3, 10));
        hum.Add(dice.Chance(0.5) ? dice.White(Clip.Length) : Noises.Steady(dice), dice.Gain(-42, -8));
        clip.Samples.Add(hum, dice.Gain(-35, -5));
        return clip;
    }

    private static Clip SoftAfterLoud(Dice dice, Material material)
    {
        Clip clip = Words(dice, material);
        Clip soft = dice.Chance(0.5)
            ? ToneFromTheStart(dice, dice.Pick(100, 120, dice.LogUniform(60, 500)))
            : Sources.Make(dice, material, Subject.Song);
        double gain = dice.Gain(-45, -15);
        int endMs = Math.Min(clip.FirstVoicedMs(), 3000) + (int)dice.Uniform(300, 1500);
        clip.HandOver(endMs, (int)dice.Uniform(130, 900), soft, gain);
        return clip.WithHiss(dice, gain * dice.Gain(-70, -22));
    }

    private static Clip AfterOverload(Dice dice)
    {
        Clip clip = ToneFromTheStart(dice, dice.LogUniform(70, 600)).WithHiss(dice, dice.Gain(-130, -40));
        (int startMs, int lengthMs) = (dice.Pick(0, dice.Below(3000)), (int)dice.Uniform(50, 500));
        double height = dice.Gain(35, 130);
        foreach (ref double sample in clip.Samples.AsSpan(startMs * Clip.SamplesPerMs, lengthMs * Clip.SamplesPerMs))
        {
            sample += dice.Hiss(height);
        }

        // The filters ring on for a moment.
        clip.F0Hz.Set(startMs, lengthMs + 100, 0);
        return clip;
    }

    /// <summary>A voice, or short tones, at about unit RMS while they sound.</summary>
    private static Clip Words(Dice dice, Material material)
    {
        if (dice.Chance(0.35))
        {
            return Sources.Make(dice, material, dice.Pick(Subject.Speech, Subject.Song));
        }

        if (dice.Chance(0.45))
        {
            Clip words = SingleWords.Make(dice);
            words.Samples.ScaleToRms(0.6);
            return words;
        }

        var clip = Clip.Silent();
        for (int ms = dice.Pick(0, 0, dice.Below(500)); ms < Clip.Milliseconds; ms += (int)dice.LogUniform(300, 3500))
        {
            int lengthMs = (int)dice.Uniform(200, 900);
            HeldTone.Add(dice, clip, ms, lengthMs, dice.LogUniform(90, 400), dice.Normal(0, 0.5), dice.Gain(-4, 4));
            ms += lengthMs;
        }

        return clip;
    }

    private static double AnyHz(Dice dice) => dice.Weighted(
        (5, dice.LogUniform(26, 4400)), (3, dice.LogUniform(900, 4400)), (1, dice.Uniform(3900, 4400)),
        (2, dice.LogUniform(50, 600)), (1, dice.LogUniform(26.5, 45)), (1.5, dice.Pick(50, 60, 50, 60, 100, 120)));

    private static Clip ToneFromTheStart(Dice dice, double f0Hz)
    {
        var clip = Clip.Silent();
        HeldTone.Add(dice, clip, 0, Clip.Milliseconds, f0Hz, octavesPerSecond: 0, rms: 1);
        return clip;
    }
}
