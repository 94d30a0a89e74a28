using StreamingPitch.Training.Recorded;
using StreamingPitch.Training.Synthesis;

namespace StreamingPitch.Training.Scenes;

/// <summary>What stands in the foreground of a scene.</summary>
internal enum Subject
{
    Speech,
    Song,
    Instrument,
    TestTone,
    Nobody,
}

/// <summary>Draws clean, labelled sound of each subject, real and synthetic.</summary>
internal static class Sources
{
    public static Subject AnySubject(Dice dice) => dice.Weighted(
        (53, Subject.Speech), (22, Subject.Song), (13, Subject.Instrument), (3, Subject.TestTone),
        (9, Subject.Nobody));

    /// <summary>At unit RMS, unless it is nobody.</summary>
    public static Clip Make(Dice dice, Material material, Subject subject)
    {
        Func<Clip> make = subject switch
        {
            Subject.Speech => dice.Weighted<Func<Clip>>(
                (52, () => RealSpeech(dice, material)),
                (30, () => LoweredSpeech.Make(dice, material.Speaker(dice, highestHz: 185))),
                (15, () => Speech.Make(dice)),
                (3, () => SingleWords.Make(dice))),
            Subject.Song => dice.Weighted<Func<Clip>>(
                (46, () => SungSpeech.Make(dice, material.Speaker(dice))),
                (42, () => Song.Make(dice)),
                (10, () => Glides.Make(dice, material)),
                (7, () => RealSong(dice, material))),
            Subject.Instrument => dice.Weighted<Func<Clip>>(
                (50, () => dice.Favour(material.Instruments, choice => choice.IsPianoOrGuitar ? 1 : 0.5).Solo(dice)),
                (26, () => Instrument.Make(dice)),
                (18, () => PluckedString.Make(dice)),
                (6, () => Whistle.Make(dice))),
            Subject.TestTone => () => TestTone.Make(dice),
            _ => Clip.Silent,
        };
        Clip clip = make();
        clip.Samples.ScaleToRms(1);
        return clip;
    }

    public static Clip RealSong(Dice dice, Material material) =>
        dice.Pick<RecordedVoice>(material.Singers).Play(dice, dice.LogUniform(0.7, 1.3));

    public static Clip RealSpeech(Dice dice, Material material)
    {
        RecordedVoice voice = material.Speaker(dice);
        return voice.Play(dice, voice.MedianHz < 160 ? dice.LogUniform(0.8, 1.2) : dice.LogUniform(0.9, 1.3));
    }
}
