using StreamingPitch.Training.Recorded;
using StreamingPitch.Training.Synthesis;

namespace StreamingPitch.Training.Scenes;

/// <summary>Chooses what a subject is heard against, and what that leaves open in its labels.</summary>
internal sealed class Backgrounds(Dice poolDice, Material material)
{
    private readonly Noises _noises = new(poolDice, material);

    private enum Kind
    {
        Noise,
        Household,
        Talker,
        Music,
        Hum,
    }

    /// <summary>Adds to a clip of unit RMS.</summary>
    public void AddTo(Dice dice, Clip clip, Subject subject, bool isEasy)
    {
        Kind kind = subject switch
        {
            Subject.Speech => dice.Weighted(
                (50, Kind.Noise), (22, Kind.Household), (21, Kind.Talker), (3, Kind.Music), (4, Kind.Hum)),
            Subject.Song => dice.Weighted(
                (37, Kind.Noise), (20, Kind.Household), (2, Kind.Talker), (38, Kind.Music), (3, Kind.Hum)),
            Subject.Nobody => dice.Weighted((12, Kind.Noise), (60, Kind.Household), (10, Kind.Music), (18, Kind.Hum)),
            Subject.Instrument => dice.Weighted((75, Kind.Noise), (19, Kind.Household), (6, Kind.Hum)),
            _ => Kind.Noise,
        };
        bool isVoice = subject is Subject.Speech or Subject.Song;
        double snrDb = subject == Subject.TestTone ? dice.Pick(dice.Uniform(15, 60), dice.Uniform(60, 130))
            : isEasy ? dice.Pick(dice.Uniform(15, 26), dice.Uniform(15, 70))
            : dice.Chance(isVoice ? 0.7 : 0.15) ? dice.Uniform(-4, dice.Pick(5, 14, 14))
            : dice.Chance(0.45) ? dice.Uniform(14, 28)
            : dice.Uniform(28, 75);
        double[] background = kind switch
        {
            Kind.Noise => subject == Subject.TestTone ? dice.White(Clip.Length) : _noises.Make(dice),
            Kind.Household => Household(dice),
            Kind.Talker => Talker(dice, clip),
            Kind.Music => Backing.Make(dice, material),
            _ => Hum(dice, clip, isAlone: subject == Subject.Nobody),
        };
        if (kind == Kind.Talker)
        {
            // Until the nearer voice has spoken, the fainter one is the nearest.
            snrDb = dice.Pick(dice.Uniform(7, 13), dice.Uniform(6, 22));
            clip.SetPauses(Role.Unknown, clip.FirstVoicedMs());
        }
        else if (kind == Kind.Music)
        {
            snrDb = dice.Pick(dice.Uniform(0, 10), dice.Uniform(-2, 22));
            clip.SetPauses(Role.Open, clip.FirstVoicedMs());
        }

        background.ScaleToRms(Math.Pow(10, -snrDb / 20));
        if (kind != Kind.Noise)
        {
            background.Add(Noises.Steady(dice), background.Rms() * dice.Gain(-60, kind == Kind.Hum ? -50 : -12));
        }

        // The hum of a quiet room is there before the first sound, or is at least not set off from it by a gap.
        if (snrDb > 30 && dice.Chance(subject switch { Subject.Nobody => 0, Subject.Instrument => 0.1, _ => 0.35 }))
        {
            background.Add(Noises.Hum(dice, mains: true, dice.Pick(0, 0, 8)), dice.Gain(-48, -24));
            clip.SetPauses(Role.Open, clip.FirstVoicedMs());
        }

        LeaveDrownedNotesOpen(clip, background);
        clip.Samples.Add(background, 1);
    }

    /// <summary>Nobody can ask for a voice or a note that is far under the background for long.</summary>
    private static void LeaveDrownedNotesOpen(Clip clip, double[] background)
    {
        const int BlockMs = 250, BlockLength = BlockMs * Clip.SamplesPerMs;
        for (int ms = 0; ms < Clip.Milliseconds; ms += BlockMs)
        {
            Range block = (ms * Clip.SamplesPerMs)..((ms * Clip.SamplesPerMs) + BlockLength);
            double ratio = clip.Samples[block].Rms() / background[block].Rms();
            for (int i = ms; i < ms + BlockMs; i++)
            {
                bool isNote = clip.Roles[i] == Role.Instrument;
                if (clip.F0Hz[i] > 0 && ratio < (isNote ? 0.15 : 0.05))
                {
                    (clip.F0Hz[i], clip.Roles[i]) = (0, isNote ? Role.Open : Role.Voice);
                }
            }
        }
    }

    /// <summary>Mains hum. Clean and regular, it is like a test tone until something louder comes.</summary>
    private static double[] Hum(Dice dice, Clip clip, bool isAlone)
    {
        bool isRegular = dice.Chance(0.45);
        double[] hum = Noises.Hum(dice, mains: true, unevenDb: isRegular ? 0 : dice.Uniform(4, 14));
        if (isRegular && !isAlone && dice.Chance(0.7))
        {
            clip.SetPauses(Role.Open, clip.FirstVoicedMs());
        }
        else
        {
            hum.Add(Noises.Steady(dice), dice.Gain(isRegular ? -32 : -50, 0));
        }

        return hum;
    }

    /// <summary>Real machines, rain, steps and dogs, at any speed, so that each stands for its kind.</summary>
    public double[] Household(Dice dice)
    {
        double[] sum = new double[Clip.Length];
        for (int layer = dice.Pick(1, 1, 2); layer > 0; layer--)
        {
            double[] noise = new double[Clip.Length];
            Recording sound = dice.Favour(material.Noises, choice => Math.Min(1, choice.Milliseconds / 4000.0));
            double speed = dice.LogUniform(0.55, 1.5);
            int length = Math.Max(100, (int)(sound.Milliseconds / speed));
            int gapMs = length < 2000 ? dice.Below(1500) : -40;
            for (int now = -dice.Below(length); now < Clip.Milliseconds; now += length + gapMs)
            {
                sound.AddTo(noise, now, 0, length, speed, 1, fadeMs: gapMs < 0 ? 30 : 2);
            }

            sum.Add(noise.ScaleToRms(1), dice.Gain(-15, 0));
        }

        double[]? room = dice.Chance(0.3) ? Room.Response(dice, dice.Uniform(0.2, 0.8), dice.Uniform(-8, 8)) : null;
        return sum.Shape(Filters.Colour(dice, dice.Uniform(0, 6)), room);
    }

    private double[] Talker(Dice dice, Clip clip)
    {
        Clip talker = Sources.Make(dice, material, Subject.Speech);
        for (int ms = 0; ms < Clip.Milliseconds; ms++)
        {
            clip.Roles[ms] = clip.F0Hz[ms] == 0 && talker.IsVoiced(ms) ? Role.Rival : clip.Roles[ms];
        }

        double[]? room = dice.Chance(0.3) ? Room.Response(dice, dice.Uniform(0.2, 0.8), dice.Uniform(-5, 10)) : null;
        return talker.Samples.Shape(Filters.Colour(dice, dice.Uniform(0, 4)), room);
    }
}
