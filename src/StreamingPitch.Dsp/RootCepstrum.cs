using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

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
        if (padded.Length % (Chains * Lanes512.Count) == 0 && Lanes512.IsWorthUsing())
        {
            Transform<Lanes512, Vector512<float>>(spectrum, padded);
        }
        else if (Lanes256.IsSupported)
        {
            Transform<Lanes256, Vector256<float>>(spectrum, padded);
        }
        else
        {
            Transform<Lanes128, Vector128<float>>(spectrum, padded);
        }

        padded[.._count].CopyTo(output);
    }

    /// <summary>The same at one width, for as many periods as fill whole passes.</summary>
    [MethodImpl(Simd.Kernel)]
    public void Transform<TLanes, TVector>(ReadOnlySpan<float> spectrum, Span<float> values)
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        int lanes = TLanes.Count;
        for (int i = 0; i < values.Length; i += Chains * lanes)
        {
            ref float twoCosines = ref _twoCosines.AsSpan(i, Chains * lanes)[0];
            ref float target = ref values.Slice(i, Chains * lanes)[0];
            TVector w0 = TLanes.Load(ref twoCosines, 0), w1 = TLanes.Load(ref twoCosines, lanes);
            TVector w2 = TLanes.Load(ref twoCosines, 2 * lanes), w3 = TLanes.Load(ref twoCosines, 3 * lanes);
            TVector w4 = TLanes.Load(ref twoCosines, 4 * lanes), w5 = TLanes.Load(ref twoCosines, 5 * lanes);
            TVector a0 = default, a1 = default, a2 = default, a3 = default, a4 = default, a5 = default;
            TVector b0 = default, b1 = default, b2 = default, b3 = default, b4 = default, b5 = default;

            // Two steps a turn, in which the last two values trade places without a move. An odd one out is a zero.
            for (int k = spectrum.Length & ~1; k > 0; k -= 2)
            {
                TVector bin = TLanes.Broadcast(k < spectrum.Length ? spectrum[k] : 0);
                b0 = TLanes.MultiplyAdd(w0, a0, TLanes.Subtract(bin, b0));
                b1 = TLanes.MultiplyAdd(w1, a1, TLanes.Subtract(bin, b1));
                b2 = TLanes.MultiplyAdd(w2, a2, TLanes.Subtract(bin, b2));
                b3 = TLanes.MultiplyAdd(w3, a3, TLanes.Subtract(bin, b3));
                b4 = TLanes.MultiplyAdd(w4, a4, TLanes.Subtract(bin, b4));
                b5 = TLanes.MultiplyAdd(w5, a5, TLanes.Subtract(bin, b5));
                bin = TLanes.Broadcast(spectrum[k - 1]);
                a0 = TLanes.MultiplyAdd(w0, b0, TLanes.Subtract(bin, a0));
                a1 = TLanes.MultiplyAdd(w1, b1, TLanes.Subtract(bin, a1));
                a2 = TLanes.MultiplyAdd(w2, b2, TLanes.Subtract(bin, a2));
                a3 = TLanes.MultiplyAdd(w3, b3, TLanes.Subtract(bin, a3));
                a4 = TLanes.MultiplyAdd(w4, b4, TLanes.Subtract(bin, a4));
                a5 = TLanes.MultiplyAdd(w5, b5, TLanes.Subtract(bin, a5));
            }

            TVector first = TLanes.Broadcast(spectrum[0]);
            TLanes.Store(LastStep(first, w0, a0, b0), ref target, 0);
            TLanes.Store(LastStep(first, w1, a1, b1), ref target, lanes);
            TLanes.Store(LastStep(first, w2, a2, b2), ref target, 2 * lanes);
            TLanes.Store(LastStep(first, w3, a3, b3), ref target, 3 * lanes);
            TLanes.Store(LastStep(first, w4, a4, b4), ref target, 4 * lanes);
            TLanes.Store(LastStep(first, w5, a5, b5), ref target, 5 * lanes);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static TVector LastStep(TVector first, TVector w, TVector a, TVector b) =>
            TLanes.MultiplyAdd(TLanes.Broadcast(0.5f), TLanes.MultiplyAdd(w, a, first), TLanes.Subtract(default, b));
    }
}
