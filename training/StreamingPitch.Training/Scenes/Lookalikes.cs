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
        return dice.Weighted<Func<Clip>>(
            (20, () => HeldNotes.Clean(dice)),
            (13, () => HeldNotes.OverHiss(dice)),
            (30, () => Legato(dice, material)),
            (17, () => Over(dice, Clip.Silent(), Appliance())),
            (32, () => Over(dice, Sources.Make(dice, material, Subject.Speech), Appliance())),
            (5, () => Over(dice, Sources.Make(dice, material, Subject.Song), Appliance())))();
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
