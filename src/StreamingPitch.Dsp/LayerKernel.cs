using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace StreamingPitch.Dsp;

/// <summary>
/// A layer of a network, applied at four places of a buffer at once so that each weight is loaded once:
/// sums[p][o] += Σ weights[i][o] · source[places[p] + offsets[i]].
/// </summary>
internal static class LayerKernel
{
    public const int Places = 4;

    /// <summary>Three of the widest vectors, which with four places fills the registers.</summary>
    public const int Outputs = 48;

    /// <summary>
    /// With a <c>bias</c>, the sums start anew from it. Those past the first <c>wanted</c> outputs of each place may be
    /// left as they were.
    /// </summary>
    public static void Accumulate(
        ReadOnlySpan<float> weights, ReadOnlySpan<float> source, ReadOnlySpan<int> places, Offsets offsets,
        Span<float> sums, ReadOnlySpan<float> bias, int wanted = Outputs)
    {
        if (Lanes512.IsWorthUsing())
        {
            Accumulate<Lanes512, Vector512<float>>(weights, source, places, offsets, sums, bias, wanted);
        }
        else if (Lanes256.IsSupported)
        {
            Accumulate<Lanes256, Vector256<float>>(weights, source, places, offsets, sums, bias, wanted);
        }
        else
        {
            Accumulate<Lanes128, Vector128<float>>(weights, source, places, offsets, sums, bias, wanted);
        }
    }

    [MethodImpl(Simd.Kernel)]
    public static void Accumulate<TLanes, TVector>(
        ReadOnlySpan<float> weights, ReadOnlySpan<float> source, ReadOnlySpan<int> places, Offsets offsets,
        Span<float> sums, ReadOnlySpan<float> bias, int wanted)
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        // These slices check every bound, so that the loops can go without.
        ref float x0 = ref MemoryMarshal.GetReference(source.Slice(places[0], offsets.Reach));
        ref float x1 = ref MemoryMarshal.GetReference(source.Slice(places[1], offsets.Reach));
        ref float x2 = ref MemoryMarshal.GetReference(source.Slice(places[2], offsets.Reach));
        ref float x3 = ref MemoryMarshal.GetReference(source.Slice(places[3], offsets.Reach));
        ref float firstWeight = ref MemoryMarshal.GetReference(weights[..(offsets.Values.Length * Outputs)]);
        ref float firstSum = ref MemoryMarshal.GetReference(sums[..(Places * Outputs)]);
        ref float firstStart = ref bias.IsEmpty ? ref firstSum : ref MemoryMarshal.GetReference(bias[..Outputs]);
        nint startStep = bias.IsEmpty ? Outputs : 0;
        for (nint o = 0; o < Math.Min(wanted, Outputs); o += 3 * TLanes.Count)
        {
            Load(ref firstStart, o, out TVector a0, out TVector b0, out TVector c0);
            Load(ref firstStart, o + startStep, out TVector a1, out TVector b1, out TVector c1);
            Load(ref firstStart, o + (2 * startStep), out TVector a2, out TVector b2, out TVector c2);
            Load(ref firstStart, o + (3 * startStep), out TVector a3, out TVector b3, out TVector c3);
            nint at = o;
            foreach (nint offset in offsets.Values)
            {
                Load(ref firstWeight, at, out TVector a, out TVector b, out TVector c);
                Add(ref Unsafe.Add(ref x0, offset), a, b, c, ref a0, ref b0, ref c0);
                Add(ref Unsafe.Add(ref x1, offset), a, b, c, ref a1, ref b1, ref c1);
                Add(ref Unsafe.Add(ref x2, offset), a, b, c, ref a2, ref b2, ref c2);
                Add(ref Unsafe.Add(ref x3, offset), a, b, c, ref a3, ref b3, ref c3);
                at += Outputs;
            }

            ref float sum = ref Unsafe.Add(ref firstSum, o);
            Store(a0, b0, c0, ref sum, 0);
            Store(a1, b1, c1, ref sum, Outputs);
            Store(a2, b2, c2, ref sum, 2 * Outputs);
            Store(a3, b3, c3, ref sum, 3 * Outputs);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static void Load(ref float source, nint at, out TVector a, out TVector b, out TVector c)
        {
            a = TLanes.Load(ref source, at);
            b = TLanes.Load(ref source, at + TLanes.Count);
            c = TLanes.Load(ref source, at + (2 * TLanes.Count));
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static void Add(ref float input, TVector a, TVector b, TVector c, ref TVector x, ref TVector y, ref TVector z)
        {
            TVector factor = TLanes.Broadcast(input);
            x = TLanes.MultiplyAdd(factor, a, x);
            y = TLanes.MultiplyAdd(factor, b, y);
            z = TLanes.MultiplyAdd(factor, c, z);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static void Store(TVector a, TVector b, TVector c, ref float target, nint at)
        {
            TLanes.Store(a, ref target, at);
            TLanes.Store(b, ref target, at + TLanes.Count);
            TLanes.Store(c, ref target, at + (2 * TLanes.Count));
        }
    }
}
