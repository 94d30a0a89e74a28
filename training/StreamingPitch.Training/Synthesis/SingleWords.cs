namespace StreamingPitch.Training.Synthesis;

/// <summary>
/// Syllables said one by one, as learners of tones say them: a wide movement of pitch, and a long end that fades until
/// little but the fundamental is left.
/// </summary>
internal static class SingleWords
{
    public static Clip Make(Dice dice)
    {
        double baseHz = dice.LogUniform(90, 300);
        var articulation = new Articulation(dice, dice.Uniform(0.95, 1.2));
        int now = articulation.Pause(0, dice.Below(1000));
        while (now < Clip.Milliseconds)
        {
            now = dice.Chance(0.7) ? articulation.Consonant(now, loudness: 1, voicedShare: 0.4) : now;
            (int length, int fade) = ((int)dice.Uniform(180, 450), (int)dice.Uniform(60, 220));
            for (int part = 0; part < 3; part++)
            {
                articulation.Octaves.Set(now + (part * length / 3) - 40, 2000, dice.Normal(0.15 - (0.15 * part), 0.25));
            }

            int end = articulation.Vowel(now, length + fade, loudness: 1);
            (double depthDb, double closure) = (dice.Uniform(8, 26), dice.Uniform(0.5, 1));
            for (int ms = 0; ms < fade + 60; ms++)
            {
                double progress = Curves.Ease(1.5 * ms / fade);
                articulation.Loudness.Set(now + length + ms, 1, Math.Pow(10, -depthDb * progress / 20));
                articulation.Closure.Set(now + length + ms, 1, closure * progress);
            }

            now = articulation.Pause(end, (int)dice.LogUniform(250, 1500));
        }

        articulation.Octaves.Smooth(dice.Uniform(25, 55));
        articulation.Octaves.Add(dice.Wander(Clip.Milliseconds, 40), dice.Uniform(0.003, 0.02));
        articulation.Blend();
        return Voice.Render(
            dice, articulation, baseHz, jitter: dice.LogUniform(0.003, 0.018), attackMs: 22, releaseMs: 45)
            .LabelAtTheLarynx(dice);
    }
}
