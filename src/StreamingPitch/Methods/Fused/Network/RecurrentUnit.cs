using System.Numerics;
using System.Runtime.CompilerServices;
using StreamingPitch.Dsp;

namespace StreamingPitch.Methods.Fused.Network;

/// <summary>A gated recurrent unit, with its layers in the order reset, update, new.</summary>
internal sealed class RecurrentUnit(DenseLayer[] fromInput, DenseLayer[] fromState)
{
    private readonly float[] _state = new float[Layer.Width];
    private readonly float[] _words = new float[2 * DenseKernel.Block];
    private float _unit;

    public ReadOnlySpan<float> State => _state;

    public RoundedInput RoundedState => new(_words, _unit);

    [MethodImpl(Simd.Kernel), SkipLocalsInit]
    public void Step(RoundedInput input)
    {
        Span<float> sums = Scratch.Align(stackalloc float[(6 * Layer.Width) + Scratch.Slack]);
        for (int gate = 0; gate < 3; gate++)
        {
            fromState[gate].Apply(RoundedState, sums[((3 + gate) * Layer.Width)..]);
            fromInput[gate].Apply(input, sums[(gate * Layer.Width)..]);
        }

        Span<Vector<float>> values = Simd.Vectors(_state);
        int count = values.Length;
        Span<Vector<float>> x = Simd.Vectors(sums), h = x[(3 * count)..];

        // In a loop of their own, the gates do not keep each other waiting.
        for (int i = 0; i < 2 * count; i++)
        {
            x[i] = FastMath.Sigmoid(x[i] + h[i]);
        }

        for (int i = 0; i < count; i++)
        {
            Vector<float> reset = x[i], update = x[count + i];
            Vector<float> fresh =
                (2 * FastMath.Sigmoid(2 * (x[(2 * count) + i] + (reset * h[(2 * count) + i])))) - Vector<float>.One;
            values[i] = Simd.FlushTiny(fresh + (update * (values[i] - fresh)));
        }

        Simd.Copy(_state, _words);
        _unit = DenseKernel.Round(_words, _state.Length).Unit;
    }

    public void Reset()
    {
        Array.Clear(_state);
        _unit = 0;
    }
}
