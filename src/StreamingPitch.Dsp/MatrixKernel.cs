using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace StreamingPitch.Dsp;

/// <summary>
/// Weighted sums of rows: output[o][c] = max(least, Σ weights[i][o] · source[rowStarts[i] + c]). A row may start
/// anywhere, so a convolution is this sum over shifted views of one buffer, with nothing copied.
/// </summary>
internal static class MatrixKernel
{
    /// <summary>The number of outputs must be a multiple of this.</summary>
    public const int OutputBlock = 4;

    /// <summary>Two of the widest vectors.</summary>
    public const int FewestColumns = 32;

    public static void Multiply(
        ReadOnlySpan<float> weights, ReadOnlySpan<float> source, Offsets rowStarts, int columns,
        Span<float> output, int outputStride, float least = float.MinValue)
    {
        if (Lanes512.IsWorthUsing())
        {
            Multiply<Lanes512, Vector512<float>>(weights, source, rowStarts, columns, output, outputStride, least);
        }
        else if (Lanes256.IsSupported)
        {
            Multiply<Lanes256, Vector256<float>>(weights, source, rowStarts, columns, output, outputStride, least);
        }
        else
        {
            Multiply<Lanes128, Vector128<float>>(weights, source, rowStarts, columns, output, outputStride, least);
        }
    }

    [MethodImpl(Simd.Kernel)]
    public static void Multiply<TLanes, TVector>(
        ReadOnlySpan<float> weights, ReadOnlySpan<float> source, Offsets rowStarts, int columns,
        Span<float> output, int outputStride, float least)
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        int outputs = weights.Length / rowStarts.Values.Length;

        // Every bound is checked here, once, so that the loops can go without.
        ArgumentOutOfRangeException.ThrowIfNotEqual(outputs % OutputBlock, 0);
        ArgumentOutOfRangeException.ThrowIfLessThan(columns, FewestColumns);
        _ = output.Slice((outputs - 1) * outputStride, columns);
        _ = source.Slice(rowStarts.Reach - 1, columns);

        // Three vectors a pass fill the registers, and two at a time cover what is left without overlap.
        for (int next = 0; next < columns;)
        {
            int left = columns - next;
            bool three = left >= 3 * TLanes.Count && left != 4 * TLanes.Count;
            int column = Math.Min(next, columns - (2 * TLanes.Count));
            ref float first = ref Unsafe.Add(ref MemoryMarshal.GetReference(source), column);
            for (int o = 0; o < outputs; o += OutputBlock)
            {
                ref float weight = ref Unsafe.Add(ref MemoryMarshal.GetReference(weights), o);
                ref float target = ref Unsafe.Add(ref MemoryMarshal.GetReference(output), (o * outputStride) + column);
                if (three)
                {
                    Tile<TLanes, TVector, Three>(
                        ref weight, outputs, ref first, rowStarts, ref target, outputStride, least);
                }
                else
                {
                    Tile<TLanes, TVector, Two>(
                        ref weight, outputs, ref first, rowStarts, ref target, outputStride, least);
                }
            }

            next += (three ? 3 : 2) * TLanes.Count;
        }
    }

    /// <summary>Four outputs over two or three vectors of columns; the compiler drops the third for two.</summary>
    [MethodImpl(Simd.Kernel | MethodImplOptions.NoInlining)]
    private static void Tile<TLanes, TVector, TWidth>(
        ref float weight, nint outputs, ref float first, Offsets rowStarts, ref float target, nint stride, float least)
        where TLanes : ILanes<TVector>
        where TVector : struct
        where TWidth : struct
    {
        TVector a0 = default, a1 = default, a2 = default, a3 = default, b0 = default, b1 = default, b2 = default;
        TVector b3 = default, c0 = default, c1 = default, c2 = default, c3 = default;
        nint at = 0;
        foreach (int start in rowStarts.Values)
        {
            ref float row = ref Unsafe.Add(ref first, start);
            TVector a = TLanes.Load(ref row, 0), b = TLanes.Load(ref row, TLanes.Count);
            TVector c = typeof(TWidth) == typeof(Three) ? TLanes.Load(ref row, 2 * TLanes.Count) : default;
            Add(ref Unsafe.Add(ref weight, at), a, b, c, ref a0, ref b0, ref c0);
            Add(ref Unsafe.Add(ref weight, at + 1), a, b, c, ref a1, ref b1, ref c1);
            Add(ref Unsafe.Add(ref weight, at + 2), a, b, c, ref a2, ref b2, ref c2);
            Add(ref Unsafe.Add(ref weight, at + 3), a, b, c, ref a3, ref b3, ref c3);
            at += outputs;
        }

        TVector floor = TLanes.Broadcast(least);
        Store(a0, b0, c0, floor, ref target);
        Store(a1, b1, c1, floor, ref Unsafe.Add(ref target, stride));
        Store(a2, b2, c2, floor, ref Unsafe.Add(ref target, 2 * stride));
        Store(a3, b3, c3, floor, ref Unsafe.Add(ref target, 3 * stride));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static void Add(ref float weight, TVector a, TVector b, TVector c, ref TVector x, ref TVector y, ref TVector z)
        {
            TVector factor = TLanes.Broadcast(weight);
            x = TLanes.MultiplyAdd(factor, a, x);
            y = TLanes.MultiplyAdd(factor, b, y);
            if (typeof(TWidth) == typeof(Three))
            {
                z = TLanes.MultiplyAdd(factor, c, z);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static void Store(TVector a, TVector b, TVector c, TVector floor, ref float target)
        {
            TLanes.Store(TLanes.Max(a, floor), ref target, 0);
            TLanes.Store(TLanes.Max(b, floor), ref target, TLanes.Count);
            if (typeof(TWidth) == typeof(Three))
            {
                TLanes.Store(TLanes.Max(c, floor), ref target, 2 * TLanes.Count);
            }
        }
    }

    private struct Two;

    private struct Three;
}
