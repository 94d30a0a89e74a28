using StreamingPitch.Training.Recorded;
using StreamingPitch.Training.Synthesis;

namespace StreamingPitch.Training.Scenes;

/// <summary>
/// Sounds that differ in little: a test tone that is held for long, a machine that is nearly one, a voice over that
/// machine, and notes that run into each other.
/// </summary>
internal static class Lookalikes
{
    public static Clip Make(Dice dice, Material material, Backgrounds backgrounds)
    {
        double[] Appliance() => dice.Chance(0.6) ? Motor.Make(dice) : backgrounds.Household(dice);
        Clip clip = dice.Weighted<Func<Clip>>(
            (16, () => LongTone(dice)),
            (30, () => Legato(dice, material)),
            (17, () => Over(dice, Clip.Silent(), Appliance())),
            (32, () => Over(dice, Sources.Make(dice, material, Subject.Speech), Appliance())),
            (5, () => Over(dice, Sources.Make(dice, material, Subject.Song), Appliance())))();
        clip.Samples.ScaleToRms(0.05 * dice.Gain(-3, 3));
        return clip;
    }

    private static Clip LongTone(Dice dice)
    {
        var clip = Clip.Silent();
        for (int ms = dice.Pick(0, 0, dice.Below(600)), lengthMs; ms < Clip.Milliseconds; ms += lengthMs + 200)
        {
            lengthMs = dice.Pick(Clip.Milliseconds, (int)dice.LogUniform(1000, 6000));
            double f0Hz = dice.Weighted((4, dice.Pick(50, 60, 100, 120, 100, 120)),
                (3, dice.LogUniform(27, 130)), (3, dice.LogUniform(130, 4200)));
            HeldTone.Add(dice, clip, ms, lengthMs, f0Hz, octavesPerSecond: 0, dice.Gain(-3, 3));
        }

        clip.Samples.Add(dice.White(Clip.Length), dice.Pick(dice.Gain(-60, -32), dice.Gain(-130, -60)));
        return clip;
    }

    private static Clip Legato(Dice dice, Material material)
    {
        Clip clip = dice.Chance(0.5)
            ? Instrument.Make(dice)
            : dice.Favour(material.Instruments, choice => choice.IsPianoOrGuitar ? 0.1 : 1).Solo(dice);
        clip.Samples.ScaleToRms(1).Add(Noises.Steady(dice), dice.Gain(-70, -30));
        return clip;
    }

    private static Clip Over(Dice dice, Clip voice, double[] appliance)
    {
        double[] room = Room.Response(dice, dice.Uniform(0.08, 0.5), dice.Uniform(13, 40));
        voice.Samples.Shape(Filters.Colour(dice, dice.Uniform(0, 4)), room).HighPass(dice.LogUniform(15, 120));
        voice.Samples.Add(appliance.ScaleToRms(1), dice.Gain(-18, -3));
        return voice;
    }
}
