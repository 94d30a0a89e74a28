using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using StreamingPitch.Dsp;

namespace StreamingPitch.Tests.Fused;

/// <summary>The kernels at each width of vector. A processor that lacks a width runs it in software.</summary>
public class WidthTests
{
    private const int Outputs = LayerKernel.Outputs;

    private static readonly float[] Source = Signals.Noise(1, 0.03), Weights = Signals.Noise(1, 0.03, seed: 2);
    private static readonly short[] Wholes = [.. Source.Select(value => (short)(8000 * Math.Abs(value)))];

    private delegate void Matrix(
        MatrixKernel kernel, ReadOnlySpan<float> source, int columns, Span<float> output, float least);

    private delegate void Layer(
        ReadOnlySpan<float> weights, ReadOnlySpan<float> source, ReadOnlySpan<int> places, Offsets offsets,
        Span<float> sums, ReadOnlySpan<float> bias, int wanted);

    private delegate void Pairs(
        PairMatrix weights, ReadOnlySpan<float> words, ReadOnlySpan<int> places, Offsets offsets, Span<float> sums);

    private delegate void Dense(PairMatrix weights, ReadOnlySpan<float> bias, RoundedInput input, Span<float> output);

    private delegate void Fourier(ReadOnlySpan<float> samples, Span<float> real, Span<float> imaginary);

    public static TheoryData<int> Bits => [128, 256, 512];

    [Theory]
    [MemberData(nameof(Bits))]
    public void The_matrix_kernel_sums_weighted_rows_and_refuses_a_row_out_of_bounds(int bits)
    {
        SourceRow[] rows = [new(0, 176), new(33, 176), new(101, 176)];
        Matrix multiply = KernelsOf(bits).Matrix;
        foreach ((int columns, float least) in new[] { (32, -9f), (37, -9), (64, 0), (128, -9), (176, 0) })
        {
            float[] output = new float[(8 * columns) + 16];
            multiply(new(Weights.AsSpan(0, 24), rows), Source, columns, output, least);

            for (int i = 0; i < output.Length; i++)
            {
                (int o, int column) = Math.DivRem(i, columns);
                float sum = rows.Select((row, input) => Weights[(o * 3) + input] * Source[row.Start + column]).Sum();
                Assert.Equal(o < 8 ? Math.Max(sum, least) : 0, output[i], 1e-5);
            }
        }

        Assert.Throws<ArgumentOutOfRangeException>(
            () => multiply(new(Weights.AsSpan(0, 8), [new(433, 48)]), Source, 48, new float[8 * 48], 0));
    }

    [Theory]
    [MemberData(nameof(Bits))]
    public void The_matrix_kernel_leaves_out_only_the_zeros_at_the_end_of_a_row(int bits)
    {
        const int Columns = 112;
        SourceRow[] rows = [new(0, 49), new(Columns, 0), new(2 * Columns, 97), new(3 * Columns, 48)];
        float[] source =
        [
            .. Source[..(4 * Columns)].Select((value, i) => i % Columns < rows[i / Columns].FilledColumns ? value : 0),
        ];
        float[] output = new float[4 * Columns];
        KernelsOf(bits).Matrix(new(Weights.AsSpan(0, 16), rows), source, Columns, output, -9);

        Assert.All(output, (sum, i) => Assert.Equal(rows.Select((row, input) =>
            Weights[(i / Columns * 4) + input] * source[row.Start + (i % Columns)]).Sum(), sum, 1e-5));
    }

    [Theory]
    [MemberData(nameof(Bits))]
    public void The_layer_kernel_adds_a_layer_at_each_place_and_refuses_a_place_out_of_bounds(int bits)
    {
        (int[] places, int[] offsets) = ([7, 0, 300, 41], [0, 5, 2, 99, 17]);
        float[] sums = [.. Enumerable.Repeat(1f, places.Length * Outputs)];
        Layer accumulate = KernelsOf(bits).Layer;
        accumulate(Weights, Source, places, new(offsets), sums, [], Outputs);

        Assert.All(sums, (sum, i) => Assert.Equal(1 + offsets.Select((offset, input) =>
            Weights[(input * Outputs) + (i % Outputs)] * Source[places[i / Outputs] + offset]).Sum(), sum, 1e-5));
        Assert.Throws<ArgumentOutOfRangeException>(
            () => accumulate(Weights, Source, [0, 0, 381, 0], new(offsets), sums, [], Outputs));

        float[] few = [.. Enumerable.Repeat(7f, sums.Length)];
        accumulate(Weights, Source, places, new(offsets), few, [.. Enumerable.Repeat(1f, Outputs)], 13);
        Assert.Equal(sums.Chunk(Outputs).Select(place => place[..13]), few.Chunk(Outputs).Select(place => place[..13]));
    }

