using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace StreamingPitch.Dsp;

/// <summary>The sliding dot product behind every finite filter and dense correlation.</summary>
internal static class Fir
{
    /// <summary>output[n] = Σ taps[k]·signal[n + k]. The signal must reach as far as the last output needs.</summary>
    [MethodImpl(Simd.Kernel)]
    public static void Correlate(ReadOnlySpan<float> signal, ReadOnlySpan<float> taps, Span<float> output)
    {
        // The one bounds check for the loads below.
        ref float first = ref MemoryMarshal.GetReference(signal[..(output.Length + taps.Length - 1)]);
        int width = Vector<float>.Count;
        int n = 0;

        // Ten sums keep both multiply-add units busy, and make a hop on x64.
        for (; n + (10 * width) <= output.Length; n += 10 * width)
        {
            CorrelateTenVectors(ref Unsafe.Add(ref first, n), taps, Simd.Vectors(output.Slice(n, 10 * width)));
        }

        int whole = taps.Length / width * width;
        for (; n < output.Length; n++)
        {
            float sum = Simd.Dot(taps[..whole], signal[n..]);
            for (int k = whole; k < taps.Length; k++)
            {
                sum += taps[k] * signal[n + k];
            }

            output[n] = sum;
        }
    }

    [MethodImpl(Simd.Kernel)]
    private static void CorrelateTenVectors(ref float signal, ReadOnlySpan<float> taps, Span<Vector<float>> sums)
    {
        nuint width = (nuint)Vector<float>.Count;
        Vector<float> s0 = default, s1 = default, s2 = default, s3 = default, s4 = default;
        Vector<float> s5 = default, s6 = default, s7 = default, s8 = default, s9 = default;
        for (int k = 0; k < taps.Length; k++)
        {
            Vector<float> tap = new(taps[k]);
            ref float at = ref Unsafe.Add(ref signal, k);
            s0 = Simd.MultiplyAdd(tap, Vector.LoadUnsafe(ref at), s0);
            s1 = Simd.MultiplyAdd(tap, Vector.LoadUnsafe(ref at, width), s1);
            s2 = Simd.MultiplyAdd(tap, Vector.LoadUnsafe(ref at, 2 * width), s2);
            s3 = Simd.MultiplyAdd(tap, Vector.LoadUnsafe(ref at, 3 * width), s3);
            s4 = Simd.MultiplyAdd(tap, Vector.LoadUnsafe(ref at, 4 * width), s4);
            s5 = Simd.MultiplyAdd(tap, Vector.LoadUnsafe(ref at, 5 * width), s5);
            s6 = Simd.MultiplyAdd(tap, Vector.LoadUnsafe(ref at, 6 * width), s6);
            s7 = Simd.MultiplyAdd(tap, Vector.LoadUnsafe(ref at, 7 * width), s7);
            s8 = Simd.MultiplyAdd(tap, Vector.LoadUnsafe(ref at, 8 * width), s8);
            s9 = Simd.MultiplyAdd(tap, Vector.LoadUnsafe(ref at, 9 * width), s9);
        }

        (sums[0], sums[1], sums[2], sums[3], sums[4]) = (s0, s1, s2, s3, s4);
        (sums[5], sums[6], sums[7], sums[8], sums[9]) = (s5, s6, s7, s8, s9);
    }
}
