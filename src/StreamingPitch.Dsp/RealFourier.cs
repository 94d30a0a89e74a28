using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace StreamingPitch.Dsp;

/// <summary>
/// The Fourier transform of 512 real samples. The even and the odd ones are the parts of 256 complex values, laid out
/// as a square: two radix-4 passes go down its columns, and two more after it is transposed. So every width of vector
/// does the same sums.
/// </summary>
internal static class RealFourier
{
    public const int Bins = Side * Side;

    private const int Side = Shuffles.SquareSide;
    private const int Quarter = Bins / 4;
    private const int PassTurns = 6 * Quarter;

    // For each pass but the last: cosines and sines for a butterfly's second, third and fourth output.
    private static readonly AlignedFloats Twiddles = MakeTwiddles();

    // Half the cosine, then half the sine, of each bin's turn in one sample.
    private static readonly AlignedFloats SampleTurns = MakeSampleTurns();

    /// <param name="samples">The even ones, then the odd ones.</param>
    /// <param name="real">Takes the lowest bins, in whole vectors. What is negligible becomes 0.</param>
    /// <param name="imaginary">As long as <paramref name="real"/>.</param>
    public static void Transform(ReadOnlySpan<float> samples, Span<float> real, Span<float> imaginary)
    {
        if (Lanes512.IsWorthUsing())
        {
            Transform<Lanes512, Vector512<float>>(samples, real, imaginary);
        }
        else if (Lanes256.IsSupported)
        {
            Transform<Lanes256, Vector256<float>>(samples, real, imaginary);
        }
        else
        {
            Transform<Lanes128, Vector128<float>>(samples, real, imaginary);
        }
    }

