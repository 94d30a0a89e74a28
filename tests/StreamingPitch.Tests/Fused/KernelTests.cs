using System.Numerics;
using System.Runtime.Intrinsics;
using StreamingPitch.Dsp;
using StreamingPitch.Methods.Fused;
using StreamingPitch.Methods.Fused.Evidence;

namespace StreamingPitch.Tests.Fused;

/// <summary>The default method's kernels against their equations, written out plainly.</summary>
public class KernelTests
{
    private const double BinHz = 4000.0 / SffCascade.Bins;

    [Fact]
    public void The_cascade_equals_four_single_frequency_filters_in_series()
    {
        const double Radius = 0.982;
        var cascade = new SffCascade(new SffCascadeDesign(8000, Radius, 80));
        float[] sound = Signals.Tone(173, 0.2, 8000).Plus(Signals.Noise(0.05, 0.2, 8000));
        Array.ForEach([.. sound.Chunk(80)], block => cascade.Process(block));

        float[] envelopes = new float[SffCascade.Bins];
        for (int bin = 1; bin < envelopes.Length; bin += 3)
        {
            Complex pole = Complex.FromPolarCoordinates(Radius, 2 * Math.PI * bin * BinHz / 8000);
            var stages = new Complex[SffCascade.Stages];
            foreach (float sample in sound)
            {
                for (int stage = 0; stage < stages.Length; stage++)
                {
                    stages[stage] = (pole * stages[stage]) + ((1 - Radius) * (stage == 0 ? sample : stages[stage - 1]));
                }
            }

            for (int stage = 0; stage < stages.Length; stage++)
            {
                cascade.Envelopes(stage, envelopes);
                Assert.Equal(stages[stage].Magnitude, envelopes[bin], 1e-6);
            }
        }
    }

    [Fact]
    public void The_bins_around_a_tone_all_hear_its_frequency()
    {
        var cascade = new SffCascade(new SffCascadeDesign(8000, 0.982, 80));
        Array.ForEach([.. Signals.Voice(_ => 1003, 0.3, 8000, harmonic: k => k == 1 ? 1 : 0).Chunk(80)],
            block => cascade.Process(block));
        float[] offsetsHz = new float[SffCascade.Bins];
        cascade.EnvelopesAndOffsetsHz(new float[SffCascade.Bins], offsetsHz);

        Assert.All(Enumerable.Range(61, 7), bin => Assert.Equal(1003, (bin * BinHz) + offsetsHz[bin], 0.1));
    }

    [Fact]
    public void The_leaky_correlator_equals_its_sums()
    {
        const int Channels = 3, Length = 400;
        float[] samples = Signals.Noise(1, 1)[..(Channels * Length)];
        var correlator = new LeakyCorrelator(Channels, blockLength: 40, maxLag: 100, timeConstantSamples: 60);
        float[] result = new float[correlator.LongestLag + 1], padding = new float[Simd.Padded(Channels) - Channels];
        foreach (float[] block in samples.Chunk(40 * Channels))
        {
            correlator.Process([.. block.Chunk(Channels).SelectMany(sample => sample.Concat(padding))], result);
        }

        double Sum(int lagA, int lagB) =>
            Enumerable.Range(0, samples.Length).Where(i => (i / Channels) >= Math.Max(lagA, lagB)).Sum(i =>
            Math.Exp(-(Length - 1 - (i / Channels)) / 60.0) * samples[i - (lagA * Channels)]
                * samples[i - (lagB * Channels)]);
        for (int lag = 0; lag <= 100; lag++)
        {
            Assert.Equal(Sum(0, lag) / Math.Sqrt(Sum(0, 0) * Sum(lag, lag)), result[correlator.LongestLag - lag], 1e-4);
        }
    }

    [Fact]
    public void Fast_functions_keep_their_stated_accuracy()
    {
        for (float x = -25; x < 25; x += 0.0137f)
        {
            FastMath.SinCosOfTurns<Lanes128, Vector128<float>>(Vector128.Create(x), out var sin, out var cos);
            Assert.Equal(Math.Sin(2 * Math.PI * x), sin[0], 1e-5);
            Assert.Equal(Math.Cos(2 * Math.PI * x), cos[0], 1e-5);
            Assert.Equal(1, FastMath.Exp(new Vector<float>(x))[0] / Math.Exp(x), 1e-5);
            Assert.Equal(x, FastMath.Log(new Vector<float>(MathF.Exp(x)))[0], 1e-5);
        }
    }

