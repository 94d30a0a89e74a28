using MathNet.Numerics;
using StreamingPitch.Dsp;

namespace StreamingPitch.Tests.Dsp;

public sealed class SmallKernelTests
{
    [Theory]
    [InlineData(1, 1)]
    [InlineData(31, 80)]
    [InlineData(3, 79)]
    [InlineData(200, 333)]
    public void The_sliding_dot_product_holds_at_any_lengths(int tapCount, int outputCount)
    {
        float[] signal = Signals.Noise(1, 0.1)[..(tapCount + outputCount - 1)];
        float[] taps = Signals.Noise(1, 0.1, seed: 2)[..tapCount], output = new float[outputCount];

        Fir.Correlate(signal, taps, output);

        output.AsSpan()
            .AssertClose(output.Select((_, n) => taps.Select((tap, k) => (double)tap * signal[n + k]).Sum()), 1e-5);
        Assert.Throws<ArgumentOutOfRangeException>(() => Fir.Correlate(signal.AsSpan(1), taps, output));
    }

    [Fact]
    public void The_windowed_sinc_is_that_of_MathNet()
    {
        for (double distance = -20; distance <= 20; distance += 0.125)
        {
            double window = SpecialFunctions.BesselI0(9 * Math.Sqrt(1 - (distance * distance / 400))) - 1;
            Assert.Equal(Trig.Sinc(0.4 * distance) * window, WindowedSinc.At(distance, 0.2, 20, beta: 9), 1e-10);
        }
    }

    [Theory]
    [InlineData(1.2f)]
    [InlineData(17.4f)]
    [InlineData(36.8f)]
    public void The_highest_peak_is_placed_between_samples(float at)
    {
        float[] values = [.. Enumerable.Range(0, 39).Select(i => Math.Max(9 - ((i - at) * (i - at)), i % 2))];

        (float position, float height) = Peaks.Highest(values, 1, 37);

        Assert.Equal(at, position, 1e-4);
        Assert.Equal(9, height, 1e-4);
    }

    [Fact]
    public void A_slope_has_no_peak() =>
        Assert.Equal((0, 0), Peaks.Highest([.. Enumerable.Range(0, 30).Select(i => (float)i)], 1, 28));

    [Theory]
    [InlineData(new float[] { 7 }, 7)]
    [InlineData(new float[] { 9, 1, 4, 1, 5 }, 4)]
    [InlineData(new float[] { 4, 3, 2, 1 }, 2.5)]
    public void The_median_is_the_middle(float[] values, float median) => Assert.Equal(median, Median.Of(values));

    [Fact]
    public void The_DC_blocker_turns_a_step_into_its_corners_decay()
    {
        float[] samples = [.. Enumerable.Repeat(1f, 800)];

        new DcBlocker(cornerHz: 10, 8000).Process(samples, samples);

        samples.AsSpan().AssertClose(samples.Select((_, n) => Math.Exp(-Math.Tau * 10 * n / 8000)), 1e-4);
    }
}
