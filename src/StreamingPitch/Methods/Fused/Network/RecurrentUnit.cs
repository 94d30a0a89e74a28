using System.Numerics;
using System.Runtime.CompilerServices;
using StreamingPitch.Dsp;

namespace StreamingPitch.Methods.Fused.Network;

/// <summary>A gated recurrent unit, with its layers in the order reset, update, new.</summary>
internal sealed class RecurrentUnit(Layer[] fromInput, Layer[] fromState)
{
    private readonly float[] _state = new float[Layer.Width];

    public ReadOnlySpan<float> State => _state;

    [MethodImpl(Simd.Kernel), SkipLocalsInit]
    public void Step(ReadOnlySpan<float> input)
    {
        Span<float> sums = Scratch.Align(stackalloc float[(6 * Layer.Width) + Scratch.Slack]);
        for (int gate = 0; gate < 3; gate++)
        {
            fromInput[gate].Apply(input, sums[(gate * Layer.Width)..]);
            fromState[gate].Apply(_state, sums[((3 + gate) * Layer.Width)..]);
        }

        Span<Vector<float>> values = Simd.Vectors(_state);
        int count = values.Length;
        Span<Vector<float>> x = Simd.Vectors(sums), h = x[(3 * count)..];
        for (int i = 0; i < count; i++)
        {
            Vector<float> reset = FastMath.Sigmoid(x[i] + h[i]);
            Vector<float> update = FastMath.Sigmoid(x[count + i] + h[count + i]);
            Vector<float> fresh =
                (2 * FastMath.Sigmoid(2 * (x[(2 * count) + i] + (reset * h[(2 * count) + i])))) - Vector<float>.One;
            values[i] = Simd.FlushTiny(fresh + (update * (values[i] - fresh)));
        }
    }

    public void Reset() => Array.Clear(_state);
}
