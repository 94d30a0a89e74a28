using System.Numerics;
using System.Runtime.CompilerServices;
using StreamingPitch.Dsp;

namespace StreamingPitch.Methods.Fused.Network;

/// <summary>
/// A layer that is applied to each candidate. Its weights lie input by input, padded with zeros to the kernels' width.
/// </summary>
internal sealed class Layer
{
    public const int Width = LayerKernel.Outputs;

    private static readonly int[] CandidatePlaces = [0, Width, 2 * Width, 3 * Width];

    private readonly AlignedFloats _matrix;
    private readonly AlignedFloats _bias = new(Width);
    private readonly Offsets _inOrder;
    private readonly int _outputs;

    /// <param name="byOutput">The weights of each output in turn.</param>
    /// <param name="bias">One for each output.</param>
    /// <param name="firstInput">Those before it are left out.</param>
    public Layer(ReadOnlySpan<float> byOutput, ReadOnlySpan<float> bias, int firstInput = 0)
    {
        int inputs = byOutput.Length / bias.Length;
        (_matrix, _outputs) = (new((inputs - firstInput) * Width), bias.Length);
        _inOrder = new(Table.Of(inputs - firstInput, input => input));
        bias.CopyTo(_bias);
        for (int output = 0; output < _outputs; output++)
        {
            for (int input = firstInput; input < inputs; input++)
            {
                _matrix.Span[((input - firstInput) * Width) + output] = byOutput[(output * inputs) + input];
            }
        }
    }

    /// <summary>The weight from input i to output o is at i · <see cref="Width"/> + o.</summary>
    public ReadOnlySpan<float> Matrix => _matrix;

    public ReadOnlySpan<float> Bias => _bias;

    /// <summary>value = max(value, 0).</summary>
    [MethodImpl(Simd.Kernel)]
    public static void Rectify(Span<float> values)
    {
        foreach (ref Vector<float> value in Simd.Vectors(values))
        {
            value = Vector.MaxNative(value, Vector<float>.Zero);
        }
    }

    /// <summary>The same, plus what skipped the layer.</summary>
    [MethodImpl(Simd.Kernel)]
    public static void Rectify(Span<float> values, Span<float> skipped)
    {
        Span<Vector<float>> sums = Simd.Vectors(values), added = Simd.Vectors(skipped)[..sums.Length];
        for (int i = 0; i < sums.Length; i++)
        {
            sums[i] = Vector.MaxNative(sums[i], Vector<float>.Zero) + added[i];
        }
    }

    /// <summary>Adds the layer, without bias, to the sums of each candidate. Inputs lie one width apart.</summary>
    [MethodImpl(Simd.Kernel)]
    public void AddForEach(ReadOnlySpan<float> inputs, Span<float> sums) =>
        LayerKernel.Accumulate(_matrix, inputs, CandidatePlaces, _inOrder, sums, bias: default, _outputs);

    [MethodImpl(Simd.Kernel)]
    public void ApplyToEach(ReadOnlySpan<float> inputs, Span<float> outputs) =>
        LayerKernel.Accumulate(_matrix, inputs, CandidatePlaces, _inOrder, outputs, _bias, _outputs);
}
