using System.Numerics;

namespace StreamingPitch.Dsp;

/// <summary>The tables of an <see cref="SffCascade"/>, which any number of streams can share.</summary>
internal sealed class SffCascadeDesign
{
    /// <param name="sampleRateHz">The rate of the samples.</param>
    /// <param name="binCount">A multiple of 32.</param>
    /// <param name="radius">Of each pole.</param>
    /// <param name="blockLength">An even number of samples.</param>
    public SffCascadeDesign(int sampleRateHz, int binCount, double radius, int blockLength)
    {
        BinCount = binCount;
        CornerHz = (float)((1 - radius) / radius * sampleRateHz / (2 * Math.PI));
        (int half, int centre) = (binCount / 2, blockLength / 2);
        RowStarts = new(Table.Of((centre / 2) + 1, row => row * half));
        int size = RowStarts.Values.Length * half;
        Waves = [new(size), new(size), new(size), new(size)];
        for (int distance = 0; distance <= centre; distance++)
        {
            (int part, int start) = (2 * (distance % 2), distance / 2 * half);
            for (int i = 0; i < half; i++)
            {
                (double sin, double cos) = Math.SinCos(Math.PI * (i + 1) * distance / binCount);
                (Waves[part].Span[start + i], Waves[part + 1].Span[start + i]) = ((float)cos, (float)sin);
            }
        }

        Span<float> turns = Turns = new(4 * binCount);
        for (int i = 0; i < binCount; i++)
        {
            double step = Math.PI * (i < half ? i + 1 : binCount - (i - half + 1)) / binCount;
            turns[i] = (float)Math.Cos(step * blockLength);
            turns[binCount + i] = (float)Math.Sin(step * blockLength);
            turns[(2 * binCount) + i] = (float)Math.Cos(step * (centre - 1));
            turns[(3 * binCount) + i] = (float)Math.Sin(step * (centre - 1));
        }

        Windows = new Vector4[blockLength];
        for (int n = 0; n < blockLength; n++)
        {
            Windows[n] = Responses(radius, age: blockLength - 1 - n);
        }

        Carries = Windows[0] * (float)(radius / (1 - radius));
    }

    public int BinCount { get; }

    public float CornerHz { get; }

    public Offsets RowStarts { get; }

    /// <summary>Cosines and sines of the even distances from the centre, then those of the odd ones.</summary>
    public AlignedFloats[] Waves { get; }

    /// <summary>
    /// Rows of cosine and sine: each bin's turn over a block, then from the block's centre to its end.
    /// </summary>
    public AlignedFloats Turns { get; }

    /// <summary>Each sample's weight in each stage.</summary>
    public Vector4[] Windows { get; }

    /// <summary>How much of the old state of the stage so many places back reaches a stage in one block.</summary>
    public Vector4 Carries { get; }

    // C(age + stage, stage) · r^age · (1 − r)^(stage + 1): every stage has unit gain on its bin.
    private static Vector4 Responses(double radius, int age)
    {
        double first = (1 - radius) * Math.Pow(radius, age);
        double second = first * (1 - radius) * (age + 1);
        double third = second * (1 - radius) * (age + 2) / 2;
        return new((float)first, (float)second, (float)third, (float)(third * (1 - radius) * (age + 3) / 3));
    }
}
