using System.Numerics;
using MathNet.Numerics.IntegralTransforms;
using StreamingPitch.Dsp;

namespace StreamingPitch.Tests.Dsp;

/// <summary>The kernels against the equations of Pannala et al., written out plainly.</summary>
public sealed class SffKernelTests
{
    private const int RateHz = 8000;
    private const int Hop = 80;

    private static readonly float[] Sound = Signals.Tone(137, 0.15, RateHz).Plus(Signals.Noise(0.02, 0.15, RateHz));

    [Theory]
    [InlineData(10, 0.995)]
    [InlineData(17, 0.98)]
    public void The_bank_gives_the_envelopes_at_the_strongest_instant_of_each_frame(double spacingHz, double radius)
    {
        double[][] v = PlainEnvelopes(spacingHz, radius);
        var bank = new SffBank(RateHz, spacingHz, radius);
        for (int start = 0; start < Sound.Length; start += Hop)
        {
            int strongest = Enumerable.Range(start, Hop).MaxBy(n => v.Sum(envelope => envelope[n])); // eq. 7

            ReadOnlySpan<float> spectrum = bank.StrongestSpectrum(Sound.AsSpan(start, Hop), out int instant);

            Assert.Equal(strongest, start + instant);
            spectrum.AssertClose(v.Select(envelope => envelope[strongest]), 1e-4);
        }
    }

    [Fact]
    public void The_bank_falls_to_exact_zero_and_so_never_to_denormals()
    {
        var bank = new SffBank(RateHz, 10, 0.995);
        bank.StrongestSpectrum(Sound, out _);
        for (int hop = 0; hop < 110; hop++)
        {
            bank.StrongestSpectrum(new float[Hop], out _);
        }

        Assert.All(bank.StrongestSpectrum(new float[Hop], out _).ToArray(), value => Assert.Equal(0, value));
    }

    [Fact]
    public void The_root_cepstrum_is_the_inverse_DFT_of_the_envelopes()
    {
        // The transform does not halve the bin at half the rate, which holds nothing after the resampler.
        float[] spectrum = [.. PlainEnvelopes(10, 0.995).Select((envelope, k) => k == 400 ? 0 : (float)envelope[^1])];
        Complex[] both = [.. Enumerable.Range(0, 800).Select(k => new Complex(spectrum[Math.Min(k, 800 - k)], 0))];
        Fourier.Inverse(both, FourierOptions.NoScaling);
        int[] lags = [.. Enumerable.Range(20, 141)];
        float[] cepstrum = new float[lags.Length];
        new RootCepstrum(10, [.. lags.Select(lag => (double)lag / RateHz)]).Transform(spectrum, cepstrum);

        cepstrum.AssertClose(lags.Select(lag => both[lag].Real / 2), 1e-3);
    }

    [Fact]
    public void The_root_cepstrum_takes_periods_between_samples()
    {
        float[] spectrum = [.. Signals.Noise(1, 0.02).Select(Math.Abs)];
        double[] periods = [0.00251, 0.0073, 0.019999];
        float[] cepstrum = new float[periods.Length];
        new RootCepstrum(12.5, periods).Transform(spectrum, cepstrum);

        cepstrum.AssertClose(
            periods.Select(t => spectrum.Select((v, k) => v * Math.Cos(Math.Tau * k * 12.5 * t))
                .Sum() - (spectrum[0] / 2)),
            1e-3);
    }

    private static double[][] PlainEnvelopes(double spacingHz, double r) =>
    [
        .. Enumerable.Range(0, (int)(RateHz / 2 / spacingHz) + 1).Select(k =>
        {
            double shift = Math.PI - (Math.Tau * k * spacingHz / RateHz); // eqs. 5, 6
            Complex y = 0;
            return Sound.Select((x, n) =>
            {
                y = (-r * y) + (x * Complex.FromPolarCoordinates(1, shift * n)); // eqs. 1, 3
                return y.Magnitude; // eq. 4
            }).ToArray();
        }),
    ];
}
