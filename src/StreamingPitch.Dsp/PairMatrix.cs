using System.Runtime.InteropServices;

namespace StreamingPitch.Dsp;

/// <summary>
/// A layer's weights as 16-bit whole numbers, those of two inputs in each word. Each output has its own unit: the
/// finest with which no sum of inputs from 0 to <see cref="short.MaxValue"/> can overflow.
/// </summary>
internal sealed class PairMatrix
{
    private const int Outputs = LayerKernel.Outputs;

    /// <param name="pairCount">Half the number of inputs.</param>
    /// <param name="weightOf">The weight from an input to an output. Inputs 2i and 2i + 1 share a word.</param>
    public PairMatrix(int pairCount, Func<int, int, float> weightOf)
    {
        Words = new(pairCount * Outputs);
        Span<short> halves = MemoryMarshal.Cast<float, short>(Words.Span);
        float[] weights = new float[2 * pairCount];
        for (int output = 0; output < Outputs; output++)
        {
            (float rising, float falling, float largest) = (0, 0, 1e-20f);
            for (int input = 0; input < weights.Length; input++)
            {
                float weight = weights[input] = weightOf(input, output);
                (rising, falling) = (rising + Math.Max(weight, 0), falling - Math.Min(weight, 0));
                largest = Math.Max(largest, Math.Abs(weight));
            }

            // Rounding may add half a unit to each weight.
            Units[output] =
                Math.Max(largest / short.MaxValue, Math.Max(rising, falling) / (ushort.MaxValue - pairCount));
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
