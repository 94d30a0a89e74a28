using System.Buffers.Binary;
using StreamingPitch.Audio.Files;
using StreamingPitch.Pipeline;

namespace StreamingPitch.Audio.Tests;

/// <summary>Audio stands where its container's stamps put it.</summary>
public sealed class TimeTests : IDisposable
{
    private readonly Recordings _recordings = new();

    public void Dispose() => _recordings.Dispose();

    [Theory]
    [InlineData("-c:a libopus OUT.webm", 2.5, 1.5)]
    [InlineData("-c:a libopus OUT.webm", 0.02, 1.5)]
    [InlineData("-c:a libvorbis OUT.webm", 2.5, 1.5)]
    [InlineData("-c:a flac OUT.mka", 70, 1.5)]
    [InlineData("-c:a pcm_s16le OUT.flv", 2.5, 1.5)]
    [InlineData("-c:a aac -movflags faststart OUT.m4a", 2.5, 1.5)]
    [InlineData("-c:a libopus -page_duration 20000 OUT.ogg", 15, 1.5)]
    [InlineData("-c:a libvorbis -page_duration 20000 OUT.ogg", 2.5, 11)]
    [InlineData("-c:a libvorbis -page_duration 20000 OUT.ogg", 70, 11)]
    [InlineData("-c:a mp2 -pes_payload_size 0 OUT.ts", 15, 12)]
    public void A_gap_in_the_stamps_is_silence_and_no_fault(string output, double gapSeconds, double toleranceMs)
    {
        (float[] samples, int rateHz, string? warning) =
            Recordings.ReadAsFileAndAsPipe(_recordings.MakeWithGap(gapSeconds, output));

        int shift = Recordings.FindShift(samples[(int)(gapSeconds * rateHz)..], rateHz);
        Assert.InRange(shift * 1000.0 / rateHz, -toleranceMs, toleranceMs);
        samples[..rateHz].Track(rateHz).Between(0.2, 0.8).AssertFollows(Recordings.ContourHz, toleranceCents: 40);
        Assert.Null(warning);
    }

    [Fact]
    public void Sound_that_starts_after_the_picture_keeps_its_place()
    {
        (float[] samples, _, string? warning) = Recordings.ReadAsFileAndAsPipe(_recordings.Make(
            "ffmpeg -f lavfi -i color=size=16x16:duration=3 -itsoffset 0.5 -i IN -c:v ffv1 -c:a flac OUT.mkv"));

        Assert.Equal((0, null), (Recordings.FindShift(samples[(Recordings.RateHz / 2)..]), warning));
    }

    [Fact]
    public void A_long_codec_delay_is_no_late_start()
    {
        string path = _recordings.Make("ffmpeg -i IN -ar 8000 OUT.wma");

        Assert.Equal(
            ChildProcess.Run("ffmpeg", "-i", path, "-f", "u8", "-").OutputBytes.Length,
            Recordings.ReadAsFileAndAsPipe(path).Samples.Length);
    }

    [Fact]
    public void Stamps_that_only_jitter_tear_no_holes()
    {
        const string Jitter = "gt(N\\,0)*lt(T\\,1.7)*random(0)*0.019/TB";
        string path =
            _recordings.Make($"ffmpeg -i IN -af asetnsamples=882,asetpts=PTS+{Jitter} -c:a pcm_s16le OUT.mka");

        Assert.Equal(Recordings.Phrase.ToPcm16(), Recordings.ReadAsFileAndAsPipe(path).Samples.ToPcm16());
    }

    [Theory]
    [InlineData("sox IN OUT.flac", 0.01, 0)]
    [InlineData("sox IN OUT.flac", 0.4, 0)]
    [InlineData("ffmpeg -i IN -ac 2 -f flac -", 0.4, 0)]
    [InlineData("ffmpeg -i IN -c:a libopus -page_duration 100000 OUT.ogg", 0.4, 1)]
    [InlineData("ffmpeg -i IN -c:a libopus -cluster_time_limit 100 OUT.webm", 0.4, 1.5)]
    [InlineData("ffmpeg -i IN -movflags faststart OUT.m4a", 0.4, 1)]
    public void Times_stay_true_after_damage(string command, double share, double toleranceMs)
    {
        byte[] bytes = File.ReadAllBytes(_recordings.Make(command));
        bytes.AsSpan((int)(bytes.Length * share), 1000).Clear();

        (float[] samples, int rateHz, string? warning) = Recordings.ReadAsFileAndAsPipe(_recordings.Write(bytes));

        Assert.InRange(Recordings.FindShift(samples, rateHz) * 1000.0 / rateHz, -toleranceMs, toleranceMs);
        Assert.Contains("damaged", warning, StringComparison.Ordinal);
    }

