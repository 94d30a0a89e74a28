using System.Numerics;
using System.Runtime.CompilerServices;

namespace StreamingPitch.Dsp;

/// <summary>
/// The inverse Fourier transform of a magnitude spectrum at chosen periods: c(τ) = Σ v[k]·cos(2π·k·Δf·τ), with
/// bin 0 at half weight. Clenshaw's recurrence runs across the periods, so they need not be whole samples and
/// there is no table of cosines.
/// </summary>
internal sealed class RootCepstrum
{
    // Enough independent recurrences to hide the latency of a multiply-add.
    private const int Chains = 6;

    private readonly float[] _twoCosines;
    private readonly int _count;

    public RootCepstrum(double spacingHz, ReadOnlySpan<double> periodsSeconds)
    {
        _count = periodsSeconds.Length;
        int padded = Chains * Simd.Padded((_count + Chains - 1) / Chains);
        _twoCosines = new float[padded];
        for (int i = 0; i < _count; i++)
        {
            _twoCosines[i] = (float)(2 * Math.Cos(2 * Math.PI * spacingHz * periodsSeconds[i]));
        }
    }

    /// <summary>Writes one value for each period.</summary>
    [MethodImpl(Simd.Kernel), SkipLocalsInit]
    public void Transform(ReadOnlySpan<float> spectrum, Span<float> output)
    {
        Span<float> padded = stackalloc float[_twoCosines.Length];
        Span<Vector<float>> twoCosines = Simd.Vectors(_twoCosines);
        Span<Vector<float>> values = Simd.Vectors(padded);
        for (int i = 0; i < values.Length; i += Chains)
        {
            Vector<float> w0 = twoCosines[i], w1 = twoCosines[i + 1], w2 = twoCosines[i + 2];
            Vector<float> w3 = twoCosines[i + 3], w4 = twoCosines[i + 4], w5 = twoCosines[i + 5];
            Vector<float> a0 = default, a1 = default, a2 = default, a3 = default, a4 = default, a5 = default;
            Vector<float> b0 = default, b1 = default, b2 = default, b3 = default, b4 = default, b5 = default;

            // Two steps a turn, in which the last two values trade places without a move. An odd one out is a zero.
            for (int k = spectrum.Length & ~1; k > 0; k -= 2)
            {
                Vector<float> bin = new(k < spectrum.Length ? spectrum[k] : 0);
                b0 = Simd.MultiplyAdd(w0, a0, bin - b0);
                b1 = Simd.MultiplyAdd(w1, a1, bin - b1);
                b2 = Simd.MultiplyAdd(w2, a2, bin - b2);
                b3 = Simd.MultiplyAdd(w3, a3, bin - b3);
                b4 = Simd.MultiplyAdd(w4, a4, bin - b4);
                b5 = Simd.MultiplyAdd(w5, a5, bin - b5);
                bin = new(spectrum[k - 1]);
                a0 = Simd.MultiplyAdd(w0, b0, bin - a0);
                a1 = Simd.MultiplyAdd(w1, b1, bin - a1);
                a2 = Simd.MultiplyAdd(w2, b2, bin - a2);
                a3 = Simd.MultiplyAdd(w3, b3, bin - a3);
                a4 = Simd.MultiplyAdd(w4, b4, bin - a4);
                a5 = Simd.MultiplyAdd(w5, b5, bin - a5);
            }

            Vector<float> first = new(spectrum[0]);
            values[i] = (0.5f * (first + (w0 * a0))) - b0;
            values[i + 1] = (0.5f * (first + (w1 * a1))) - b1;
            values[i + 2] = (0.5f * (first + (w2 * a2))) - b2;
            values[i + 3] = (0.5f * (first + (w3 * a3))) - b3;
            values[i + 4] = (0.5f * (first + (w4 * a4))) - b4;
            values[i + 5] = (0.5f * (first + (w5 * a5))) - b5;
        }

        padded[.._count].CopyTo(output);
    }
}
