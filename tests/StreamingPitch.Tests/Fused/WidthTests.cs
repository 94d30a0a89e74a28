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
        ReadOnlySpan<float> weights, ReadOnlySpan<float> source, Offsets rowStarts, int columns,
        Span<float> output, int outputStride, float least);

    private delegate void Layer(
        ReadOnlySpan<float> weights, ReadOnlySpan<float> source, ReadOnlySpan<int> places, Offsets offsets,
        Span<float> sums, int wanted);

    private delegate void Pairs(
        PairMatrix weights, ReadOnlySpan<float> words, ReadOnlySpan<int> places, Offsets offsets, Span<float> sums);

    private delegate void Dense(ReadOnlySpan<float> weights, ReadOnlySpan<float> input, Span<float> sums);

    public static TheoryData<int> Bits => [128, 256, 512];

    [Theory]
    [MemberData(nameof(Bits))]
    public void The_matrix_kernel_sums_weighted_rows_and_refuses_a_row_out_of_bounds(int bits)
    {
        const int Stride = 180;
        int[] starts = [0, 33, 101];
        Matrix multiply = KernelsOf(bits).Matrix;
        foreach ((int columns, float least) in new[] { (32, -9f), (37, -9), (64, 0), (128, -9), (176, 0) })
        {
            float[] output = new float[8 * Stride];
            multiply(Weights.AsSpan(0, 24), Source, new(starts), columns, output, Stride, least);

            for (int i = 0; i < output.Length; i++)
            {
                (int row, int column) = Math.DivRem(i, Stride);
                float sum = starts.Select((start, input) => Weights[(input * 8) + row] * Source[start + column]).Sum();
                Assert.Equal(column < columns ? Math.Max(sum, least) : 0, output[i], 1e-5);
            }
        }

        Assert.Throws<ArgumentOutOfRangeException>(
            () => multiply(Weights.AsSpan(0, 24), Source, new([0, 33, 433]), 48, new float[8 * Stride], Stride, 0));
    }

    [Theory]
    [MemberData(nameof(Bits))]
    public void The_layer_kernel_adds_a_layer_at_each_place_and_refuses_a_place_out_of_bounds(int bits)
    {
        (int[] places, int[] offsets) = ([7, 0, 300, 41], [0, 5, 2, 99, 17]);
        float[] sums = [.. Enumerable.Repeat(1f, places.Length * Outputs)];
        Layer accumulate = KernelsOf(bits).Layer;
        accumulate(Weights, Source, places, new(offsets), sums, Outputs);

        Assert.All(sums, (sum, i) => Assert.Equal(1 + offsets.Select((offset, input) =>
            Weights[(input * Outputs) + (i % Outputs)] * Source[places[i / Outputs] + offset]).Sum(), sum, 1e-5));
        Assert.Throws<ArgumentOutOfRangeException>(
            () => accumulate(Weights, Source, [0, 0, 381, 0], new(offsets), sums, Outputs));

        float[] few = [.. Enumerable.Repeat(1f, sums.Length)];
        accumulate(Weights, Source, places, new(offsets), few, 13);
        Assert.Equal(sums.Chunk(Outputs).Select(place => place[..13]), few.Chunk(Outputs).Select(place => place[..13]));
    }

    [Theory]
    [MemberData(nameof(Bits))]
    public void The_pair_kernel_adds_a_layer_at_each_place_and_refuses_a_place_out_of_bounds(int bits)
    {
        (int[] places, int[] offsets) = ([7, 0, 130, 41], [0, 5, 2, 99, 17]);
        float[] sums = [.. Enumerable.Repeat(1f, places.Length * Outputs)];
        var weights = new PairMatrix(offsets.Length, (input, output) => Weights[(input * Outputs) + output] / 1e4f);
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
        KernelsOf(bits).Pairs(new(Inputs / 2, (_, output) => output - 20f), WordsOf([short.MaxValue, short.MaxValue]),
            [0, 0], new(new int[Inputs / 2]), sums);

        Assert.All(sums, (sum, i) => Assert.Equal((i % Outputs) - 20, sum / Inputs / short.MaxValue, 0.02));
    }

    [Theory]
    [MemberData(nameof(Bits))]
    public void The_dense_kernel_adds_a_layer(int bits)
    {
        float[] sums = [.. Enumerable.Repeat(1f, Outputs)];
        KernelsOf(bits).Dense(Weights, Source.AsSpan(0, 10), sums);

        Assert.All(sums, (sum, o) =>
            Assert.Equal(1 + Source[..10].Select((value, i) => Weights[(i * Outputs) + o] * value).Sum(), sum, 1e-5));
    }

    // The precompiled tool changes its width in the middle of a stream.
    [Theory]
    [InlineData(128)]
    [InlineData(512)]
    public void Every_width_gives_the_very_same_numbers(int bits)
    {
        Assert.Equal(Results(KernelsOf(256)), Results(KernelsOf(bits)));

        static float[] Results((Matrix Multiply, Layer AtPlaces, Pairs InPairs, Dense Once) kernels)
        {
            float[] rows = new float[8 * 176], atPlaces = new float[4 * Outputs], once = new float[Outputs];
            kernels.Multiply(Weights.AsSpan(0, 24), Source, new([0, 33, 101]), 176, rows, 176, 0);
            kernels.AtPlaces(Weights, Source, [7, 0, 300, 41], new([0, 5, 2, 99, 17]), atPlaces, Outputs);
            kernels.InPairs(new(2, (input, output) => Weights[input + output]), WordsOf(Wholes), [7, 0], new([0, 5]),
                atPlaces);
            kernels.Once(Weights, Source.AsSpan(0, 10), once);
            return [.. rows, .. atPlaces, .. once];
        }
    }

    [Fact]
    public void Every_width_gives_the_very_same_cepstrum_and_correlogram()
    {
        float[] usual = Evidence<Lanes256, Vector256<float>>();

        Assert.Equal(usual, Evidence<Lanes128, Vector128<float>>());
        Assert.Equal(usual, Evidence<Lanes512, Vector512<float>>());
        Assert.Equal(1, usual[^1], 1e-5);

        static float[] Evidence<TLanes, TVector>()
            where TLanes : ILanes<TVector>
            where TVector : struct
        {
            float[] cepstrum = new float[96];
            new RootCepstrum(20, Table.Of(96, lag => lag / 5000.0)).Transform<TLanes, TVector>(Source, cepstrum);
            var correlator = new LeakyCorrelator(channels: 2, blockLength: 120, maxLag: 79, timeConstantSamples: 60);
            return [.. cepstrum, .. correlator.Process<TLanes, TVector>(Source, step: 2)];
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
            var cascade = new SffCascade(new SffCascadeDesign(8000, 64, 0.982, 80));
            Array.ForEach([.. Source.Chunk(80)], block => cascade.Process<TLanes, TVector>(block));
            float[] envelopes = new float[64];
            cascade.Envelopes(stage: 3, envelopes);
            ProbeReading reading = new HarmonicProbe(8000).Read<TLanes, TVector>(
                Source.AsSpan(0, length), length / 2f, f0Hz: 3 * 8000f / length, glide: 1e-4f, periods: 3, harmonics);
            return [.. envelopes, reading.Offset, 1 + reading.Spread, reading.Harmonicity];
        }
    }

    private static ReadOnlySpan<float> WordsOf(ReadOnlySpan<short> wholes) => MemoryMarshal.Cast<short, float>(wholes);

    private static (Matrix Matrix, Layer Layer, Pairs Pairs, Dense Dense) KernelsOf(int bits) => bits switch
    {
        128 => KernelsOf<Lanes128, Vector128<float>>(),
        256 => KernelsOf<Lanes256, Vector256<float>>(),
        _ => KernelsOf<Lanes512, Vector512<float>>(),
    };

    private static (Matrix, Layer, Pairs, Dense) KernelsOf<TLanes, TVector>()
        where TLanes : ILanes<TVector>
        where TVector : struct =>
        (MatrixKernel.Multiply<TLanes, TVector>, LayerKernel.Accumulate<TLanes, TVector>,
            PairKernel.Accumulate<TLanes, TVector>, DenseKernel.Accumulate<TLanes, TVector>);
}
