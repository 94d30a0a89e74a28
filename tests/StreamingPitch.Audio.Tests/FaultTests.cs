using System.Text;

namespace StreamingPitch.Audio.Tests;

public sealed class FaultTests : IDisposable
{
    private readonly Recordings _recordings = new();

    public static TheoryData<string> Formats { get; } =
    [
        "sox IN OUT.wav", "sox IN OUT.aiff", "sox IN OUT.flac", "ffmpeg -i IN OUT.mp3",
        "ffmpeg -i IN -page_duration 100000 OUT.ogg", "ffmpeg -i IN -c:a libopus OUT.webm",
        "ffmpeg -i IN -movflags faststart OUT.m4a",
    ];

    public void Dispose() => _recordings.Dispose();

    [Theory]
    [MemberData(nameof(Formats))]
    public void A_cut_off_file_gives_the_audio_that_it_has_and_a_warning(string command)
    {
        byte[] bytes = File.ReadAllBytes(_recordings.Make(command));

        using var file = AudioFile.Open(_recordings.Write(bytes[..((bytes.Length * 3 / 4) | 1)]));

        Assert.InRange((double)file.ReadAll().Length / file.SampleRateHz, 1, 1.6);
        Assert.Contains("cut off", file.Warning, StringComparison.Ordinal);
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void A_failure_of_the_stream_itself_reaches_the_reader(string command)
    {
        byte[] bytes = File.ReadAllBytes(_recordings.Make(command));
        var failure = new IOException("The upload broke.");

        Assert.Same(failure, Assert.Throws<IOException>(() =>
        {
            using var file = AudioFile.Open(new Trickle(bytes[..(bytes.Length * 3 / 4)], failureAtEnd: failure));
            file.ReadAll();
        }));
    }

    [Theory]
    [InlineData("ffmpeg -i IN OUT.mp3", 0)]
    [InlineData("ffmpeg -i IN -page_duration 100000 OUT.ogg", 512)]
    public void Damage_in_the_middle_gives_a_warning_and_keeps_later_times(string command, int toleranceSamples)
    {
        byte[] bytes = File.ReadAllBytes(_recordings.Make(command));
        bytes.AsSpan(bytes.Length * 55 / 100, 400).Clear();

        using var file = AudioFile.Open(new MemoryStream(bytes));

        Assert.InRange(Recordings.FindShift(file.ReadAll()), -toleranceSamples, toleranceSamples);
        Assert.Contains("damaged", file.Warning, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("sox IN OUT.wav trim 0 0", "no audio")]
    [InlineData("ffmpeg -i IN -t 0 OUT.flac", "no audio")]
    [InlineData("ffmpeg -f lavfi -i color=size=16x16:duration=0.1 OUT.mp4", "no audio")]
    [InlineData("ffmpeg -f lavfi -i color=size=16x16 -frames 1 OUT.png", "not a recording")]
    [InlineData("sox IN -r 4000 OUT.wav", "not 4000 Hz")]
    [InlineData("sox IN -r 384000 OUT.flac trim 0 0.1", "not 384000 Hz")]
    [InlineData("sox IN -c 65 OUT.aiff trim 0 0.1", "not 65")]
    public void What_cannot_be_tracked_is_refused_at_once_with_the_cause(string command, string cause) =>
        AssertRefused(_recordings.Make(command), cause);

    [Fact]
    public void An_empty_file_a_folder_and_a_missing_file_are_named_as_such()
    {
        AssertRefused(_recordings.Write([]), "empty");
        AssertRefused(Path.GetDirectoryName(_recordings.Clean)!, "folder");
        AssertRefused(_recordings.Clean + ".not", "no such file");
    }

    [Fact]
    public void An_M4A_that_lost_its_index_says_so()
    {
        byte[] bytes = File.ReadAllBytes(_recordings.Make("ffmpeg -i IN OUT.m4a"))[..5000];

        AssertRefused(_recordings.Write(bytes), "M4A");
        Assert.Contains(
            "index is missing", Assert.Throws<AudioSourceException>(() => AudioFile.Open(new Trickle(bytes))).Message);
    }

    [Theory]
    [InlineData("list.ffconcat", "ffconcat version 1.0\nfile other.mp3\n")]
    [InlineData("list.m3u8", "#EXTM3U\n#EXT-X-TARGETDURATION:2\n#EXTINF:2,\nother.mp3\n#EXT-X-ENDLIST\n")]
    public void A_playlist_does_not_make_ffmpeg_open_another_file(string name, string text)
    {
        _recordings.Write(File.ReadAllBytes(_recordings.Make("ffmpeg -i IN OUT.mp3")), "other.mp3");
        string playlist = _recordings.Write(Encoding.ASCII.GetBytes(text), name);
        Assert.NotEmpty(ChildProcess.Run("ffmpeg", "-i", playlist, "-f", "s16le", "-").OutputBytes);

        AssertRefused(playlist, "not a recording");
    }

    [Theory]
    [InlineData("concat:a|b.m4a")]
    [InlineData("-i %03d é.m4a")]
    public void A_name_means_nothing_to_ffmpeg(string name)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no such names.");
        string path = _recordings.Write(File.ReadAllBytes(_recordings.Make("ffmpeg -i IN -c:a alac OUT.m4a")), name);

        using var file = AudioFile.Open(path);

        Assert.Equal(Recordings.Phrase.Length, file.ReadAll().Length);
    }

    private static void AssertRefused(string path, string cause)
    {
        string message = Assert.Throws<AudioSourceException>(() => AudioFile.Open(path)).Message;
        Assert.Contains(cause, message, StringComparison.Ordinal);
        Assert.DoesNotContain('\n', message);
    }
}