    [Fact]
    public void Damage_in_FLAC_costs_only_the_frame_that_it_touches()
    {
        byte[] bytes = File.ReadAllBytes(_recordings.Make("ffmpeg -i IN -frame_size 1000 -f flac -"));
        bytes[bytes.Length / 2] ^= 1;

        short[] read = Recordings.ReadAsFileAndAsPipe(_recordings.Write(bytes)).Samples.ToPcm16();

        short[] made = Recordings.Phrase.ToPcm16();
        Assert.Equal(made.Length, read.Length);
        int[] wrong = [.. Enumerable.Range(0, made.Length).Where(n => read[n] != made[n])];
        Assert.Single(wrong.DistinctBy(n => n / 1000));
        Assert.All(wrong, n => Assert.Equal(0, read[n]));
    }

    [Fact]
    public void After_a_lost_Vorbis_page_the_very_next_is_in_its_place()
    {
        List<byte[]> pages = SplitPages(_recordings.Make("ffmpeg -i IN -page_duration 400000 OUT.ogg"));
        pages.RemoveAt(pages.FindIndex(page => GranuleOf(page) > 1.1 * Recordings.RateHz));

        (float[] samples, _, string? warning) =
            Recordings.ReadAsFileAndAsPipe(_recordings.Write([.. pages.SelectMany(page => page)]));

        samples.Track(Recordings.RateHz).Between(1.35, 1.8).AssertFollows(Recordings.ContourHz, toleranceCents: 30);
        Assert.Contains("damaged", warning, StringComparison.Ordinal);
    }

    [Fact]
    public void A_Vorbis_broadcast_that_was_joined_midway_starts_at_once()
    {
        List<byte[]> pages = SplitPages(_recordings.Make("ffmpeg -i IN -page_duration 100000 OUT.ogg"));
        pages.RemoveAll(page => GranuleOf(page) is > 0 and < Recordings.RateHz);

        (float[] samples, _, string? warning) =
            Recordings.ReadAsFileAndAsPipe(_recordings.Write([.. pages.SelectMany(page => page)]));

        Assert.InRange((double)samples.Length / Recordings.RateHz, 0.95, 1.15);
        Assert.Null(warning);
    }

    [Theory]
    [InlineData("-c:a pcm_s16le OUT.mka")]
    [InlineData("-c:a libvorbis -page_duration 20000 OUT.ogg")]
    public async Task A_huge_gap_is_jumped_and_later_frames_keep_their_times(string output)
    {
        const double GapSeconds = 1e7;
        CancellationToken token = TestContext.Current.CancellationToken;
        string path = _recordings.MakeWithGap(GapSeconds, output);
        using var file = AudioFile.Open(path);
        using var again = AudioFile.Open(path);

        List<PitchFrame> frames = [.. file.ReadFrames(cancellationToken: token)];

        Assert.InRange(frames.Count, 390, 410);
        frames.Between(GapSeconds + 1.2, GapSeconds + 1.8).AssertFollows(
            seconds => Recordings.ContourHz(seconds - GapSeconds), toleranceCents: 30);
        Assert.Null(file.Warning);
        Assert.Equal(frames, await new PitchPipeline(again).ReadAllAsync(token).ToListAsync(token));
    }

    [Fact]
    public void A_reader_that_cannot_skip_gets_ten_minutes_of_a_huge_gap_and_a_warning()
    {
        using var file = AudioFile.Open(_recordings.MakeWithGap(1e7, "-ar 8000 -c:a pcm_s16le OUT.mka"));

        Assert.Equal(602 * 8000, file.ReadAll().Length);
        Assert.Contains("gap was shortened", file.Warning, StringComparison.Ordinal);
    }

    [Fact]
    public void Many_long_gaps_cost_no_more_than_their_audio_allows()
    {
        var gaps = new Gaps(8000);
        float[] block = new float[8000];
        (long filled, long skipped) = (0, 0);
        for (int packet = 0; packet < 1000; packet++)
        {
            gaps.Add(gapSeconds: 500, audioSamples: 80);
            while (gaps.Fill(block) is > 0 and int count)
            {
                filled += count;
                skipped += gaps.Skip();
            }
        }

        Assert.InRange(filled / 8000, 500, 600 + 1000);
        Assert.Equal((1000 * 500 * 8000L, null), (filled + skipped, gaps.Warning));
    }

    private static long GranuleOf(byte[] page) => BinaryPrimitives.ReadInt64LittleEndian(page.AsSpan(6));

    private static List<byte[]> SplitPages(string path)
    {
        var input = new InputBuffer(new MemoryStream(File.ReadAllBytes(path)));
        return [.. new OggPageReader(input).ReadPages().Select(page => page.ToArray())];
    }
}
