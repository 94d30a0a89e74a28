namespace StreamingPitch.Audio.Tests;

public sealed class FormatTests : IDisposable
{
    private readonly Recordings _recordings = new();

    public void Dispose() => _recordings.Dispose();

    [Theory]
    [InlineData("sox IN -b 8 OUT.wav", 0.02)]
    [InlineData("sox IN -b 16 OUT.wav", 0)]
    [InlineData("sox IN -b 24 OUT.wav", 0)]
    [InlineData("sox IN -b 24 -t wavpcm OUT.wav", 0)]
    [InlineData("sox IN -b 32 -c 3 OUT.wav", 0)]
    [InlineData("sox IN -e float -b 32 OUT.wav", 0)]
    [InlineData("sox IN -e float -b 64 OUT.wav", 0)]
    [InlineData("sox IN -e u-law OUT.wav", 0.02)]
    [InlineData("sox IN -e a-law OUT.wav", 0.02)]
    [InlineData("sox --ignore-length IN -t wav -", 0)]
    [InlineData("sox --ignore-length IN -b 24 -c 2 -t wav -", 0)]
    [InlineData("ffmpeg -i IN -c:a pcm_f32le -metadata title=odd OUT.wav", 0)]
    [InlineData("ffmpeg -i IN -rf64 always -write_bext 1 OUT.wav", 0)]
    [InlineData("ffmpeg -i IN -rf64 always -f wav -", 0)]
    [InlineData("ffmpeg -i IN -f wav -", 0)]
    [InlineData("ffmpeg -i IN -c:a pcm_s64le OUT.wav", 0)]
    [InlineData("sox IN -B OUT.wav", 0)]
    [InlineData("sox IN -B -b 24 -c 3 OUT.wav", 0)]
    [InlineData("sox IN -B -e float OUT.wav", 0)]
    [InlineData("sox IN OUT.aiff", 0)]
    [InlineData("sox IN -b 8 OUT.aiff", 0.02)]
    [InlineData("sox IN -b 24 -c 2 OUT.aifc", 0)]
    [InlineData("sox IN -t aiff -", 0)]
    [InlineData("ffmpeg -i IN -c:a pcm_s16le OUT.aiff", 0)]
    [InlineData("ffmpeg -i IN -c:a pcm_f32be OUT.aiff", 0)]
    [InlineData("ffmpeg -i IN -f aiff -", 0)]
    [InlineData("sox IN OUT.flac", 0)]
    [InlineData("sox IN -b 24 -c 6 OUT.flac", 0)]
    [InlineData("ffmpeg -i IN -f flac -", 0)]
    [InlineData("sox IN OUT.au", 0)]
    [InlineData("ffmpeg -i IN -c:a alac OUT.m4a", 0)]
    public void Uncompressed_and_lossless_formats_give_the_very_samples(string command, double tolerance)
    {
        float[] samples = ReadAsFileAndAsPipe(command, Recordings.RateHz);

        Assert.Equal(Recordings.Phrase.Length, samples.Length);
        Assert.InRange(
            samples.Zip(Recordings.Phrase, (read, made) => Math.Abs(read - made)).Max(), 0, tolerance + (1.0 / 32768));
    }

    [Theory]
    [InlineData("ffmpeg -i IN OUT.mp3", 0)]
    [InlineData("ffmpeg -i IN -ac 2 -q:a 4 -write_id3v1 1 -metadata title=x OUT.mp3", 0)]
    [InlineData("ffmpeg -i IN -f mp3 -", 1152)]
    [InlineData("ffmpeg -i IN OUT.mp2", 1152)]
    [InlineData("sox IN OUT.ogg", 0)]
    [InlineData("sox -D IN OUT.ogg remix 0 1", 0)]
    [InlineData("sox -D IN OUT.ogg remix 0 0 0 1 0 0", 1024)]
    [InlineData("ffmpeg -i IN -c:a libvorbis -f ogg -", 0)]
    [InlineData("ffmpeg -i IN OUT.m4a", 1024)]
    [InlineData("ffmpeg -i IN -movflags faststart OUT.m4a", 1024)]
    [InlineData("sox IN -e ima-adpcm OUT.wav", 505)]
    [InlineData("ffmpeg -i IN -c:a adpcm_ms -f wav -", 2036)]
    public void Lossy_formats_keep_time_to_the_sample(string command, int mostPadding)
    {
        float[] samples = ReadAsFileAndAsPipe(command, Recordings.RateHz);

        Assert.Equal(0, Recordings.FindShift(samples));
        Assert.InRange(samples.Length - Recordings.Phrase.Length, mostPadding == 0 ? 0 : -mostPadding, mostPadding);
    }

