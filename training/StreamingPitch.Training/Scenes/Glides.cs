using StreamingPitch.Training.Recorded;
using StreamingPitch.Training.Synthesis;

namespace StreamingPitch.Training.Scenes;

/// <summary>
/// A voice that stays or slides slowly on one vowel, as in a warm-up. Elsewhere only instruments and machines do that,
/// and the network would tell them by it.
/// </summary>
internal static class Glides
{
    public static Clip Make(Dice dice, Material material)
    {
        double[] octaves = new double[Clip.Milliseconds];
        double width = dice.Weighted((4, dice.Uniform(0.1, 0.35)), (1, dice.Uniform(0, 0.1)));
        octaves.Add(dice.Wander(octaves.Length, dice.LogUniform(300, 1800)), width);
        return dice.Weighted<Func<Clip>>(
            (35, () => Warped(dice, dice.Pick<RecordedVoice>(material.Singers), octaves)),
            (35, () => SungSpeech.Glide(dice, material.Speaker(dice), Unsteady(dice, octaves))),
            (30, () => Synthetic(dice, Unsteady(dice, octaves))))();
    }

    private static double[] Unsteady(Dice dice, double[] octaves)
    {
        octaves.Add(dice.Wander(octaves.Length, 40), dice.LogUniform(0.001, 0.01));
        return octaves;
    }

    private static Clip Warped(Dice dice, RecordedVoice voice, double[] octaves)
    {
        var clip = Clip.Silent();
        double position = -dice.Pick(0, dice.Below(Recording.RateHz));
        double meanOctaves = dice.Normal(0, 0.12);
        for (int n = 0; n < Clip.Length; n++)
        {
            double speed = double.Exp2(meanOctaves + octaves.At((double)n / Clip.SamplesPerMs));
            position = position < voice.Sound.Length ? position + (speed * Recording.Step) : -dice.Below(8000);
            if (position >= 0)
            {
                clip.Samples[n] = voice.Sound.At(position);
                voice.Label(clip, n / Clip.SamplesPerMs, position / Recording.SamplesPerMs, speed);
            }
        }

        return clip;
    }

    private static Clip Synthetic(Dice dice, double[] octaves)
    {
        var articulation = new Articulation(dice, dice.Uniform(0.92, 1.2));
        for (int now = dice.Pick(0, dice.Below(800)); now < Clip.Milliseconds;)
        {
            now = articulation.Vowel(now, (int)dice.Uniform(1500, 6000), dice.Gain(-6, 0));
            now = articulation.Pause(now, (int)dice.Uniform(200, 1000));
        }

        articulation.Octaves.Add(octaves, 1);
        articulation.Blend();
        return Voice.Render(dice, articulation, dice.LogUniform(95, 450), jitter: dice.LogUniform(0.001, 0.008),
            attackMs: 35, releaseMs: 60).LabelAsHeard(dice);
    }
}
