namespace StreamingPitch.Training.Synthesis;

/// <summary>One generated tone, plain or under the formants of a vowel.</summary>
internal static class HeldTone
{
    public static void Add(
        Dice dice, Clip clip, int atMs, int lengthMs, double f0Hz, double octavesPerSecond, double rms,
        int? harmonics = null)
    {
        bool isVowel = f0Hz < 1500 && dice.Chance(octavesPerSecond == 0 ? 0.15 : 0.7);
        double[] amplitudes = Amplitudes(dice, f0Hz, isVowel, harmonics);
        double gain = rms / Math.Sqrt(amplitudes.Take((int)(4800 / f0Hz)).Sum(amplitude => amplitude * amplitude) / 2);
        (double depth, double rateHz) = (dice.Chance(0.15) ? dice.Uniform(0.01, 0.1) : 0, dice.Uniform(4, 8));
        (double phase, double fadeMs) = (0, dice.Pick(0.1, dice.Uniform(2, 25)));
        for (int n = 0; n < Math.Min(lengthMs, Clip.Milliseconds - atMs) * Clip.SamplesPerMs; n++)
        {
            double ms = (double)n / Clip.SamplesPerMs;
            double octaves = (octavesPerSecond * ms / 1000) + (depth * Math.Sin(2 * Math.PI * rateHz * ms / 1000));
            double hz = Math.Min(f0Hz * double.Exp2(octaves), 4450);
            clip.Samples[(atMs * Clip.SamplesPerMs) + n] += gain * Curves.Ease(Math.Min(ms, lengthMs - ms) / fadeMs)
                * TestTone.Sum(amplitudes, phase += 2 * Math.PI * hz / Clip.RateHz, hz);

            // A vowel that moves is as near to a voice as a generator comes.
            clip.F0Hz[atMs + (int)ms] = hz;
            clip.Roles[atMs + (int)ms] = isVowel && (depth > 0 || octavesPerSecond != 0) ? Role.Voice : Role.Instrument;
        }
    }

    private static double[] Amplitudes(Dice dice, double f0Hz, bool isVowel, int? harmonics)
    {
        double slope = isVowel ? dice.Uniform(1, 1.7) : dice.Pick(1, 1, 1, 2, dice.Uniform(0, 2));
        int count = harmonics ?? (isVowel ? 100 : TestTone.AnyHarmonicCount(dice));
        double first = !isVowel && count > 1 && f0Hz < 800 && dice.Chance(0.35) ? dice.Pick(0, 0, 0.06, 0.125) : 1;
        double[] formantsHz =
            isVowel ? [dice.Uniform(300, 850), dice.Uniform(900, 2300), dice.Uniform(2400, 3000)] : [];
        double height = dice.Uniform(2, 8);
        return
        [
            .. Enumerable.Range(1, count).Select(k => (k == 1 ? first : Math.Pow(k, -slope))
                * (1 + formantsHz.Sum(hz => height / (1 + Math.Pow(((k * f0Hz) - hz) / 100, 2))))),
        ];
    }
}