    [Theory]
    [MemberData(nameof(Bits))]
    public void The_pair_kernel_adds_a_layer_at_each_place_and_refuses_a_place_out_of_bounds(int bits)
    {
        (int[] places, int[] offsets) = ([7, 0, 130, 41], [0, 5, 2, 99, 17]);
        float[] sums = [.. Enumerable.Repeat(1f, places.Length * Outputs)];
        PairMatrix weights = PairKernel.Pack(offsets.Length, (input, o) => Weights[(input * Outputs) + o] / 1e4f);
        Pairs accumulate = KernelsOf(bits).Pairs;
        accumulate(weights, WordsOf(Wholes), places, new(offsets), sums);

        Assert.All(sums, (sum, i) => Assert.Equal(1 + Enumerable.Range(0, 2 * offsets.Length).Sum(input =>
            Weights[(input * Outputs) + (i % Outputs)] / 1e4f
            * Wholes[(2 * (places[i / Outputs] + offsets[input / 2])) + (input % 2)]), sum, 5e-4));
        Assert.Throws<ArgumentOutOfRangeException>(
            () => accumulate(weights, WordsOf(Wholes), [0, 0, 141, 0], new(offsets), sums));
    }

    [Theory]
    [MemberData(nameof(Bits))]
    public void The_largest_inputs_do_not_overflow_the_pair_kernel(int bits)
    {
        const int Inputs = 60;
        float[] sums = new float[2 * Outputs];
        KernelsOf(bits).Pairs(PairKernel.Pack(Inputs / 2, (_, output) => output - 20f),
            WordsOf([short.MaxValue, short.MaxValue]), [0, 0], new(new int[Inputs / 2]), sums);

        Assert.All(sums, (sum, i) => Assert.Equal((i % Outputs) - 20, sum / Inputs / short.MaxValue, 0.02));
    }

    [Theory]
    [MemberData(nameof(Bits))]
    public void The_dense_kernel_gives_a_layer_to_four_digits(int bits)
    {
        float[] sums = ApplyOnce(KernelsOf(bits).Dense, Source[..9], (i, o) => Weights[(i * Outputs) + o]);

        Assert.All(sums, (sum, o) => Assert.Equal(
            Source[o] + Source[..9].Select((value, i) => Weights[(i * Outputs) + o] * value).Sum(), sum, 5e-4));
    }

    [Theory]
    [MemberData(nameof(Bits))]
    public void An_input_that_matches_its_weights_does_not_overflow_the_dense_kernel(int bits)
    {
        foreach (float[] input in new[] { Source[..300], [.. Enumerable.Repeat(1e4f, 300)], [-3, 0, 0], [0, 0] })
        {
            float[] sums = ApplyOnce(KernelsOf(bits).Dense, input, (i, o) => (o - 20) * input[i]);
            float squares = input.Sum(value => value * value);

            Assert.All(sums, (sum, o) => Assert.Equal((o - 20) * squares, sum - Source[o], 0.02 * squares));
        }
    }

    [Theory]
    [MemberData(nameof(Bits))]
    public void The_Fourier_transform_equals_its_sums(int bits)
    {
        const int Bins = RealFourier.Bins;
        float[] samples = Signals.Noise(1, 0.032), real = new float[Bins], imaginary = new float[Bins];
        KernelsOf(bits).Fourier(samples, real, imaginary);

        for (int bin = 0; bin < Bins; bin++)
        {
            Complex sum = Enumerable.Range(0, 2 * Bins).Aggregate(Complex.Zero, (partial, n) =>
                partial + Complex.FromPolarCoordinates(samples[(n % 2 * Bins) + (n / 2)], -Math.PI * bin * n / Bins));
            Assert.Equal(0, (sum - new Complex(real[bin], imaginary[bin])).Magnitude, 2e-5);
        }
    }

