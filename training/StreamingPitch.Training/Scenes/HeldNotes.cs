using StreamingPitch.Training.Synthesis;

namespace StreamingPitch.Training.Scenes;

/// <summary>
/// Regular notes that last. The noise floor rises to meet them, as it does a machine, from which they differ by their
/// regular harmonics.
/// </summary>
internal static class HeldNotes
{
    private const double AudibleDb = 6;
    private const double DrownedDb = -12;

    /// <summary>Test tones, often at the mains' frequencies.</summary>
    public static Clip Clean(Dice dice)
    {
        var clip = Clip.Silent();
        for (int ms = dice.Pick(0, 0, dice.Below(600)), lengthMs; ms < Clip.Milliseconds; ms += lengthMs + 200)
        {
            lengthMs = dice.Pick(Clip.Milliseconds, (int)dice.LogUniform(700, 6000));
            double f0Hz = dice.Weighted((4, dice.Pick(50, 60, 100, 120, 100, 120)),
                (3, dice.LogUniform(27, 130)), (3, dice.LogUniform(55, 220)), (3, dice.LogUniform(130, 4200)));
            HeldTone.Add(dice, clip, ms, lengthMs, f0Hz, octavesPerSecond: 0, dice.Gain(-3, 3));
        }

        return clip.WithHiss(dice, dice.Pick(dice.Gain(-60, -32), dice.Gain(-130, -60)));
    }

    /// <summary>Low test tones with as few harmonics as a motor has: only their evenness tells the two apart.</summary>
    public static Clip Buzzes(Dice dice)
    {
        var clip = Clip.Silent();
        for (int ms = 0, lengthMs; ms < Clip.Milliseconds; ms += lengthMs + dice.Pick(0, 200, 600))
        {
            lengthMs = (int)dice.LogUniform(1000, 4000);
            double f0Hz = dice.Weighted((3, dice.Pick(50, 60, 100, 120)), (2, dice.LogUniform(45, 200)));
            HeldTone.Add(dice, clip, ms, lengthMs, f0Hz, octavesPerSecond: 0, rms: 1, harmonics: 3 + dice.Below(16));
        }

        return clip.WithHiss(dice, dice.Pick(dice.Gain(-60, -40), dice.Gain(-130, -60)));
    }

    /// <summary>One note, held to the clip's end or swelling out of nothing.</summary>
    public static Clip OverHiss(Dice dice)
    {
        var clip = Clip.Silent();
        bool swells = dice.Chance(0.45);
        HeldTone.Add(dice, clip, swells ? 0 : dice.Pick(0, dice.Below(1200)), Clip.Milliseconds,
            dice.Pick(dice.LogUniform(130, 600), dice.LogUniform(65, 2000)), octavesPerSecond: 0, rms: 1);

        // Levels over the hiss.
        double topDb = dice.Uniform(swells ? 20 : 14, 40);
        (double startDb, double dbPerSecond) = swells ? (dice.Uniform(-35, -5), dice.LogUniform(4, 25)) : (topDb, 0);
        for (int ms = 0; ms < Clip.Milliseconds; ms++)
        {
            double levelDb = Math.Min(startDb + (dbPerSecond * ms / 1000), topDb);
            double gain = Math.Pow(10, levelDb / 20);
            foreach (ref double sample in clip.Samples.AsSpan(ms * Clip.SamplesPerMs, Clip.SamplesPerMs))
            {
                sample *= gain;
            }

            if (levelDb < AudibleDb)
            {
                (clip.F0Hz[ms], clip.Roles[ms]) = (0, levelDb < DrownedDb ? Role.Voice : Role.Open);
            }
        }

        clip.Samples.Add(dice.Chance(0.6) ? dice.White(Clip.Length) : Noises.Steady(dice), 1);
        return clip;
    }
}
