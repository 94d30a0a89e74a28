using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace StreamingPitch.Dsp;

/// <summary>
/// The filter of <see cref="SffBank"/> four times in series, read once a block, on evenly spaced bins from 0 Hz to half
/// the sample rate. More poles lower the skirts, and the ratio of two stages tells the frequency that a bin hears.
/// </summary>
/// <remarks>
/// Stage s (from 0) has the response C(n+s, s)·pⁿ, so a whole block moves the state in one step: the old state
/// decays by p^length, and the new samples enter through a windowed Fourier sum. Pairing the samples around the
/// block's centre halves that sum. It halves again because a bin and its mirror image about a quarter of the rate
/// differ only in the sign of every other pair. The state holds the lower bins rising, then their images.
/// </remarks>
internal sealed class SffCascade
{
    public const int Stages = 4;

    private readonly SffCascadeDesign _design;
    private readonly AlignedFloats _real;
    private readonly AlignedFloats _imaginary;

    public SffCascade(SffCascadeDesign design)
    {
        _design = design;
        (_real, _imaginary) = (new(Stages * design.BinCount), new(Stages * design.BinCount));
    }

    /// <summary>Filters one block of the design's length.</summary>
    public void Process(ReadOnlySpan<float> block)
    {
        if (Lanes512.IsWorthUsing())
        {
            Process<Lanes512, Vector512<float>>(block);
        }
        else if (Lanes256.IsSupported)
        {
            Process<Lanes256, Vector256<float>>(block);
        }
        else
        {
            Process<Lanes128, Vector128<float>>(block);
        }
    }

    /// <summary>The same at one width.</summary>
    [MethodImpl(Simd.Kernel), SkipLocalsInit]
    public void Process<TLanes, TVector>(ReadOnlySpan<float> block)
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        ReadOnlySpan<Vector4> windows = _design.Windows;
        (int centre, int rows, int half) = (block.Length / 2, _design.RowStarts.Values.Length, _design.BinCount / 2);

        // For even and for odd distances from the centre: the pairs' sums, then their differences. The odd ones may
        // leave their last row unwritten.
        Span<Vector4> pairs = stackalloc Vector4[4 * rows];
        pairs[(3 * rows) - 1] = pairs[^1] = Vector4.Zero;
        for (int distance = 0; distance <= centre; distance++)
        {
            Vector4 before = windows[centre - distance] * block[centre - distance];
            Vector4 after = distance > 0 && distance < centre
                ? windows[centre + distance] * block[centre + distance]
                : Vector4.Zero;
            int row = ((distance & 1) * 2 * rows) + (distance >> 1);
            (pairs[row], pairs[row + rows]) = (before + after, before - after);
        }

        // The four Fourier sums of those.
        Span<float> sums = Scratch.Align(stackalloc float[(4 * Stages * half) + Scratch.Slack]);
        for (int part = 0; part < 4; part++)
        {
            // The state comes into the cache meanwhile.
            Simd.Prefetch(_real.AsSpan(part * _design.BinCount, _design.BinCount));
            Simd.Prefetch(_imaginary.AsSpan(part * _design.BinCount, _design.BinCount));
            MatrixKernel.Multiply(MemoryMarshal.Cast<Vector4, float>(pairs.Slice(part * rows, rows)),
                _design.Waves[part], _design.RowStarts, half, sums[(part * Stages * half)..], half);
        }

