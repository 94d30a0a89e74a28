using StreamingPitch.Dsp;

namespace StreamingPitch.Tests.Dsp;

public sealed class ResamplerTests
{
    public static MatrixTheoryData<int, int> Rates =>
        new([8_000, 11_025, 16_000, 44_100, 47_999, 192_000], [8_000, 16_000]);

    [Theory]
    [MemberData(nameof(Rates))]
    public void A_tone_in_the_pass_band_comes_out_as_if_sampled_at_the_new_rate(int fromHz, int toHz)
    {
        foreach (double toneHz in (double[])[0, 60, 1000, 2700])
        {
            float[] output = Resample(Cosine(toneHz, fromHz, fromHz / 10), fromHz, toHz);

            output.AsSpan(40).AssertClose(Cosine(toneHz, toHz, output.Length).Skip(40).Select(x => (double)x), 2e-3);
        }
    }

    [Theory]
    [InlineData(16_000, 8_000)]
    [InlineData(44_100, 8_000)]
    [InlineData(47_999, 16_000)]
    [InlineData(192_000, 16_000)]
    public void What_would_alias_is_55_dB_down(int fromHz, int toHz)
    {
        for (double toneHz = (toHz / 2) + 800; toneHz < fromHz / 2; toneHz *= 1.07)
        {
            Assert.InRange(Resample(Cosine(toneHz, fromHz, fromHz / 20), fromHz, toHz)[40..].Max(Math.Abs), 0, 0.0018);
        }
    }

    [Theory]
    [InlineData(11_025, 16_000)]
    [InlineData(8_009, 8_000)]
    public void After_ten_minutes_the_count_and_the_phase_are_exact(int fromHz, int toHz)
    {
        var resampler = new Resampler(fromHz, toHz);
        float[] output = new float[resampler.MaxOutputLength];
        float[][] second = [.. Cosine(997, fromHz, fromHz).Chunk(Resampler.MaxBlockLength)];
        (long total, int written) = (0, 0);
        foreach (float[] block in Enumerable.Repeat(second, 600).SelectMany(blocks => blocks))
        {
            total += written = resampler.Process(block, output);
        }

        Assert.InRange((600L * toHz) - total, 0, Resampler.Delay.TotalSeconds * toHz);
        output.AsSpan(0, written).AssertClose(
            Enumerable.Range(0, written).Select(n => Math.Cos(Math.Tau * 997 * (total - written + n) / toHz)), 2e-3);
    }

    [Theory]
    [InlineData(48_000, 10_000)]
    [InlineData(16_000, 16_000)]
    [InlineData(8_000, 10_000)]
    [InlineData(44_100, 10_000)]
    public void Outputs_summed_together_are_the_very_same_as_those_summed_alone(int fromHz, int toHz)
    {
        float[] input = Signals.Noise(1, 0.3);
        float[] alone = Resample(input, fromHz, toHz, blockLength: 1);

        Assert.All([97, 111, 480, 512], length => Assert.Equal(alone, Resample(input, fromHz, toHz, length)));
    }

    private static float[] Cosine(double toneHz, int rateHz, int length) =>
        [.. Enumerable.Range(0, length).Select(n => (float)Math.Cos(Math.Tau * toneHz * n / rateHz))];

    private static float[] Resample(float[] input, int fromHz, int toHz, int blockLength = Resampler.MaxBlockLength)
    {
        var resampler = new Resampler(fromHz, toHz);
        float[] output = new float[resampler.MaxOutputLength];
        return [.. input.Chunk(blockLength).SelectMany(block => output[..resampler.Process(block, output)])];
    }
}
