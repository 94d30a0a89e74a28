using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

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

    private readonly Design _design;
    private readonly AlignedFloats _real;
    private readonly AlignedFloats _imaginary;

    public SffCascade(Design design)
    {
        _design = design;
        (_real, _imaginary) = (new(Stages * design.BinCount), new(Stages * design.BinCount));
    }

    /// <summary>Filters one block of the design's length.</summary>
    [MethodImpl(Simd.Kernel), SkipLocalsInit]
    public void Process(ReadOnlySpan<float> block)
    {
        ReadOnlySpan<Vector4> windows = _design.Windows;
        (int centre, int rows, int half) = (block.Length / 2, _design.RowStarts.Length, _design.BinCount / 2);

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
            MatrixKernel.Multiply(MemoryMarshal.Cast<Vector4, float>(pairs.Slice(part * rows, rows)),
                _design.Waves[part], _design.RowStarts, half, sums[(part * Stages * half)..], half);
        }

        Advance(sums, mirrored: false);
        Advance(sums, mirrored: true);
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
    private void Advance(Span<float> blockSums, bool mirrored)
    {
        // Every buffer is sized for these strides, in vectors.
        nint half = _design.BinCount / 2 / Vector<float>.Count, row = 2 * half, part = Stages * half;
        nint first = mirrored ? half : 0;
        Vector4 carries = _design.Carries;
        Vector<float> sign = new(mirrored ? -1 : 1);
        for (nint i = 0; i < half; i++)
        {
            ref Vector<float> turns = ref Unsafe.Add(ref Simd.First(_design.Turns), first + i);
            ref Vector<float> real = ref Unsafe.Add(ref Simd.First(_real), first + i);
            ref Vector<float> imaginary = ref Unsafe.Add(ref Simd.First(_imaginary), first + i);
            ref Vector<float> sums = ref Unsafe.Add(ref Simd.First(blockSums), i);
            Carry(ref real, row, carries);
            Carry(ref imaginary, row, carries);
            Vector<float> blockCos = turns, blockSin = Unsafe.Add(ref turns, row);
            Vector<float> centreCos = Unsafe.Add(ref turns, 2 * row), centreSin = Unsafe.Add(ref turns, 3 * row);
            for (nint stage = 0; stage < Stages; stage++)
            {
                ref Vector<float> re = ref Unsafe.Add(ref real, stage * row);
                ref Vector<float> sum = ref Unsafe.Add(ref sums, stage * half);
                ref Vector<float> im = ref Unsafe.Add(ref imaginary, stage * row);
                Vector<float> cosine = Simd.MultiplyAdd(sign, Unsafe.Add(ref sum, 2 * part), sum);
                Vector<float> sine = Simd.MultiplyAdd(sign, Unsafe.Add(ref sum, part), Unsafe.Add(ref sum, 3 * part));
                (Vector<float> oldRe, Vector<float> oldIm) = (re, im);
                re = Simd.FlushTiny(Simd.MultiplyAdd(oldRe, blockCos, cosine * centreCos)
                    - Simd.MultiplyAdd(oldIm, blockSin, sine * centreSin));
                im = Simd.FlushTiny(Simd.MultiplyAdd(oldRe, blockSin, cosine * centreSin)
                    + Simd.MultiplyAdd(oldIm, blockCos, sine * centreCos));
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static void Carry(ref Vector<float> first, nint row, Vector4 carries)
        {
            Vector<float> same = new(carries.X), oneBack = new(carries.Y), twoBack = new(carries.Z);
            Vector<float> s0 = first, s1 = Unsafe.Add(ref first, row), s2 = Unsafe.Add(ref first, 2 * row);
            ref Vector<float> last = ref Unsafe.Add(ref first, 3 * row);
            last = Simd.MultiplyAdd(
                last, same, Simd.MultiplyAdd(s2, oneBack, Simd.MultiplyAdd(s1, twoBack, s0 * carries.W)));
            Unsafe.Add(ref first, 2 * row) =
                Simd.MultiplyAdd(s2, same, Simd.MultiplyAdd(s1, oneBack, s0 * twoBack));
            Unsafe.Add(ref first, row) = Simd.MultiplyAdd(s1, same, s0 * oneBack);
            first = s0 * same;
        }
    }

    /// <summary>The tables of a cascade, which any number of streams can share.</summary>
    internal sealed class Design
    {
        /// <param name="sampleRateHz">The rate of the samples.</param>
        /// <param name="binCount">A multiple of 32.</param>
        /// <param name="radius">Of each pole.</param>
        /// <param name="blockLength">An even number of samples.</param>
        public Design(int sampleRateHz, int binCount, double radius, int blockLength)
        {
            BinCount = binCount;
            CornerHz = (float)((1 - radius) / radius * sampleRateHz / (2 * Math.PI));
            (int half, int centre) = (binCount / 2, blockLength / 2);
            RowStarts = new int[(centre / 2) + 1];
            int size = RowStarts.Length * half;
            Waves = [new(size), new(size), new(size), new(size)];
            for (int distance = 0; distance <= centre; distance++)
            {
                (int part, int start) = (2 * (distance % 2), RowStarts[distance / 2] = distance / 2 * half);
                for (int i = 0; i < half; i++)
                {
                    (double sin, double cos) = Math.SinCos(Math.PI * (i + 1) * distance / binCount);
                    (Waves[part].Span[start + i], Waves[part + 1].Span[start + i]) = ((float)cos, (float)sin);
                }
            }

            Span<float> turns = Turns = new(4 * binCount);
            for (int i = 0; i < binCount; i++)
            {
                double step = Math.PI * (i < half ? i + 1 : binCount - (i - half + 1)) / binCount;
                turns[i] = (float)Math.Cos(step * blockLength);
                turns[binCount + i] = (float)Math.Sin(step * blockLength);
                turns[(2 * binCount) + i] = (float)Math.Cos(step * (centre - 1));
                turns[(3 * binCount) + i] = (float)Math.Sin(step * (centre - 1));
            }

            Windows = new Vector4[blockLength];
            for (int n = 0; n < blockLength; n++)
            {
                Windows[n] = Responses(radius, age: blockLength - 1 - n);
            }

            Carries = Windows[0] * (float)(radius / (1 - radius));
        }

        public int BinCount { get; }

        public float CornerHz { get; }

        public int[] RowStarts { get; }

        /// <summary>Cosines and sines of the even distances from the centre, then those of the odd ones.</summary>
        public AlignedFloats[] Waves { get; }

        /// <summary>
        /// Rows of cosine and sine: each bin's turn over a block, then from the block's centre to its end.
        /// </summary>
        public AlignedFloats Turns { get; }

        /// <summary>Each sample's weight in each stage.</summary>
        public Vector4[] Windows { get; }

        /// <summary>How much of the old state of the stage so many places back reaches a stage in one block.</summary>
        public Vector4 Carries { get; }

        // C(age + stage, stage) · r^age · (1 − r)^(stage + 1): every stage has unit gain on its bin.
        private static Vector4 Responses(double radius, int age)
        {
            double first = (1 - radius) * Math.Pow(radius, age);
            double second = first * (1 - radius) * (age + 1);
            double third = second * (1 - radius) * (age + 2) / 2;
            return new((float)first, (float)second, (float)third, (float)(third * (1 - radius) * (age + 3) / 3));
        }
    }
}
