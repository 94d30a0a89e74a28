using System.Runtime.CompilerServices;
using StreamingPitch.Dsp;

namespace StreamingPitch.Methods.Fused.Network;

/// <summary>A layer that is applied once a hop, padded with zeros to the kernels' width.</summary>
internal sealed class DenseLayer
{
    private readonly PairMatrix _matrix;
    private readonly float[] _bias = new float[Layer.Width];

    /// <param name="byOutput">The weights of each output in turn.</param>
    /// <param name="bias">One for each output.</param>
    public DenseLayer(float[] byOutput, float[] bias)
    {
        int inputs = byOutput.Length / bias.Length;
        _matrix = DenseKernel.Pack(
            inputs, (input, output) => output < bias.Length ? byOutput[(output * inputs) + input] : 0);
        bias.CopyTo(_bias, 0);
    }

    /// <summary>A layer that shares another's matrix, and so its place in the cache.</summary>
    public DenseLayer(DenseLayer other, float[] bias)
    {
        _matrix = other._matrix;
        bias.CopyTo(_bias, 0);
    }

    [MethodImpl(Simd.Kernel)]
    public void Apply(RoundedInput input, Span<float> output) => DenseKernel.Apply(_matrix, _bias, input, output);
}