        Advance<TLanes, TVector>(sums);
    }

    /// <summary>A stage's envelopes; a tone of amplitude 2 on a bin reads 1.</summary>
    [MethodImpl(Simd.Kernel)]
    public void Envelopes(int stage, Span<float> output)
    {
        Span<Vector<float>> real = Row(_real, stage), imaginary = Row(_imaginary, stage), result = Simd.Vectors(output);
        for (int i = 0; i < real.Length; i++)
        {
            result[i] = Vector.SquareRoot((real[i] * real[i]) + (imaginary[i] * imaginary[i]));
        }

        PutInOrder(output);
    }

    /// <summary>How far above each bin the frequency lies that dominates it in the last stage.</summary>
    [MethodImpl(Simd.Kernel)]
    public void OffsetsHz(Span<float> output)
    {
        Span<Vector<float>> inReal = Row(_real, Stages - 2), inImaginary = Row(_imaginary, Stages - 2);
        Span<Vector<float>> real = Row(_real, Stages - 1), imaginary = Row(_imaginary, Stages - 1);
        Span<Vector<float>> result = Simd.Vectors(output);
        float cornerHz = _design.CornerHz;
        for (int i = 0; i < real.Length; i++)
        {
            // A tone δ off the bin has input / output = (1 − r·e^(−jδ)) / (1 − r), whose imaginary part grows with δ.
            Vector<float> power = (real[i] * real[i]) + (imaginary[i] * imaginary[i]) + new Vector<float>(1e-30f);
            result[i] = ((inImaginary[i] * real[i]) - (inReal[i] * imaginary[i])) / power * cornerHz;
        }

        PutInOrder(output);
    }

    public void Reset()
    {
        _real.Span.Clear();
        _imaginary.Span.Clear();
    }

    // The middle bin is its own image, and bin 0 is not filtered: it repeats bin 1.
    private void PutInOrder(Span<float> bins)
    {
        int half = _design.BinCount / 2;
        bins.Slice(half, half).Reverse();
        bins[..(half - 1)].CopyTo(bins[1..]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<Vector<float>> Row(AlignedFloats rows, int row) =>
        Simd.Vectors(rows.AsSpan(row * _design.BinCount, _design.BinCount));

    [MethodImpl(Simd.Kernel)]
    private void Advance<TLanes, TVector>(Span<float> blockSums)
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        // Every buffer is sized for these strides.
        nint row = _design.BinCount, half = row / 2, part = Stages * half;
        Vector4 carries = _design.Carries;
        ref float firstTurn = ref _design.Turns.Span[0], firstSum = ref blockSums[0];
        ref float firstReal = ref _real.Span[0], firstImaginary = ref _imaginary.Span[0];
        TVector tiny = TLanes.Broadcast(Simd.Negligible);
        for (nint bin = 0; bin < row; bin += TLanes.Count)
        {
            ref float real = ref Unsafe.Add(ref firstReal, bin), imaginary = ref Unsafe.Add(ref firstImaginary, bin);
            ref float turns = ref Unsafe.Add(ref firstTurn, bin);
            ref float sums = ref Unsafe.Add(ref firstSum, bin < half ? bin : bin - half);
            Carry(ref real, row, carries);
            Carry(ref imaginary, row, carries);
            TVector sign = TLanes.Broadcast(bin < half ? 1 : -1);
            TVector blockCos = TLanes.Load(ref turns, 0), blockSin = TLanes.Load(ref turns, row);
            TVector centreCos = TLanes.Load(ref turns, 2 * row), centreSin = TLanes.Load(ref turns, 3 * row);
            for (nint stage = 0; stage < Stages; stage++)
            {
                ref float sum = ref Unsafe.Add(ref sums, stage * half);
                TVector cosine = TLanes.MultiplyAdd(sign, TLanes.Load(ref sum, 2 * part), TLanes.Load(ref sum, 0));
                TVector sine = TLanes.MultiplyAdd(sign, TLanes.Load(ref sum, part), TLanes.Load(ref sum, 3 * part));
                TVector oldRe = TLanes.Load(ref real, stage * row), oldIm = TLanes.Load(ref imaginary, stage * row);
                TVector re =
                    TLanes.Subtract(Mix(oldRe, blockCos, cosine, centreCos), Mix(oldIm, blockSin, sine, centreSin));
                TVector im = TLanes.Add(Mix(oldRe, blockSin, cosine, centreSin), Mix(oldIm, blockCos, sine, centreCos));
                TLanes.Store(TLanes.WhereSmaller(tiny, re, re), ref real, stage * row);
                TLanes.Store(TLanes.WhereSmaller(tiny, im, im), ref imaginary, stage * row);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static TVector Mix(TVector first, TVector firstWeight, TVector second, TVector secondWeight) =>
            TLanes.MultiplyAdd(first, firstWeight, TLanes.Multiply(second, secondWeight));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static void Carry(ref float first, nint row, Vector4 carries)
        {
            TVector same = TLanes.Broadcast(carries.X), oneBack = TLanes.Broadcast(carries.Y);
            TVector twoBack = TLanes.Broadcast(carries.Z), threeBack = TLanes.Broadcast(carries.W);
            TVector s0 = TLanes.Load(ref first, 0), s1 = TLanes.Load(ref first, row);
            TVector s2 = TLanes.Load(ref first, 2 * row), s3 = TLanes.Load(ref first, 3 * row);
            TVector earlier = TLanes.MultiplyAdd(s2, oneBack, Mix(s1, twoBack, s0, threeBack));
            TLanes.Store(TLanes.MultiplyAdd(s3, same, earlier), ref first, 3 * row);
            TLanes.Store(TLanes.MultiplyAdd(s2, same, Mix(s1, oneBack, s0, twoBack)), ref first, 2 * row);
            TLanes.Store(Mix(s1, same, s0, oneBack), ref first, row);
            TLanes.Store(TLanes.Multiply(s0, same), ref first, 0);
        }
    }
}
