using System.Runtime.InteropServices;

namespace StreamingPitch.Dsp;

/// <summary>
/// A layer's weights as 16-bit whole numbers, those of two inputs in each word. Each output has its own unit.
/// </summary>
internal sealed class PairMatrix
{
    private const int Outputs = LayerKernel.Outputs;

    /// <param name="pairCount">Half the number of inputs.</param>
    /// <param name="weightOf">The weight from an input to an output. Inputs 2i and 2i + 1 share a word.</param>
    /// <param name="finestUnitOf">The least unit for an output's weights with which its sum cannot overflow.</param>
    public PairMatrix(int pairCount, Func<int, int, float> weightOf, Func<float[], float> finestUnitOf)
    {
        Words = new(pairCount * Outputs);
        Span<short> halves = MemoryMarshal.Cast<float, short>(Words.Span);
        float[] weights = new float[2 * pairCount];
        for (int output = 0; output < Outputs; output++)
        {
            float largest = 1e-10f;
            for (int input = 0; input < weights.Length; input++)
            {
                weights[input] = weightOf(input, output);
                largest = Simd.Max(largest, Math.Abs(weights[input]));
            }

            Units[output] = Math.Max(largest / short.MaxValue, finestUnitOf(weights));
            for (int input = 0; input < weights.Length; input++)
            {
                halves[(2 * ((input / 2 * Outputs) + output)) + (input % 2)] =
                    (short)MathF.Round(weights[input] / Units[output]);
            }
        }
    }

    /// <summary>Pair i's word for output o is at i · <see cref="LayerKernel.Outputs"/> + o.</summary>
    public AlignedFloats Words { get; }

    /// <summary>What a whole number is worth, for each output.</summary>
    public float[] Units { get; } = new float[Outputs];
}
