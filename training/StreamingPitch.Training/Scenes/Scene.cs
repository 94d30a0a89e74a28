using StreamingPitch.Training.Recorded;
using StreamingPitch.Training.Synthesis;

namespace StreamingPitch.Training.Scenes;

/// <summary>A subject in a room, against a background, through a microphone and perhaps a telephone line.</summary>
internal static class Scene
{
    public static Clip Make(Dice dice, Material material, Backgrounds backgrounds)
    {
        Subject subject = Sources.AnySubject(dice);
        Clip clip = Sources.Make(dice, material, subject);
        bool isVoice = subject is Subject.Speech or Subject.Song;
        bool takesTurns = subject != Subject.Nobody && dice.Chance(0.1);
        if (takesTurns)
        {
            // A soft sound after a loud one is still the nearest, and so is a guitar after a word.
            Subject next =
                dice.Pick(subject, subject, Subject.Speech, Subject.Song, Subject.Instrument, Subject.TestTone);
            clip.HandOver((int)dice.LogUniform(400, 6000), (int)dice.LogUniform(130, 1500),
                Sources.Make(dice, material, next), dice.Gain(-42, 10));
            isVoice &= next is Subject.Speech or Subject.Song;
        }

        bool reverberant =
            subject != Subject.TestTone && dice.Chance(subject == Subject.Song ? 0.36 : isVoice ? 0.29 : 0.1);
        clip.Echoes = reverberant;
        double[]? room = reverberant ? Room.Response(dice, dice.Uniform(0.2, 0.85), dice.Uniform(-10, 8))
            : subject != Subject.TestTone && dice.Chance(0.35)
                ? Room.Response(dice, dice.Uniform(0.08, 0.5), dice.Uniform(13, 32))
                : null;

        // Cutting the lows off a low pure tone would leave a label with no sound.
        bool telephone = isVoice && dice.Chance(subject == Subject.Speech ? 0.2 : 0.06);
        if (isVoice)
        {
            clip.Samples.Shape(Microphone(dice, telephone), room).HighPass(dice.LogUniform(15, 160));
        }
        else if (room is not null)
        {
            clip.Samples.Shape(_ => 1, room);
        }

        clip.Samples.ScaleToRms(1);
        backgrounds.AddTo(dice, clip, subject, isEasy: takesTurns || (reverberant && dice.Chance(0.6)));
        if (dice.Chance(telephone ? 0.7 : 0.06))
        {
            CutTo8kHz(clip);
        }

        Mishaps.Inflict(dice, clip);
        return clip;
    }

    private static Func<double, double> Microphone(Dice dice, bool telephone)
    {
        double bassGain = dice.Gain(-6, 12);
        Func<double, double> colour = Filters.Colour(dice, dice.Uniform(0, 4));
        (double lowHz, double steepness) = (dice.Uniform(230, 380), dice.Uniform(3.5, 11));
        return hz => colour(hz) * (1 + ((bassGain - 1) / (1 + Math.Pow(hz / 250, 2))))
            / (telephone ? (1 + Math.Pow(lowHz / hz, steepness)) * (1 + Math.Pow(hz / 3400, 16)) : 1);
    }

    private static void CutTo8kHz(Clip clip)
    {
        clip.Samples.Shape(hz => 1 / (1 + Math.Pow(hz / 3760, 22)));
        for (int ms = 0; ms < Clip.Milliseconds; ms++)
        {
            clip.Roles[ms] = clip.F0Hz[ms] > 3800 ? Role.Unknown : clip.Roles[ms];
        }
    }
}
