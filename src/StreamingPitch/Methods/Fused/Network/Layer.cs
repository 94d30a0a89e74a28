using System.Numerics;
using System.Runtime.CompilerServices;
using StreamingPitch.Dsp;

namespace StreamingPitch.Methods.Fused.Network;

/// <summary>One layer's weights, laid out input by input and padded with zeros to the kernels' width.</summary>
internal sealed class Layer
{
    public const int Width = LayerKernel.Outputs;

    private static readonly int[] CandidatePlaces = [0, Width, 2 * Width, 3 * Width];

    private readonly AlignedFloats _matrix;
    private readonly float[] _bias = new float[Width];
    private readonly Offsets _inOrder;
    private readonly int _outputs;

    /// <param name="byOutput">The weights of each output in turn.</param>
    /// <param name="bias">One for each output.</param>
    public Layer(ReadOnlySpan<float> byOutput, ReadOnlySpan<float> bias)
    {
        (_matrix, _outputs) = (ByInput(byOutput, bias.Length, Width), bias.Length);
        _inOrder = new(Table.Of(byOutput.Length / bias.Length, input => input));
        bias.CopyTo(_bias);
    }

    /// <summary>A layer that shares another's matrix, and so its place in the cache.</summary>
    public Layer(Layer other, ReadOnlySpan<float> bias)
    {
        (_matrix, _inOrder, _outputs) = (other._matrix, other._inOrder, other._outputs);
        bias.CopyTo(_bias);
    }

    /// <summary>The weight from input i to output o is at i · <see cref="Width"/> + o.</summary>
    public ReadOnlySpan<float> Matrix => _matrix;

    /// <summary>Transposes, leaving room for <paramref name="width"/> outputs.</summary>
    [MethodImpl(Simd.Kernel)]
    public static AlignedFloats ByInput(ReadOnlySpan<float> byOutput, int outputs, int width)
    {
        int inputs = byOutput.Length / outputs;
        AlignedFloats matrix = new(inputs * width);
        for (int i = 0; i < byOutput.Length; i++)
        {
            matrix.Span[(i % inputs * width) + (i / inputs)] = byOutput[i];
        }

        return matrix;
    }

    /// <summary>value = max(value, 0), plus what skipped the layer, if anything did.</summary>
    [MethodImpl(Simd.Kernel)]
    public static void Rectify(Span<float> values, Span<float> skipped = default)
    {
        Span<Vector<float>> sums = Simd.Vectors(values), added = Simd.Vectors(skipped);
        for (int i = 0; i < sums.Length; i++)
        {
            sums[i] = Vector.MaxNative(sums[i], Vector<float>.Zero) + (i < added.Length ? added[i] : default);
        }
    }

    /// <summary>Starts the sums of one input, or of every candidate's, at the bias.</summary>
    [MethodImpl(Simd.Kernel)]
    public void Start(Span<float> sums)
    {
        // Too short to be worth a call to copy.
        Span<Vector<float>> bias = Simd.Vectors(_bias);
        for (int start = 0; start < sums.Length; start += Width)
        {
            Span<Vector<float>> target = Simd.Vectors(sums[start..])[..bias.Length];
            for (int i = 0; i < bias.Length; i++)
            {
                target[i] = bias[i];
            }
        }
    }

    [MethodImpl(Simd.Kernel)]
    public void Apply(ReadOnlySpan<float> input, Span<float> output)
    {
        Start(output[..Width]);
        DenseKernel.Accumulate(_matrix, input, output);
    }

    /// <summary>Adds the layer, without bias, to the sums of each candidate. Inputs lie one width apart.</summary>
    [MethodImpl(Simd.Kernel)]
    public void AddForEach(ReadOnlySpan<float> inputs, Span<float> sums) =>
        LayerKernel.Accumulate(_matrix, inputs, CandidatePlaces, _inOrder, sums, _outputs);

    [MethodImpl(Simd.Kernel)]
    public void ApplyToEach(ReadOnlySpan<float> inputs, Span<float> outputs)
    {
        Start(outputs);
        AddForEach(inputs, outputs);
    }
}
