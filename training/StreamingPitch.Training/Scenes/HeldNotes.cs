using StreamingPitch.Training.Synthesis;

namespace StreamingPitch.Training.Scenes;

/// <summary>
/// One regular note over hiss, held to the clip's end or swelling out of nothing. The noise floor rises to meet it, as
/// it does a machine, from which it differs by its regular harmonics.
/// </summary>
internal static class HeldNotes
{
    private const double AudibleDb = 6;
    private const double DrownedDb = -12;

    public static Clip Make(Dice dice)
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
        clip.Samples.ScaleToRms(0.05 * dice.Gain(-3, 3));
        return clip;
    }
}
