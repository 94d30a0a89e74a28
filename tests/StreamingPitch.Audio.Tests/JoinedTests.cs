namespace StreamingPitch.Audio.Tests;

/// <summary>A file of several parts is read whole, or the warning says what was left out.</summary>
public sealed class JoinedTests : IDisposable
{
    private readonly Recordings _recordings = new();

    public void Dispose() => _recordings.Dispose();

    [Theory]
    [InlineData("ffmpeg -i IN OUT.mp3", "ffmpeg -i IN OUT.mp3", 0)]
    [InlineData("ffmpeg -i IN -write_id3v1 1 -metadata title=x OUT.mp3", "ffmpeg -i IN -ar 22050 OUT.mp3", 0)]
    [InlineData("ffmpeg -i IN -ar 8000 OUT.mp3", "ffmpeg -i IN -ar 48000 -af pan=stereo|c0=c0|c1=-1*c0 OUT.mp3", 0)]
    [InlineData("ffmpeg -i IN OUT.mp3", "ffmpeg -i IN -ar 8000 -id3v2_version 0 OUT.mp3", 0)]
    [InlineData("ffmpeg -i IN OUT.mp3", "ffmpeg -i IN -ar 32000 OUT.mp2", 0)]
    [InlineData("ffmpeg -i IN OUT.mp3", "sox IN OUT.flac", 0)]
    [InlineData("sox IN OUT.flac", "sox IN -c 2 OUT.flac", 0)]
    [InlineData("ffmpeg -i IN -ac 2 -f flac -", "sox IN -b 24 -r 96000 OUT.flac", 0)]
    [InlineData("sox IN OUT.ogg", "sox IN -r 16000 -c 2 OUT.ogg", 0)]
    [InlineData("sox IN OUT.ogg", "ffmpeg -i IN OUT.opus", 0.2)]
    [InlineData("ffmpeg -i IN OUT.opus", "ffmpeg -i IN -ac 2 OUT.opus", 0.2)]
    [InlineData("ffmpeg -i IN -c:a flac OUT.oga", "sox IN OUT.ogg", 0)]
    [InlineData("sox IN OUT.wav", "sox IN -r 8000 -c 2 OUT.wav", 0)]
    [InlineData("sox IN OUT.aiff", "sox IN OUT.aiff", 0)]
    [InlineData("sox IN OUT.wav", "ffmpeg -i IN OUT.m4a", 0)]
    [InlineData("ffmpeg -i IN -c:a libopus OUT.webm", "ffmpeg -i IN -c:a libopus OUT.webm", 30)]
    public void Both_parts_are_read_and_the_second_keeps_its_time(string first, string second, double toleranceMs)
    {
        (float[] samples, int rateHz, string? warning) =
            Recordings.ReadAsFileAndAsPipe(_recordings.Write([.. Make(first), .. Make(second)]));

        int shift = Recordings.FindShift(samples[(2 * rateHz)..], rateHz);
        Assert.InRange(shift * 1000.0 / rateHz, -toleranceMs, toleranceMs);
        Assert.InRange((double)samples.Length / rateHz, 3.98, 4.1);
        Assert.Null(warning);
    }

    [Theory]
    [InlineData("-ac 2", "-ac 1")]
    [InlineData("-ac 1", "-ac 6 -ar 48000")]
    public void FLAC_frames_may_change_their_layout(string first, string second)
    {
        byte[] more = Make($"ffmpeg -i IN {second} -f flac -");
        byte[] frames = more[more.AsSpan().IndexOf((ReadOnlySpan<byte>)[0xFF, 0xF8])..];

        (float[] samples, int rateHz, string? warning) = Recordings.ReadAsFileAndAsPipe(
            _recordings.Write([.. Make($"ffmpeg -i IN {first} OUT.flac"), .. frames]));

        Assert.Equal((4 * rateHz, 0, null), (samples.Length, Recordings.FindShift(samples[(2 * rateHz)..]), warning));
    }

    [Fact]
    public void Bare_AAC_may_change_its_rate_and_channels()
    {
        (float[] samples, int rateHz, string? warning) = Recordings.ReadAsFileAndAsPipe(
            _recordings.Write([.. Make("ffmpeg -i IN OUT.aac"), .. Make("ffmpeg -i IN -ac 2 -ar 32000 OUT.aac")]));

        // Each part keeps its encoder's delay and padding.
        Assert.InRange((double)samples.Length / rateHz, 4, 4.12);
        Assert.Null(warning);
    }