    [Fact]
    public void The_first_of_equal_maxima_is_found_wherever_it_lies()
    {
        for (int place = 0; place < 48; place++)
        {
            float[] values = Signals.Noise(0.1, 0.003);
            values[place] = values[Math.Min(place + 9, 47)] = 5;

            Assert.Equal(place, FastMath.IndexOfMax(Simd.Vectors(values)));
        }
    }

    [Theory]
    [InlineData(1, 43)]
    [InlineData(40, 8)]
    [InlineData(5, 3)]
    public void A_copy_may_move_values_down_their_own_buffer(int from, int count)
    {
        float[] values = Signals.Noise(1, 0.003), expected = [.. values[from..(from + count)], .. values[count..]];
        Simd.Copy(values.AsSpan(from, count), values);

        Assert.Equal(expected, values);
    }

    [Fact]
    public void Shuffles_sum_reverse_and_transpose_as_plain_loops_do()
    {
        const int Side = Shuffles.SquareSide;
        float[] square = Signals.Noise(1, 0.016), transposed = new float[square.Length];
        float[][] rows = [.. square.Chunk(Vector<float>.Count).Take(4)];
        Vector<float>[] vectors = [.. rows.Select(row => new Vector<float>(row))];
        Vector128<float> sums = Shuffles.SumEach(vectors[0], vectors[1], vectors[2], vectors[3]);
        Shuffles.TransposeSquare(square, transposed);

        Assert.All(transposed, (value, i) => Assert.Equal(square[(i % Side * Side) + (i / Side)], value));
        Assert.All(rows, (row, i) =>
        {
            Assert.Equal(row.Sum(), sums[i], 1e-5);
            Assert.Equal(sums[i], Shuffles.Sum(vectors[i]));
            Assert.Equal(row.Max(), Shuffles.Max(vectors[i]));
            Assert.Equal(new Vector<float>([.. Enumerable.Reverse(row)]), Shuffles.Reverse(vectors[i]));
        });
    }

    [Fact]
    public void The_grid_takes_a_ramp_at_its_narrow_bins_centres()
    {
        float[] row = new float[PitchGrid.Bins];
        SffBins.Sampler.Sample([.. Enumerable.Range(0, SffBins.Used).Select(i => i * SffBins.SpacingHz)], row);

        Assert.All(row[..100], (value, bin) => Assert.Equal(PitchGrid.ToHz(bin), value, 1e-3));
    }

    [Fact]
    public void A_lone_peak_among_the_wide_bins_lands_whole_in_its_own_and_in_no_other()
    {
        for (int peak = 64; PitchGrid.ToBin(peak * SffBins.SpacingHz) < PitchGrid.Bins - 0.5; peak++)
        {
            float[] curve = new float[SffBins.Used], row = new float[PitchGrid.Bins], expected = [.. row];
            curve[peak] = expected[(int)Math.Round(PitchGrid.ToBin(peak * SffBins.SpacingHz))] = 1;
            SffBins.Sampler.Sample(curve, row);

            Assert.Equal(expected, row);
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(4)]
    [InlineData(-4)]
    public void The_probe_finds_the_pitch_from_a_near_guess_and_warping_keeps_a_glide_harmonic(double octavesPerSecond)
    {
        float[] voice = Signals.Voice(time => 200 * Math.Pow(2, octavesPerSecond * (time - 0.03)), 0.06, 8000);
        float glide = (float)(octavesPerSecond * Math.Log(2) / 8000);
        var probe = new HarmonicProbe(8000);
        ProbeReading reading = probe.Read(voice, centre: 240, f0Hz: 199, glide, periods: 10, harmonics: 12);

        Assert.Equal(1, 199 * reading.Offset, 0.1);
        Assert.InRange(reading.Harmonicity, 0.9, 1.01);
        if (glide != 0)
        {
            Assert.True(probe.Read(voice, 240, 199, glide: 0, 10, 12).Harmonicity < reading.Harmonicity - 0.05);
        }
    }
}
