using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace StreamingPitch.Dsp;

/// <summary>
/// A layer of a network, applied once: sums[o] += Σ weights[i][o] · input[i], for <see cref="LayerKernel.Outputs"/>
/// outputs and an even number of inputs.
/// </summary>
internal static class DenseKernel
{
    private const int Outputs = LayerKernel.Outputs;

    public static void Accumulate(ReadOnlySpan<float> weights, ReadOnlySpan<float> input, Span<float> sums)
    {
        if (Lanes512.IsWorthUsing())
        {
            Accumulate<Lanes512, Vector512<float>>(weights, input, sums);
        }
        else if (Lanes256.IsSupported)
        {
            Accumulate<Lanes256, Vector256<float>>(weights, input, sums);
        }
        else
        {
            Accumulate<Lanes128, Vector128<float>>(weights, input, sums);
        }
    }

    [MethodImpl(Simd.Kernel)]
    public static void Accumulate<TLanes, TVector>(
        ReadOnlySpan<float> weights, ReadOnlySpan<float> input, Span<float> sums)
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(input.Length % 2, 0);
        ref float weight = ref MemoryMarshal.GetReference(weights[..(input.Length * Outputs)]);
        ref float sum = ref MemoryMarshal.GetReference(sums[..Outputs]);
        ref float first = ref MemoryMarshal.GetReference(input);
        for (nint o = 0; o < Outputs; o += 3 * TLanes.Count)
        {
            // Even and odd inputs have their own sums, so that one multiply-add need not wait for the last.
            TVector a = TLanes.Load(ref sum, o), b = TLanes.Load(ref sum, o + TLanes.Count);
            TVector c = TLanes.Load(ref sum, o + (2 * TLanes.Count)), d = default, e = default, f = default;
            for (nint i = 0, at = o; i < input.Length; i += 2, at += 2 * Outputs)
            {
                TVector even = TLanes.Broadcast(Unsafe.Add(ref first, i));
                TVector odd = TLanes.Broadcast(Unsafe.Add(ref first, i + 1));
                a = TLanes.MultiplyAdd(even, TLanes.Load(ref weight, at), a);
                b = TLanes.MultiplyAdd(even, TLanes.Load(ref weight, at + TLanes.Count), b);
                c = TLanes.MultiplyAdd(even, TLanes.Load(ref weight, at + (2 * TLanes.Count)), c);
                d = TLanes.MultiplyAdd(odd, TLanes.Load(ref weight, at + Outputs), d);
                e = TLanes.MultiplyAdd(odd, TLanes.Load(ref weight, at + Outputs + TLanes.Count), e);
                f = TLanes.MultiplyAdd(odd, TLanes.Load(ref weight, at + Outputs + (2 * TLanes.Count)), f);
            }

            TVector one = TLanes.Broadcast(1);
            TLanes.Store(TLanes.MultiplyAdd(d, one, a), ref sum, o);
            TLanes.Store(TLanes.MultiplyAdd(e, one, b), ref sum, o + TLanes.Count);
            TLanes.Store(TLanes.MultiplyAdd(f, one, c), ref sum, o + (2 * TLanes.Count));
        }
    }
}
