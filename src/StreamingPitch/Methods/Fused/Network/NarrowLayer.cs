using System.Runtime.CompilerServices;
using StreamingPitch.Dsp;

namespace StreamingPitch.Methods.Fused.Network;

/// <summary>A layer of which so few outputs are needed that each is worked out alone.</summary>
/// <param name="byOutput">The weights of each output in turn.</param>
/// <param name="bias">One for each output.</param>
internal sealed class NarrowLayer(float[] byOutput, float[] bias)
{
    [MethodImpl(Simd.Kernel)]
    public float Output(int index, ReadOnlySpan<float> input) =>
        bias[index] + Simd.Dot(input, byOutput.AsSpan(index * input.Length));
}
