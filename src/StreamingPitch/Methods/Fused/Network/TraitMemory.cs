using System.Numerics;
using System.Runtime.CompilerServices;
using StreamingPitch.Dsp;

namespace StreamingPitch.Methods.Fused.Network;

/// <summary>
/// Averages of the pitch, level and timbre that the network has followed, over a moment, a note and many words. It
/// decides itself how much of each hop to admit, and so knows a fainter talker or a stray partial by the difference.
/// </summary>
internal sealed class TraitMemory
{
    public const int Memories = 3;

    private const int FeaturesPerMemory = 10;

    private readonly Vector4[] _sums = new Vector4[Memories];
    private readonly float[] _weights = new float[Memories];

    private static ReadOnlySpan<float> FastestRates => [0.6f, 0.08f, 0.01f];

    /// <summary>Writes how a candidate's traits differ from each average.</summary>
    [MethodImpl(Simd.Kernel)]
    public void Compare(Vector4 traits, Span<float> features)
    {
        for (int memory = 0; memory < Memories; memory++, features = features[FeaturesPerMemory..])
        {
            // An empty memory differs from nothing.
            float scale = 1 / (_weights[memory] + 0.01f);
            Vector4 difference =
                Vector4.ClampNative(((traits * _weights[memory]) - _sums[memory]) * scale, new(-3), new(3));
            difference.CopyTo(features);
            Vector4.Abs(difference).CopyTo(features[4..]);
            features[8] = _weights[memory] * scale;
            features[9] = 2 * features[8] / (1 + (36 * difference.X * difference.X));
        }
    }

    [MethodImpl(Simd.Kernel)]
    public void Admit(Vector4 traits, ReadOnlySpan<float> gates)
    {
        for (int memory = 0; memory < Memories; memory++)
        {
            float rate = FastestRates[memory] * gates[memory];
            _sums[memory] += (traits - _sums[memory]) * rate;
            _weights[memory] += (1 - _weights[memory]) * rate;
        }
    }

    public void Reset()
    {
        Array.Clear(_sums);
        Array.Clear(_weights);
    }
}