    [Theory]
    [InlineData("ffmpeg -i IN -c:a libopus OUT.webm", 48_000)]
    [InlineData("ffmpeg -i IN -c:a libopus -f webm -", 48_000)]
    [InlineData("ffmpeg -i IN OUT.opus", 48_000)]
    [InlineData("ffmpeg -i IN -ar 8000 OUT.mp3", 8000)]
    [InlineData("ffmpeg -i IN -ar 22050 -ac 2 OUT.mp3", 22_050)]
    [InlineData("sox -D IN -r 8000 OUT.ogg remix 0 1", 8000)]
    [InlineData("sox IN -r 8000 OUT.wav", 8000)]
    [InlineData("sox IN -r 11025 OUT.aiff", 11_025)]
    [InlineData("sox IN -r 192000 OUT.flac", 192_000)]
    public void Other_rates_give_the_same_contour_at_the_same_times(string command, int rateHz)
    {
        float[] samples = ReadAsFileAndAsPipe(command, rateHz);
        List<PitchFrame> frames = samples.Track(rateHz);

        Assert.InRange(Recordings.FindShift(samples, rateHz) * 1000.0 / rateHz, -0.2, 0.2);
        Assert.InRange(frames.Count, 200, 202);
        frames.Between(0.2, 0.8).Concat(frames.Between(1.2, 1.8)).AssertFollows(
            Recordings.ContourHz, toleranceCents: 30);
    }

    [Theory]
    [InlineData("-ar 8000")]
    [InlineData("-ar 8000 -ac 2 -b:a 8k")]
    [InlineData("-ar 11025")]
    [InlineData("-ar 24000 -ac 2")]
    [InlineData("-ar 48000 -ac 2 -q:a 5")]
    public void MP3_with_sharp_onsets_decodes_as_in_ffmpeg(string options)
    {
        string mp3 = _recordings.Make($"ffmpeg -i IN -af apulsator=mode=square:hz=7 {options} OUT.mp3");
        using var theirs =
            AudioFile.Open(_recordings.Make($"ffmpeg -i {mp3} -c:a pcm_f32le OUT.wav"), ChannelChoice.Mix);
        using var ours = AudioFile.Open(mp3, ChannelChoice.Mix);

        // A frame's level is that of the band which the method hears. Far above it, NLayer does differ at onsets.
        float[] difference = theirs.ReadAll().Plus(ours.ReadAll().Scaled(-1));
        Assert.InRange(difference.Track(ours.SampleRateHz).Max(frame => frame.LevelDb), PitchFrame.SilenceDb, -80);
        Assert.Null(ours.Warning);
    }

    [Fact]
    public void An_M4A_with_its_index_far_behind_the_audio_is_read_from_a_pipe()
    {
        string path = _recordings.Make("ffmpeg -stream_loop 9 -i IN -c:a alac OUT.m4a");
        byte[] bytes = File.ReadAllBytes(path);
        Assert.True(bytes.AsSpan().IndexOf("moov"u8) > 200_000);

        using var piped = AudioFile.Open(new Trickle(bytes));

        Assert.Equal(10 * Recordings.Phrase.Length, piped.ReadAll().Length);
    }

    [Theory]
    [InlineData("u8", 0.02)]
    [InlineData("s8", 0.02)]
    [InlineData("s16le", 0)]
    [InlineData("s24le", 0)]
    [InlineData("s32le", 0)]
    [InlineData("f32le", 0)]
    [InlineData("f64le", 0)]
    [InlineData("mulaw", 0.02)]
    [InlineData("alaw", 0.02)]
    public void Raw_encodings_go_by_the_names_of_ffmpeg(string name, double tolerance)
    {
        var format = new PcmFormat(PcmFormat.ParseEncoding(name), Recordings.RateHz);

        using var file = AudioFile.OpenRaw(_recordings.Make($"ffmpeg -i IN -f {name} -"), format);

        Assert.Equal(Recordings.Phrase, file.ReadAll(), (made, read) =>
            Math.Abs(made - read) <= tolerance + (1.0 / 32768));
    }

    private float[] ReadAsFileAndAsPipe(string command, int rateHz)
    {
        (float[] samples, int readRateHz, string? warning) = Recordings.ReadAsFileAndAsPipe(_recordings.Make(command));
        Assert.Equal((rateHz, null), (readRateHz, warning));
        return samples;
    }
}