    [Fact]
    public void An_MP3_that_turns_to_stereo_keeps_both_channels()
    {
        const string Bare = "-write_xing 0 -id3v2_version 0 OUT.mp3";
        byte[] bytes = [.. Make($"ffmpeg -i IN {Bare}"), .. Make($"ffmpeg -i IN -af pan=stereo|c0=c0|c1=-1*c0 {Bare}")];

        float[] samples = Recordings.ReadAsFileAndAsPipe(_recordings.Write(bytes)).Samples;

        Assert.InRange(samples[(3 * Recordings.RateHz)..].Max(), 0.3, 0.6);
    }

    [Theory]
    [InlineData(1, null)]
    [InlineData(2, "A part has no channel 3")]
    public void A_part_without_the_chosen_channel_is_still_tracked(int channels, string? warning)
    {
        byte[] bytes = [.. Make("sox IN -c 3 OUT.flac"), .. Make($"sox IN -c {channels} OUT.flac")];

        using var file = AudioFile.Open(new MemoryStream(bytes), ChannelChoice.Only(3));

        short[] phrase = Recordings.Phrase.ToPcm16();
        Assert.Equal([.. phrase, .. phrase], file.ReadAll().ToPcm16());
        Assert.Equal(warning, file.Warning?.Split(',')[0]);
    }

    [Theory]
    [InlineData("sox IN OUT.flac", "sox IN -r 4000 OUT.flac", "Part 2 and the rest are left out (The sample rate")]
    [InlineData("ffmpeg -i IN -c:a alac OUT.m4a", "ffmpeg -i IN -c:a alac OUT.m4a", "Only the first")]
    [InlineData("sox IN OUT.wav", "sox IN -t raw - trim 0.5 1", "88200 bytes behind the audio")]
    [InlineData("sox IN OUT.ogg", "sox IN -t raw - trim 0.5 1", "88200 bytes behind the audio")]
    [InlineData("ffmpeg -i IN OUT.mp3", "sox IN -e u-law -t raw - trim 0.5 0.1", "bytes behind the audio")]
    public void What_cannot_be_read_is_named(string first, string second, string words)
    {
        using var file = AudioFile.Open(_recordings.Write([.. Make(first), .. Make(second)]));

        Assert.Equal(Recordings.Phrase.Length, file.ReadAll().Length);
        Assert.Contains(words, file.Warning, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("sox IN OUT.wav")]
    [InlineData("sox IN OUT.flac")]
    [InlineData("ffmpeg -i IN -f flac -")]
    [InlineData("ffmpeg -i IN OUT.mp3")]
    [InlineData("sox IN OUT.ogg")]
    public void Tags_behind_the_audio_are_no_fault(string command)
    {
        byte[] text = [.. Enumerable.Repeat((byte)'x', 1000)];
        byte[] ape = [.. "APETAGEX"u8, 0xD0, 7, 0, 0, .. BitConverter.GetBytes(1032), 1, 0, 0, 0, 0, 0, 0];
        byte[] tags =
        [
            .. ape, 0xA0, .. new byte[8], .. text, .. ape, 0x80, .. new byte[8],
            .. "LYRICSBEGIN"u8, .. text, .. "001011LYRICS200"u8, .. "TAG"u8, .. text[..125],
        ];

        (float[] samples, _, string? warning) =
            Recordings.ReadAsFileAndAsPipe(_recordings.Write([.. Make(command), .. tags]));

        Assert.Equal((Recordings.Phrase.Length, null), (samples.Length, warning));
    }

    [Fact]
    public void Chunks_and_padding_behind_a_WAV_are_no_fault()
    {
        byte[] chunk = [.. "LIST"u8, .. BitConverter.GetBytes(1001), .. Enumerable.Repeat((byte)0xAB, 1002)];

        (float[] samples, _, string? warning) = Recordings.ReadAsFileAndAsPipe(
            _recordings.Write([.. Make("sox IN OUT.wav"), .. chunk, .. chunk, .. new byte[5000]]));

        Assert.Equal((Recordings.Phrase.Length, null), (samples.Length, warning));
    }

    [Fact]
    public void Endless_tiny_parts_are_given_up()
    {
        byte[] tiny = new float[8].ToWav();

        using var file = AudioFile.Open(new MemoryStream([.. Enumerable.Repeat(tiny, 1000).SelectMany(part => part)]));

        Assert.Equal(200 * 8, file.ReadAll().Length);
        Assert.Contains("too many short parts", file.Warning, StringComparison.Ordinal);
    }

    private byte[] Make(string command) => File.ReadAllBytes(_recordings.Make(command));
}
