using System.Numerics;
using System.Runtime.CompilerServices;
using StreamingPitch.Dsp;

namespace StreamingPitch.Methods.Fused.Evidence;

/// <summary>Follows the minimum of each smoothed envelope: it falls at once and rises by 9 dB a second.</summary>
internal sealed class NoiseFloor(int binCount)
{
    private const float Rise = 1.01f;
    private const float Smoothing = 0.1f;

    // The filters are still filling during the first hops, and a minimum taken then would be far too low.
    private const int SettlingHops = 12;

    private readonly float[] _smoothed = new float[binCount];
    private int _hops;

    public float[] Levels { get; } = new float[binCount];

    public void Prefetch()
    {
        Simd.Prefetch(_smoothed);
        Simd.Prefetch(Levels);
    }

    [MethodImpl(Simd.Kernel)]
    public void Update(Span<float> envelopes)
    {
        bool settling = _hops < SettlingHops;
        _hops += settling ? 1 : 0;
        float smoothing = settling ? Math.Min(1, 2f / _hops) : Smoothing;
        Span<Vector<float>> input = Simd.Vectors(envelopes), smoothed = Simd.Vectors(_smoothed),
            levels = Simd.Vectors(Levels);
        for (int i = 0; i < input.Length; i++)
        {
            smoothed[i] += (input[i] + new Vector<float>(Simd.Negligible) - smoothed[i]) * smoothing;

            // The second term lets the floor catch up within seconds with a noise that starts after near silence.
            Vector<float> risen = (levels[i] * Rise) + (smoothed[i] * 1e-4f);
            levels[i] = settling ? smoothed[i] : Vector.MinNative(risen, smoothed[i]);
        }
    }

    public void Reset()
    {
        Array.Clear(_smoothed);
        Array.Clear(Levels);
        _hops = 0;
    }
}
