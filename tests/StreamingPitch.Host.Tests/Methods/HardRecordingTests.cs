using System.Text.Json;
using StreamingPitch.Audio;

namespace StreamingPitch.Host.Tests.Methods;

/// <summary>Real recordings that are easily misheard, with no flags but the range.</summary>
public sealed class HardRecordingTests
{
    [Fact]
    public void A_soft_singer_at_120_Hz_is_no_hum()
    {
        Assert.All(Track("loud-then-voice120-25.wav")[195..405], frame => Assert.InRange(frame.F0Hz, 113, 127));
    }

    [Fact]
    public void Hum_before_a_word_reaches_no_report()
    {
        string word = Requires.EvaluationKit("cases/mandarin-ba4-hum.mp3");

        using var stats = JsonDocument.Parse(Spitch.Run("stats", word, "--format", "json").AssertSucceeded().Output);

        // The word falls from 337 to 204 Hz, and its median needs its faint end.
        Assert.InRange(stats.RootElement.GetProperty("median").GetDouble(), 230, 256);
        Assert.Equal(206, stats.RootElement.GetProperty("p5").GetDouble(), 4.0);
        Assert.Equal(337, stats.RootElement.GetProperty("p95").GetDouble(), 4.0);
        Assert.DoesNotContain(Track("mandarin-ba4-hum.mp3"), frame => frame is { Voiced: true, F0Hz: < 130 });
    }

    [Fact]
    public void A_whistle_is_tracked_within_the_range_and_unvoiced_over_it()
    {
        List<PitchFrame> frames = Track("whistle.mp3", "--fmax", "4200");

        // The peaks of the recording's spectrum, where its glide turns.
        Assert.All([(Frame: 16, Hz: 2761), (Frame: 44, Hz: 2231), (Frame: 60, Hz: 2947)],
            turn => Assert.Equal(turn.Hz, frames[turn.Frame].F0Hz, 10f));
        Assert.All(frames[2..68], frame => Assert.InRange(frame.F0Hz, 2100, 3000));
        Assert.DoesNotContain(Track("whistle.mp3", "--fmax", "2100")[4..], frame => frame.Voiced);
    }

    // Neither recording is trained on. Each has several voices at once, which at times pass for music.
    [Theory]
    [InlineData("down", 0.5)]
    [InlineData("up_down", 0.9)]
    public void Singers_who_slide_on_one_vowel_are_voices(string glide, double leastShare)
    {
        Requires.Program("ffmpeg");
        string path = Requires.EvaluationKit($"material/singing/berklee-{glide}_vocals_1.opus");

        int any = TrackFile(path).Count(frame => frame.Voiced);
        Assert.InRange(any, 100, int.MaxValue);
        Assert.InRange(TrackFile(path, "--sound", "voice").Count(frame => frame.Voiced), leastShare * any, any);
    }

    [Theory]
    [InlineData("femalevoice_aa_A3")]
    [InlineData("femalevoice_oo_C6")]
    [InlineData("malevoice_aa_Ab4")]
    [InlineData("vocal_hum_3")]
    public void A_steady_vowel_in_a_quiet_room_is_a_voice(string name)
    {
        Requires.Program("ffmpeg");
        using var audio = AudioFile.Open(Requires.EvaluationKit($"material/singing/berklee-{name}.opus"));
        int rateHz = audio.SampleRateHz;
        float[] sound = new float[5 * rateHz];
        audio.ReadAll().Take(9 * rateHz / 2).ToArray().CopyTo(sound, rateHz / 2);
        sound = sound.Plus(Signals.Noise(sound.Rms() / 150, 5, rateHz));
        int Count(PitchSound kind) =>
            sound.Track(rateHz, new() { Sound = kind, MaxF0Hz = 1500 }).Count(frame => frame.Voiced);

        Assert.InRange(Count(PitchSound.Voice), Math.Max(150, 0.9 * Count(PitchSound.Any)), 500);
    }

    private static List<PitchFrame> Track(string name, params string[] flags) =>
        TrackFile(Requires.EvaluationKit($"cases/{name}"), flags);

    private static List<PitchFrame> TrackFile(string path, params string[] flags) =>
        Spitch.ParseFrames(Spitch.Run(["track", path, .. flags]).AssertSucceeded().Output);
}
