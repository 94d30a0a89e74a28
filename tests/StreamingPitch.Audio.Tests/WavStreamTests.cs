namespace StreamingPitch.Audio.Tests;

public sealed class WavStreamTests
{
    private const int DataChunkStart = 36;
    private const int DataSizeStart = 40;

    private static readonly float[] Tone = Signals.Tone(220, 0.1);

    [Theory]
    [InlineData(0u)]
    [InlineData(0xFFFF_FFFFu)]
    [InlineData(0x8000_0000u)]
    [InlineData(0x7FFF_F000u)]
    public void A_size_that_was_never_filled_in_means_to_the_end(uint size)
    {
        byte[] wav = Tone.ToWav();
        BitConverter.GetBytes(size).CopyTo(wav, DataSizeStart);

        AssertReadsTone(wav);
    }

    [Fact]
    public void Extra_chunks_are_passed_over_whatever_their_size_and_pad_byte()
    {
        byte[] wav = Tone.ToWav();
        byte[] odd = [.. "note"u8, 3, 0, 0, 0, 1, 2, 3, 0xAB];
        byte[] large = [.. "JUNK"u8, .. BitConverter.GetBytes(3_000_000), .. new byte[3_000_000]];

        AssertReadsTone(
            [.. wav[..12], .. odd, .. wav[12..DataChunkStart], .. large, .. odd, .. wav[DataChunkStart..], .. odd]);
    }

    [Fact]
    public void A_tag_in_front_is_passed_over() =>
        AssertReadsTone([.. "ID3"u8, 4, 0, 0, 0, 0, 1, 2, .. new byte[130], .. Tone.ToWav()]);

    [Fact]
    public void What_arecord_writes_into_a_pipe_is_read()
    {
        byte[] wav =
            ChildProcess.Run("sh", "-c", $"{Requires.Program("arecord")} -q -D null -f cd | head -c 4044").OutputBytes;

        using var file = AudioFile.Open(new Trickle(wav));

        Assert.Equal(
            (44_100, 2, 1000, null), (file.SampleRateHz, file.Channels, file.ReadAll().Length, file.Warning));
    }

    [Fact]
    public void Audio_is_handed_on_before_more_is_asked_for()
    {
        using var file = AudioFile.Open(new Trickle(Tone.ToWav()[..64], failureAtEnd: new TimeoutException()));

        Assert.Equal(10, file.Read(new float[1000]));
    }

    [Theory]
    [InlineData(22, 0, "not 0")]
    [InlineData(22, 0xFFFF, "not 65535")]
    [InlineData(26, 0xFFFF, "not 4294917760 Hz")]
    [InlineData(34, 0, "0 bits")]
    [InlineData(34, 0xFFFF, "65535 bits")]
    [InlineData(18, 0xFFFF, "ends before any audio")]
    [InlineData(16, 2, "too short")]
    public void An_absurd_header_is_refused_with_its_claim(int offset, int value, string cause)
    {
        byte[] wav = Tone.ToWav();
        BitConverter.GetBytes((ushort)value).CopyTo(wav, offset);

        Assert.Contains(cause, Assert.Throws<AudioSourceException>(() => AudioFile.Open(new Trickle(wav))).Message);
    }

    private static void AssertReadsTone(byte[] wav)
    {
        foreach (Stream stream in (Stream[])[new MemoryStream(wav), new Trickle(wav)])
        {
            using var file = AudioFile.Open(stream);
            Assert.Equal(Tone.ToPcm16(), file.ReadAll().ToPcm16());
            Assert.Null(file.Warning);
        }
    }
}