    /// <summary>The same at one width.</summary>
    [MethodImpl(Simd.Kernel), SkipLocalsInit]
    public static void Transform<TLanes, TVector>(ReadOnlySpan<float> samples, Span<float> real, Span<float> imaginary)
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        Span<float> scratch = Scratch.Align(stackalloc float[(4 * Bins) + Scratch.Slack]);
        Span<float> first = scratch[..(2 * Bins)], second = scratch[(2 * Bins)..];
        ref float source = ref MemoryMarshal.GetReference(samples[..(2 * Bins)]), twiddles = ref Twiddles.Span[0];
        Pass<TLanes, TVector, Spreading>(ref source, ref first[0], ref twiddles);
        Pass<TLanes, TVector, InPlace>(ref first[0], ref first[0], ref Unsafe.Add(ref twiddles, PassTurns));
        Shuffles.TransposeSquare(first, second);
        Shuffles.TransposeSquare(first[Bins..], second[Bins..]);
        Pass<TLanes, TVector, Spreading>(ref second[0], ref first[0], ref Unsafe.Add(ref twiddles, 2 * PassTurns));
        Pass<TLanes, TVector, Last>(ref first[0], ref first[0], ref twiddles);
        Untangle(scratch, real, imaginary);
    }

    /// <summary>Butterfly g takes the rows g + 4m, and leaves its outputs there, or spreads them to 4g + m.</summary>
    [MethodImpl(Simd.Kernel | MethodImplOptions.NoInlining)]
    private static void Pass<TLanes, TVector, TKind>(ref float source, ref float target, ref float twiddles)
        where TLanes : ILanes<TVector>
        where TVector : struct
        where TKind : struct
    {
        nint step = typeof(TKind) == typeof(Spreading) ? Side : Quarter;
        for (nint i = 0; i < Quarter; i += TLanes.Count)
        {
            ref float from = ref Unsafe.Add(ref source, i), turns = ref Unsafe.Add(ref twiddles, i);
            ref float to = ref Unsafe.Add(ref target, typeof(TKind) == typeof(Spreading) ? i + (3 * (i & -Side)) : i);
            Butterfly(ref from, 0, out TVector evenRe, out TVector gapRe);
            Butterfly(ref from, Bins, out TVector evenIm, out TVector gapIm);
            Butterfly(ref from, Quarter, out TVector oddRe, out TVector crossRe);
            Butterfly(ref from, Bins + Quarter, out TVector oddIm, out TVector crossIm);
            TLanes.Store(TLanes.Add(evenRe, oddRe), ref to, 0);
            TLanes.Store(TLanes.Add(evenIm, oddIm), ref to, Bins);
            Put(TLanes.Add(gapRe, crossIm), TLanes.Subtract(gapIm, crossRe), ref turns, 0, ref to, step);
            Put(TLanes.Subtract(evenRe, oddRe), TLanes.Subtract(evenIm, oddIm), ref turns, 2, ref to, 2 * step);
            Put(TLanes.Subtract(gapRe, crossIm), TLanes.Add(gapIm, crossRe), ref turns, 4, ref to, 3 * step);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static void Butterfly(ref float source, nint at, out TVector sum, out TVector difference)
        {
            TVector near = TLanes.Load(ref source, at), far = TLanes.Load(ref source, at + (2 * Quarter));
            sum = TLanes.Add(near, far);
            difference = TLanes.Subtract(near, far);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static void Put(TVector re, TVector im, ref float turns, nint row, ref float target, nint at)
        {
            if (typeof(TKind) == typeof(Last))
            {
                TLanes.Store(re, ref target, at);
                TLanes.Store(im, ref target, at + Bins);
                return;
            }

            TVector cos = TLanes.Load(ref turns, row * Quarter), sin = TLanes.Load(ref turns, (row + 1) * Quarter);
            TLanes.Store(TLanes.MultiplyAdd(re, cos, TLanes.Multiply(im, sin)), ref target, at);
            TLanes.Store(TLanes.Subtract(TLanes.Multiply(im, cos), TLanes.Multiply(re, sin)), ref target, at + Bins);
        }
    }

    /// <summary>A bin and its mirror image give the transforms of the even and of the odd samples.</summary>
    [MethodImpl(Simd.Kernel)]
    private static void Untangle(Span<float> tangled, Span<float> real, Span<float> imaginary)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(real.Length, Bins);
        float sum = tangled[0] + tangled[Bins];

        // Bin 0 is its own image. Its lane reads one past each part, and is put right below.
        tangled[2 * Bins] = 0;
        ref float parts = ref tangled[0], turns = ref SampleTurns.Span[0];
        Span<Vector<float>> outRe = Simd.Vectors(real), outIm = Simd.Vectors(imaginary)[..outRe.Length];
        nuint bin = 0, image = (nuint)(Bins + 1 - Vector<float>.Count);
        for (int i = 0; i < outRe.Length; i++, bin += (nuint)Vector<float>.Count, image -= (nuint)Vector<float>.Count)
        {
            Vector<float> re = Vector.LoadUnsafe(ref parts, bin), im = Vector.LoadUnsafe(ref parts, Bins + bin);
            Vector<float> imageRe = Shuffles.Reverse(Vector.LoadUnsafe(ref parts, image));
            Vector<float> imageIm = Shuffles.Reverse(Vector.LoadUnsafe(ref parts, Bins + image));
            Vector<float> cos = Vector.LoadUnsafe(ref turns, bin), sin = Vector.LoadUnsafe(ref turns, Bins + bin);
            Vector<float> oddRe = im + imageIm, oddIm = imageRe - re;
            outRe[i] = Simd.FlushTiny(
                Simd.MultiplyAdd(oddRe, cos, Simd.MultiplyAdd(oddIm, sin, 0.5f * (re + imageRe))));
            outIm[i] = Simd.FlushTiny(Simd.MultiplyAdd(oddIm, cos, (0.5f * (im - imageIm)) - (oddRe * sin)));
        }

        (real[0], imaginary[0]) = (Simd.FlushTiny(sum), 0);
    }

    private static AlignedFloats MakeTwiddles()
    {
        AlignedFloats table = new(3 * PassTurns);
        for (int row = 0; row < 9; row++)
        {
            (int pass, int output) = Math.DivRem(row, 3);
            for (int i = 0; i < Quarter; i++)
            {
                int steps = (output + 1) * (pass == 0 ? i : pass == 1 ? 4 * (i % Side) : i & -Side);
                (double sin, double cos) = Math.SinCos(2 * Math.PI * steps / Bins);
                table.Span[(2 * row * Quarter) + i] = (float)cos;
                table.Span[(((2 * row) + 1) * Quarter) + i] = (float)sin;
            }
        }

        return table;
    }

    private static AlignedFloats MakeSampleTurns()
    {
        AlignedFloats table = new(2 * Bins);
        for (int bin = 0; bin < Bins; bin++)
        {
            (double sin, double cos) = Math.SinCos(Math.PI * bin / Bins);
            (table.Span[bin], table.Span[Bins + bin]) = ((float)cos / 2, (float)sin / 2);
        }

        return table;
    }

    private struct Spreading;

    private struct InPlace;

    private struct Last;
}
