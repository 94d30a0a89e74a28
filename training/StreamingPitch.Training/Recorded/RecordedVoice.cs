using System.Runtime.InteropServices;
using MathNet.Numerics.Statistics;
using StreamingPitch.Training.Synthesis;

namespace StreamingPitch.Training.Recorded;

/// <summary>One person's recording, with the labels that a model gave it while it was clean.</summary>
internal sealed class RecordedVoice
{
    private const int MsPerLabel = 2;
    private const int ShortestPauseMs = 260;

    // Pairs of pitch and confidence.
    private readonly float[] _labels;

    public RecordedVoice(string path)
    {
        Sound = new Recording(path);
        _labels = MemoryMarshal.Cast<byte, float>(File.ReadAllBytes(Path.ChangeExtension(path, ".f32"))).ToArray();
        for (int ms = 0, start = 0; ms <= Sound.Milliseconds; ms++)
        {
            if (ms == Sound.Milliseconds || Sureness(ms) < 0.5)
            {
                Runs.AddRange(ms - start >= 50 ? [(start, ms)] : []);
                start = ms + 1;
            }
        }

        for (int run = 0, start = 0; run < Runs.Count; run++)
        {
            int pauseMs = run + 1 < Runs.Count ? Runs[run + 1].StartMs - Runs[run].EndMs : 0;
            if (pauseMs > ShortestPauseMs || run + 1 == Runs.Count)
            {
                int end = pauseMs > 0 ? Runs[run].EndMs + (pauseMs / 2) : Sound.Milliseconds;
                Phrases.Add((start, end));
                start = end;
            }
        }

        MedianHz = Runs.Select(run => F0Hz((run.StartMs + run.EndMs) / 2.0)).Median();
    }

    public Recording Sound { get; }

    /// <summary>The voiced stretches.</summary>
    public List<(int StartMs, int EndMs)> Runs { get; } = [];

    /// <summary>The whole recording, cut in its pauses.</summary>
    public List<(int StartMs, int EndMs)> Phrases { get; } = [];

    public double MedianHz { get; }

    public double F0Hz(double ms) => _labels[IndexAt(ms)];

    /// <summary>
    /// The model doubted its own pitch as much as the network will, most of all where a word fades. So its confidence
    /// is sharpened, and lasts one label longer.
    /// </summary>
    public double Sureness(double ms) =>
        Curves.Ease((Math.Max(_labels[IndexAt(ms) + 1], _labels[IndexAt(ms - MsPerLabel) + 1]) - 0.03) / 0.72);

    /// <summary>Labels the instant of a clip at which it plays this recording at some speed.</summary>
    public void Label(Clip clip, int ms, double sourceMs, double speed)
    {
        clip.Sureness[ms] = Sureness(sourceMs);
        clip.F0Hz[ms] = clip.Sureness[ms] > 0 ? speed * F0Hz(sourceMs) : 0;
    }

    /// <summary>Phrases in a row, at another speed and with other pauses; each may be altered in place.</summary>
    public Clip Play(Dice dice, double speed, Action<Clip, PlayedPhrase>? alter = null)
    {
        var clip = Clip.Silent();
        double gain = 1 / Sound.Rms(0, Sound.Length);
        double longestPauseMs = dice.LogUniform(100, 2000);
        int now = dice.Chance(0.3) ? -dice.Below(400) : dice.Below(800);
        for (int phrase = dice.Below(Phrases.Count); now < Clip.Milliseconds; phrase++)
        {
            (int startMs, int endMs) = Phrases[phrase % Phrases.Count];
            double pace = speed * dice.LogUniform(0.96, 1.04);
            int length = (int)((endMs - startMs) / pace);
            var played = new PlayedPhrase(now, length, startMs, pace, gain * dice.Gain(-3, 3));
            Sound.AddTo(clip.Samples, now, startMs, length, pace, played.Gain, fadeMs: 12);
            for (int ms = played.FirstMs; ms < played.EndMs; ms++)
            {
                Label(clip, ms, played.SourceMs(ms + 0.5), pace);
            }

            alter?.Invoke(clip, played);
            now += length + (dice.Chance(0.4) ? 0 : (int)dice.Uniform(0, longestPauseMs));
        }

        return clip;
    }

    private int IndexAt(double ms) => Math.Clamp(2 * (int)Math.Round(ms / MsPerLabel), 0, _labels.Length - 2);
}

/// <summary>Where a stretch of a recording lies in a clip, of which it may overhang either end.</summary>
internal sealed record PlayedPhrase(int AtMs, int LengthMs, int SourceStartMs, double Pace, double Gain)
{
    public int FirstMs => Math.Max(AtMs, 0);

    public int EndMs => Math.Clamp(AtMs + LengthMs, FirstMs, Clip.Milliseconds);

    public bool Holds(int sourceMs) => sourceMs >= SourceStartMs && sourceMs < SourceMs(EndMs);

    public double SourceMs(double clipMs) => SourceStartMs + ((clipMs - AtMs) * Pace);

    public int ClipMs(int sourceMs) => Math.Clamp(AtMs + (int)((sourceMs - SourceStartMs) / Pace), FirstMs, EndMs);
}