    // The precompiled tool changes its width in the middle of a stream.
    [Theory]
    [InlineData(128)]
    [InlineData(512)]
    public void Every_width_gives_the_very_same_numbers(int bits)
    {
        Assert.Equal(Results(KernelsOf(256)), Results(KernelsOf(bits)));

        static float[] Results(Kernels kernels)
        {
            float[] rows = new float[8 * 176], atPlaces = new float[4 * Outputs], bins = new float[512];
            kernels.Matrix(
                new(Weights.AsSpan(0, 24), [new(0, 176), new(33, 176), new(101, 176)]), Source, 176, rows, 0);
            kernels.Layer(Weights, Source, [7, 0, 300, 41], new([0, 5, 2, 99, 17]), atPlaces, [], Outputs);
            kernels.Pairs(PairKernel.Pack(2, (input, output) => Weights[input + output]), WordsOf(Wholes), [7, 0],
                new([0, 5]), atPlaces);
            kernels.Fourier([.. Source, .. Weights], bins.AsSpan(0, 256), bins.AsSpan(256));
            return [.. rows, .. atPlaces, .. bins, .. ApplyOnce(kernels.Dense, Source[..10], (i, o) => Weights[i + o])];
        }
    }

    [Fact]
    public void Every_width_gives_the_very_same_cepstrum()
    {
        float[] usual = Evidence<Lanes256, Vector256<float>>();

        Assert.Equal(usual, Evidence<Lanes128, Vector128<float>>());
        Assert.Equal(usual, Evidence<Lanes512, Vector512<float>>());
        Assert.All(usual, value => Assert.True(float.IsNormal(value)));

        static float[] Evidence<TLanes, TVector>()
            where TLanes : ILanes<TVector>
            where TVector : struct
        {
            float[] cepstrum = new float[96];
            new RootCepstrum(20, Table.Of(96, lag => lag / 5000.0)).Transform<TLanes, TVector>(Source, cepstrum);
            return cepstrum;
        }
    }

    [Theory]
    [InlineData(400, 12)]
    [InlineData(391, 5)]
    [InlineData(9, 1)]
    public void Every_width_gives_the_very_same_envelopes_and_probe_reading(int length, int harmonics)
    {
        float[] usual = Readings<Lanes256, Vector256<float>>();

        Assert.Equal(usual, Readings<Lanes128, Vector128<float>>());
        Assert.Equal(usual, Readings<Lanes512, Vector512<float>>());
        Assert.All(usual, value => Assert.True(float.IsNormal(value)));

        float[] Readings<TLanes, TVector>()
            where TLanes : ILanes<TVector>
            where TVector : struct
        {
            var cascade = new SffCascade(new SffCascadeDesign(8000, 0.982, 80));
            Array.ForEach([.. Source.Chunk(80)], block => cascade.Process<TLanes, TVector>(block));
            float[] envelopes = new float[64];
            cascade.Envelopes(stage: 3, envelopes);
            ProbeReading reading = new HarmonicProbe(8000).Read<TLanes, TVector>(
                Source.AsSpan(0, length), length / 2f, f0Hz: 3 * 8000f / length, glide: 1e-4f, periods: 3, harmonics);
            return [.. envelopes, reading.Offset, 1 + reading.Spread, reading.Harmonicity];
        }
    }

    private static ReadOnlySpan<float> WordsOf(ReadOnlySpan<short> wholes) => MemoryMarshal.Cast<short, float>(wholes);

    /// <summary>A layer whose bias is the start of <see cref="Source"/>.</summary>
    private static float[] ApplyOnce(Dense apply, float[] input, Func<int, int, float> weightOf)
    {
        float[] buffer = [.. input, .. Enumerable.Repeat(float.NaN, DenseKernel.Block)], output = new float[Outputs];
        apply(DenseKernel.Pack(input.Length, weightOf), Source, DenseKernel.Round(buffer, input.Length), output);
        return output;
    }

    private static Kernels KernelsOf(int bits) => bits switch
    {
        128 => KernelsOf<Lanes128, Vector128<float>>(),
        256 => KernelsOf<Lanes256, Vector256<float>>(),
        _ => KernelsOf<Lanes512, Vector512<float>>(),
    };

    private static Kernels KernelsOf<TLanes, TVector>()
        where TLanes : ILanes<TVector>
        where TVector : struct => new(
            (kernel, source, columns, sums, least) => kernel.Multiply<TLanes, TVector>(source, columns, sums, least),
            LayerKernel.Accumulate<TLanes, TVector>, PairKernel.Accumulate<TLanes, TVector>,
            DenseKernel.Apply<TLanes, TVector>, RealFourier.Transform<TLanes, TVector>);

    private sealed record Kernels(Matrix Matrix, Layer Layer, Pairs Pairs, Dense Dense, Fourier Fourier);
}
