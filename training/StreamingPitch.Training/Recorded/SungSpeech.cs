using StreamingPitch.Training.Synthesis;

namespace StreamingPitch.Training.Recorded;

/// <summary>
/// Makes a speaker sing: each voiced stretch is drawn out, and its cycles are laid down again along a melody.
/// The timbre is real, and the pitch is known exactly.
/// </summary>
internal static class SungSpeech
{
    private const int LongestConsonantMs = 130;

    public static Clip Make(Dice dice, RecordedVoice voice)
    {
        double[] unvoiced = new double[Clip.Length];
        (double[] octaves, double[] vibrato) = (new double[Clip.Milliseconds], new double[Clip.Milliseconds]);
        List<Syllable> syllables = [];
        var melody = new Melody(dice);
        double vibratoOctaves = dice.Chance(0.5) ? dice.Uniform(0.005, 0.08) : 0;
        double longestMs = dice.LogUniform(350, 2000);
        int now = dice.Chance(0.3) ? 0 : dice.Below(1200);
        for (int turn = dice.Below(voice.Runs.Count); now < Clip.Milliseconds; turn++)
        {
            int run = turn % voice.Runs.Count;
            (int startMs, int endMs) = voice.Runs[run];
            double gain = dice.Gain(-9, 0) / Math.Pow(RmsOf(voice, run), 0.7);
            int consonantMs = Math.Min(startMs - (run > 0 ? voice.Runs[run - 1].EndMs : 0), LongestConsonantMs);
            voice.Sound.AddTo(unvoiced, now, startMs - consonantMs, consonantMs, 1, gain * dice.Gain(-8, 0), 8);
            now += consonantMs;
            int length = (int)Math.Max(1.2 * (endMs - startMs), dice.LogUniform(150, longestMs));
            syllables.Add(new Syllable(run, now, length, gain));
            for (int note = now; note < now + length - 100; note += (int)dice.LogUniform(150, 2 * longestMs))
            {
                double target = (Math.Round(8 * melody.Next()) / 12) + dice.Normal(0, 0.018);
                octaves.Set(note - 40, Clip.Milliseconds, target);
                octaves.Set(note - 40, dice.Chance(0.5) ? dice.Below(130) : 0, target + dice.Normal(-0.09, 0.1));
                vibrato.Set(note + dice.Below(250), length, vibratoOctaves * dice.Uniform(0.3, 1.1));
            }

            now += length;
            double ending = octaves[Math.Min(now, octaves.Length) - 1] + dice.Normal(-0.03, 0.08);
            octaves.Set(now - dice.Below(60), 300, ending);
            now += dice.Chance(0.18) ? (int)dice.LogUniform(150, 2500) : 0;
        }

        Melody.Loosen(dice, octaves, vibrato);
        return Sing(dice, voice, syllables, octaves, unvoiced);
    }

    /// <summary>Long vowels, a breath apart, along a given line.</summary>
    public static Clip Glide(Dice dice, RecordedVoice voice, double[] octaves)
    {
        List<Syllable> syllables = [];
        for (int now = dice.Pick(0, dice.Below(800)); now < Clip.Milliseconds; now += (int)dice.Uniform(200, 1000))
        {
            int run = dice.Below(voice.Runs.Count);
            syllables.Add(new Syllable(run, now, (int)dice.Uniform(1500, 5000), dice.Gain(-6, 0) / RmsOf(voice, run)));
            now += syllables[^1].LengthMs;
        }

        return Sing(dice, voice, syllables, octaves, unvoiced: new double[Clip.Length]);
    }

    private static Clip Sing(
        Dice dice, RecordedVoice voice, List<Syllable> syllables, double[] octaves, double[] unvoiced)
    {
        double[] voiced = new double[Clip.Length];
        double baseHz = Melody.NearestNoteHz(voice.MedianHz * dice.LogUniform(0.85, 1.55));
        double[] cycleHz = [.. octaves.Select(octave => baseHz * Math.Pow(2, octave))];
        (double jitter, double tractScale) = (dice.LogUniform(0.001, 0.008), dice.LogUniform(0.92, 1.1));
        foreach ((int run, int startMs, int lengthMs, double gain) in syllables)
        {
            var cycles = new VoiceCycles(voice, voice.Runs[run].StartMs, voice.Runs[run].EndMs);
            double[] dwell = Dwell(cycles);
            double end = Math.Min(startMs + lengthMs, Clip.Milliseconds - 1);
            for (double ms = startMs; ms < end; ms += 1000 / cycleHz.At(Math.Min(ms + (500 / cycleHz.At(ms)), end)))
            {
                // The cycles are not taken quite in order, or the breath in them would repeat too.
                double place = dwell.At((ms - startMs) / lengthMs * (dwell.Length - 1)) + dice.Normal(0, 0.5);
                cycles.AddTo(voiced, ms + dice.Normal(0, jitter * 700 / cycleHz.At(ms)), place, tractScale, gain);
            }
        }

        return new Utterance(voiced, unvoiced, cycleHz, []).LabelAsHeard(dice);
    }

    private static double RmsOf(RecordedVoice voice, int run) => voice.Sound.Rms(
        voice.Runs[run].StartMs * Recording.SamplesPerMs,
        (voice.Runs[run].EndMs - voice.Runs[run].StartMs) * Recording.SamplesPerMs);

    /// <summary>Which cycle sounds at each step through a syllable: a singer lingers on the loud ones.</summary>
    private static double[] Dwell(VoiceCycles cycles)
    {
        double[] levels = [.. Enumerable.Range(0, cycles.Count).Select(cycles.Rms)];
        double loudest = levels.Max();
        return
        [
            .. from cycle in Enumerable.Range(0, cycles.Count)
               let steps = 1 + (int)(12 * Math.Pow(levels[cycle] / loudest, 2))
               from step in Enumerable.Range(0, steps)
               select cycle + ((double)step / steps),
        ];
    }

    /// <summary>One of the recording's voiced stretches, and where it lies in the clip.</summary>
    private sealed record Syllable(int Run, int StartMs, int LengthMs, double Gain);
}
