using System.Numerics;

namespace StreamingPitch.Dsp;

/// <summary>The tables of an <see cref="SffCascade"/>, which any number of streams can share.</summary>
internal sealed class SffCascadeDesign
{
    /// <summary>The widest vector. A block starts anywhere within one.</summary>
    public const int Group = 16;

    /// <param name="sampleRateHz">The rate of the samples.</param>
    /// <param name="radius">Of each pole.</param>
    /// <param name="blockLength">An even number of samples, well under twice the number of bins.</param>
    public SffCascadeDesign(int sampleRateHz, double radius, int blockLength)
    {
        CornerHz = (float)((1 - radius) / radius * sampleRateHz / (2 * Math.PI));
        BlockLength = blockLength;
        WindowStride = (blockLength / 2) + (3 * Group);
        Windows = new float[2 * SffCascade.Stages * WindowStride];
        for (int n = 0; n < blockLength; n++)
        {
            Vector4 responses = Responses(radius, age: blockLength - 1 - n);
            for (int stage = 0; stage < SffCascade.Stages; stage++)
            {
                Windows[(((2 * stage) + (n % 2)) * WindowStride) + Group + (n / 2)] = responses[stage];
            }
        }

        Carries = Responses(radius, age: blockLength - 1) * (float)(radius / (1 - radius));
    }

    public float CornerHz { get; }

    public int BlockLength { get; }

    /// <summary>Each stage's rows of weights for the even and the odd samples, after a group of zeros.</summary>
    public float[] Windows { get; }

    public int WindowStride { get; }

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
