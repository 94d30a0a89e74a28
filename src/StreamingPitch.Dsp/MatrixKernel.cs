using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace StreamingPitch.Dsp;

/// <summary>A row of a <see cref="MatrixKernel"/>'s source.</summary>
/// <param name="Start">Where its first column lies.</param>
/// <param name="FilledColumns">It holds only zeros from this column on.</param>
internal readonly record struct SourceRow(int Start, int FilledColumns);

/// <summary>
/// Weighted sums of rows: output[o][c] = max(least, Σ weights[o][i] · source[rows[i].Start + c]). A row may start
/// anywhere, so a convolution is this sum over shifted views of one buffer, with nothing copied.
/// </summary>
internal sealed class MatrixKernel
{
    private const int OutputBlock = 4;

    // Two of the widest vectors.
    private const int FewestColumns = 32;

    // All three have the longest row first, so that the later columns leave out the last rows.
    private readonly float[] _byRow;
    private readonly Offsets _rowStarts;
    private readonly int[] _filledColumns;
    private readonly int _outputs;

    /// <param name="weights">Those of each output in turn. The outputs are a multiple of four.</param>
    /// <param name="rows">One for each of an output's weights.</param>
    public MatrixKernel(ReadOnlySpan<float> weights, SourceRow[] rows)
    {
        _outputs = weights.Length / rows.Length;
        ArgumentOutOfRangeException.ThrowIfNotEqual(_outputs % OutputBlock, 0);
        (_byRow, _filledColumns) = (new float[weights.Length], new int[rows.Length]);
        int[] starts = new int[rows.Length];
        for (int row = 0; row < rows.Length; row++)
        {
            int rank = 0;
            for (int other = 0; other < rows.Length; other++)
            {
                int lead = rows[other].FilledColumns - rows[row].FilledColumns;
                rank += lead > 0 || (lead == 0 && other < row) ? 1 : 0;
            }

            (starts[rank], _filledColumns[rank]) = rows[row];
            for (int output = 0; output < _outputs; output++)
            {
                _byRow[(rank * _outputs) + output] = weights[(output * rows.Length) + row];
            }
        }

        _rowStarts = new(starts);
    }

    public void Multiply(ReadOnlySpan<float> source, int columns, Span<float> output, float least = float.MinValue)
    {
        if (Lanes512.IsWorthUsing())
        {
            Multiply<Lanes512, Vector512<float>>(source, columns, output, least);
        }
        else if (Lanes256.IsSupported)
        {
            Multiply<Lanes256, Vector256<float>>(source, columns, output, least);
        }
        else
        {
            Multiply<Lanes128, Vector128<float>>(source, columns, output, least);
        }
    }

    [MethodImpl(Simd.Kernel)]
    public void Multiply<TLanes, TVector>(ReadOnlySpan<float> source, int columns, Span<float> output, float least)
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        // Every bound is checked here, once, so that the loops can go without.
        ArgumentOutOfRangeException.ThrowIfLessThan(columns, FewestColumns);
        _ = output[..(_outputs * columns)];
        _ = source.Slice(_rowStarts.Reach - 1, columns);

        // Three vectors a pass fill the registers, and two at a time cover what is left without overlap.
        ReadOnlySpan<int> starts = _rowStarts.Values;
        for (int next = 0; next < columns;)
        {
            int left = columns - next;
            bool three = left >= 3 * TLanes.Count && left != 4 * TLanes.Count;
            int column = Math.Min(next, columns - (2 * TLanes.Count));
            while (!starts.IsEmpty && _filledColumns[starts.Length - 1] <= column)
            {
                starts = starts[..^1];
            }

            ref float first = ref Unsafe.Add(ref MemoryMarshal.GetReference(source), column);
            for (int o = 0; o < _outputs; o += OutputBlock)
            {
                ref float target = ref Unsafe.Add(ref MemoryMarshal.GetReference(output), (o * columns) + column);
                ref float weights = ref _byRow[o];
                if (three)
                {
                    Tile<TLanes, TVector, Three>(ref weights, _outputs, ref first, starts, ref target, columns, least);
                }
                else
                {
                    Tile<TLanes, TVector, Two>(ref weights, _outputs, ref first, starts, ref target, columns, least);
                }
            }

            next += (three ? 3 : 2) * TLanes.Count;
        }
    }

    /// <summary>Four outputs over two or three vectors of columns; the compiler drops the third for two.</summary>
    [MethodImpl(Simd.Kernel | MethodImplOptions.NoInlining)]
    private static void Tile<TLanes, TVector, TWidth>(
        ref float weight, nint outputs, ref float first, ReadOnlySpan<int> starts, ref float target, nint stride,
        float least)
        where TLanes : ILanes<TVector>
        where TVector : struct
        where TWidth : struct
    {
        TVector a0 = default, a1 = default, a2 = default, a3 = default, b0 = default, b1 = default, b2 = default;
        TVector b3 = default, c0 = default, c1 = default, c2 = default, c3 = default;
        nint at = 0;
        foreach (int start in starts)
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
