namespace StreamingPitch.Audio.Tests;

public sealed class ChannelTests : IDisposable
{
    private const int RateHz = Recordings.RateHz;

    private readonly Recordings _recordings = new();

    public void Dispose() => _recordings.Dispose();

    [Theory]
    [InlineData("remix 0 1")]
    [InlineData("remix 1 0")]
    [InlineData("remix 1 1")]
    [InlineData("remix 1 1v-1")]
    [InlineData("remix 0 0 0 0 1 0")]
    public void Auto_finds_the_voice_at_its_true_level(string effect)
    {
        using var file = AudioFile.Open(_recordings.Make($"sox -D IN OUT.wav {effect}"));

        AssertIsPhrase(file.ReadAll(), fromSeconds: 0.105);
    }

    [Theory]
    [InlineData("hiss")]
    [InlineData("hum")]
    [InlineData("offset")]
    public void Auto_is_not_drawn_to_a_channel_that_is_as_loud_but_no_voice(string kind)
    {
        float level = (float)Recordings.Phrase.Rms();
        float[] other = kind switch
        {
            "hiss" => Signals.Noise(level, Recordings.Seconds, RateHz),
            "hum" => Signals.Voice(_ => 50, Recordings.Seconds, RateHz, level, harmonic: k => k == 1 ? 1 : 0),
            _ => [.. Recordings.Phrase.Select(_ => level)],
        };

        float[] mono = Decode(ChannelChoice.Auto, other, Recordings.Phrase);

        AssertIsPhrase(mono, fromSeconds: 0.2, toSeconds: 0.9);
        AssertIsPhrase(mono, fromSeconds: 1.11, toSeconds: 1.9);
    }

    [Fact]
    public void Auto_follows_two_speakers_who_take_turns_on_a_channel_each()
    {
        float[] first = [.. Recordings.Phrase.Select((sample, n) => n < RateHz ? sample : 0)];
        float[] second = Recordings.Phrase.Plus(first.Scaled(-1));

        float[] mono = Decode(ChannelChoice.Auto, first, second.Scaled(0.5));

        AssertIsPhrase(mono, fromSeconds: 0, toSeconds: 1);
        AssertIsPhrase(mono.Scaled(2), fromSeconds: 1.11);
    }

    [Fact]
    public void Mix_and_a_number_override_auto()
    {
        float[] silence = new float[Recordings.Phrase.Length];

        AssertIsPhrase(Decode(ChannelChoice.Mix, silence, Recordings.Phrase).Scaled(2), fromSeconds: 0);
        AssertIsPhrase(Decode(ChannelChoice.Only(2), silence, Recordings.Phrase), fromSeconds: 0);
        Assert.Equal(silence, Decode(ChannelChoice.Only(1), silence, Recordings.Phrase));
    }

    [Fact]
    public void A_channel_that_is_not_there_is_refused()
    {
        Assert.Throws<AudioSourceException>(() => AudioFile.Open(_recordings.Clean, ChannelChoice.Only(2)));
        Assert.Throws<PitchOptionsException>(
            () => new PcmDecoder(new PcmFormat(PcmEncoding.S16, RateHz), ChannelChoice.Only(2)));
        Assert.All(
            ["0", "-1", "left", ""], text => Assert.Throws<PitchOptionsException>(() => ChannelChoice.Parse(text)));
    }

    [Fact]
    public void Bytes_may_be_cut_anywhere()
    {
        var random = new Random(1);
        byte[] bytes = new byte[20_000];
        random.NextBytes(bytes);
        foreach (PcmFormat format in Enum.GetValues<PcmEncoding>().SelectMany(encoding =>
            Enumerable.Range(1, 6).Select(channels => new PcmFormat(encoding, 8000, channels))))
        {
            var decoder = new PcmDecoder(format);
            List<float> pieces = [];
            for (int start = 0, length; start < bytes.Length; start += length)
            {
                length = Math.Min(random.Next(100), bytes.Length - start);
                pieces.AddRange(decoder.Decode(bytes.AsSpan(start, length)));
            }

            Assert.Equal(new PcmDecoder(format).Decode(bytes).ToArray(), pieces);
        }
    }

    private static float[] Decode(ChannelChoice choice, float[] left, float[] right)
    {
        float[] interleaved = [.. left.Zip(right).SelectMany(pair => new[] { pair.First, pair.Second })];
        return [.. new PcmDecoder(new PcmFormat(PcmEncoding.S16, RateHz, 2), choice).Decode(
            interleaved.ToPcm16Bytes())];
    }

    private static void AssertIsPhrase(float[] mono, double fromSeconds, double toSeconds = Recordings.Seconds)
    {
        Range part = (int)(fromSeconds * RateHz)..(int)(toSeconds * RateHz);
        Assert.Equal(Recordings.Phrase.Length, mono.Length);
        Assert.InRange(mono[part].Plus(Recordings.Phrase[part].Scaled(-1)).Max(Math.Abs), 0, 1e-4);
    }
}
