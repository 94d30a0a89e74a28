namespace StreamingPitch.Audio.Tests;

/// <summary>The FLAC decoder gives back every bit that the reference encoder was given.</summary>
public sealed class FlacTests : IDisposable
{
    private readonly Recordings _recordings = new();

    public void Dispose() => _recordings.Dispose();

    [Theory]
    [InlineData(8, 11_025, "-0")]
    [InlineData(16, 44_100, "-2 -b 192")]
    [InlineData(16, 37_801, "-8 --lax -b 65535 -l 32")]
    [InlineData(24, 100_000, "-8 --lax -b 17")]
    [InlineData(24, 50_010, "-5 -r 8")]
    [InlineData(32, 48_000, "-1")]
    [InlineData(32, 48_000, "-8")]
    public void Every_kind_of_frame_is_exact(int bits, int rateHz, string options)
    {
        // Stretches for each stereo mode and each kind of subframe, with low bits unused in some.
        var random = new Random(bits);
        float[] pairs = [.. Recordings.Phrase.SelectMany<float, float>((voice, n) =>
        {
            float noise = (2 * random.NextSingle()) - 1;
            return (n / 9000) switch
            {
                0 => [0.25f, 0.25f],
                1 => [noise, -noise],
                2 => [voice + (noise / 64), voice - (noise / 64)],
                3 => [voice, voice + (noise / 64)],
                4 => [voice + (noise / 64), voice],
                5 => [MathF.Round(voice * 16) / 16, 0],
                _ => [voice, noise / 2],
            };
        })];
        string raw = _recordings.Write([.. pairs.SelectMany(BitConverter.GetBytes)]);
        string aiff = _recordings.Make($"sox -D -t f32 -r {rateHz} -c 2 {raw} -e signed -b {bits} OUT.aiff");
        string flac = _recordings.Make($"flac {options} {aiff} -o OUT.flac");

        foreach (ChannelChoice channel in (ChannelChoice[])[ChannelChoice.Only(1), ChannelChoice.Only(2)])
        {
            using var given = AudioFile.Open(aiff, channel);
            using var read = AudioFile.Open(flac, channel);
            Assert.True(given.ReadAll().AsSpan().SequenceEqual(read.ReadAll()));
            Assert.Equal((rateHz, null), (read.SampleRateHz, read.Warning));
        }
    }
}
