using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace StreamingPitch.Dsp;

/// <summary>
/// What <see cref="LayerKernel"/> does, for a source whose words each hold two 16-bit whole numbers. One instruction
/// multiplies both, and the weights take half the cache.
/// </summary>
internal static class PairKernel
{
    private const int Outputs = LayerKernel.Outputs;

    /// <summary>For inputs from 0 to <see cref="short.MaxValue"/>.</summary>
    /// <param name="pairCount">Half their number.</param>
    /// <param name="weightOf">The weight from an input to an output.</param>
    public static PairMatrix Pack(int pairCount, Func<int, int, float> weightOf) => new(pairCount, weightOf, weights =>
    {
        (float rising, float falling) = (0, 0);
        foreach (float weight in weights)
        {
            (rising, falling) = (rising + Math.Max(weight, 0), falling - Math.Min(weight, 0));
        }

        // Rounding may add half a unit to each weight.
        return Math.Max(rising, falling) / (ushort.MaxValue - pairCount);
    });

    public static void Accumulate(
        PairMatrix weights, ReadOnlySpan<float> words, ReadOnlySpan<int> places, Offsets offsets,
        Span<float> sums)
    {
        if (Lanes512.IsWorthUsing())
        {
            Accumulate<Lanes512, Vector512<float>>(weights, words, places, offsets, sums);
        }
        else if (Lanes256.IsSupported)
        {
            Accumulate<Lanes256, Vector256<float>>(weights, words, places, offsets, sums);
        }
        else
        {
            Accumulate<Lanes128, Vector128<float>>(weights, words, places, offsets, sums);
        }
    }

    [MethodImpl(Simd.Kernel)]
    public static void Accumulate<TLanes, TVector>(
        PairMatrix weights, ReadOnlySpan<float> words, ReadOnlySpan<int> places, Offsets offsets,
        Span<float> sums)
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        // These slices check every bound, so that the loops can go without.
        ref float firstWeight = ref weights.Words.AsSpan(0, offsets.Values.Length * Outputs)[0];
        ref float units = ref weights.Units[0];

        // A product needs a register of its own, which leaves room for two places.
        for (int place = 0; place < places.Length; place += 2)
        {
            ref float x0 = ref MemoryMarshal.GetReference(words.Slice(places[place], offsets.Reach));
            ref float x1 = ref MemoryMarshal.GetReference(words.Slice(places[place + 1], offsets.Reach));
            ref float sum = ref MemoryMarshal.GetReference(sums.Slice(place * Outputs, 2 * Outputs));
            for (nint o = 0; o < Outputs; o += 3 * TLanes.Count)
            {
                TVector a0 = default, b0 = default, c0 = default, a1 = default, b1 = default, c1 = default;
                ref float weight = ref Unsafe.Add(ref firstWeight, o);
                nint at = 0;
                foreach (nint offset in offsets.Values)
                {
                    TVector a = TLanes.Load(ref weight, at), b = TLanes.Load(ref weight, at + TLanes.Count);
                    TVector c = TLanes.Load(ref weight, at + (2 * TLanes.Count));
                    Add(ref Unsafe.Add(ref x0, offset), a, b, c, ref a0, ref b0, ref c0);
                    Add(ref Unsafe.Add(ref x1, offset), a, b, c, ref a1, ref b1, ref c1);
                    at += Outputs;
                }

                Store(a0, a1, ref units, ref sum, o);
                Store(b0, b1, ref units, ref sum, o + TLanes.Count);
                Store(c0, c1, ref units, ref sum, o + (2 * TLanes.Count));
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static void Add(ref float word, TVector a, TVector b, TVector c, ref TVector x, ref TVector y, ref TVector z)
        {
            TVector pair = TLanes.Broadcast(word);
            x = TLanes.MultiplyAddPairs(pair, a, x);
            y = TLanes.MultiplyAddPairs(pair, b, y);
            z = TLanes.MultiplyAddPairs(pair, c, z);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static void Store(TVector first, TVector second, ref float units, ref float sums, nint at)
        {
            TVector unit = TLanes.Load(ref units, at);
            TLanes.Store(TLanes.MultiplyAdd(TLanes.ToFloats(first), unit, TLanes.Load(ref sums, at)), ref sums, at);
            at += Outputs;
            TLanes.Store(TLanes.MultiplyAdd(TLanes.ToFloats(second), unit, TLanes.Load(ref sums, at)), ref sums, at);
        }
    }
}
