using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace StreamingPitch.Dsp;

/// <summary>Moves values between the lanes of vectors, for which .NET has little that is portable and quick.</summary>
internal static class Shuffles
{
    public const int SquareSide = 16;

    /// <summary>Lane i takes the value in lane <c>lanes[i]</c>, which must exist.</summary>
    /// <remarks>ReadyToRun compiles ShuffleNative to a loop over the lanes.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<float> Pick(Vector128<float> values, Vector128<int> lanes) =>
        Avx.IsSupported ? Avx.PermuteVar(values, lanes) : Vector128.ShuffleNative(values, lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Reverse(Vector<float> values)
    {
        if (Vector<float>.Count == 4)
        {
            return Vector128.Shuffle(values.AsVector128(), Vector128.Create(3, 2, 1, 0)).AsVector();
        }

        Vector<int> lanes = new Vector<int>(Vector<int>.Count - 1) - Vector<int>.Indices;
        return Vector<float>.Count == 8
            ? Avx2.PermuteVar8x32(values.AsVector256(), lanes.AsVector256()).AsVector()
            : Vector512.Shuffle(values.AsVector512(), lanes.AsVector512()).AsVector();
    }

    /// <summary>A vector's sum, in half the steps of Vector.Sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Sum(Vector<float> values)
    {
        Vector128<float> four = Fold(values), two = ZipLow(four, four) + ZipHigh(four, four);
        return (two + ZipHigh(two, two)).ToScalar();
    }

    /// <summary>What <see cref="Sum"/> gives for each of four vectors, to the last bit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<float> SumEach(Vector<float> a, Vector<float> b, Vector<float> c, Vector<float> d)
    {
        Vector128<float> first = Fold(a), second = Fold(b), third = Fold(c), last = Fold(d);
        Vector128<float> even = ZipLow(first, third) + ZipHigh(first, third);
        Vector128<float> odd = ZipLow(second, last) + ZipHigh(second, last);
        return ZipLow(even, odd) + ZipHigh(even, odd);
    }

    /// <summary>The largest of a vector's finite values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Max(Vector<float> values)
    {
        Vector256<float> halves = Vector<float>.Count > 8
            ? Vector256.MaxNative(values.AsVector512().GetLower(), values.AsVector512().GetUpper())
            : values.AsVector256();
        Vector128<float> four =
            Vector<float>.Count == 4 ? values.AsVector128() : Vector128.MaxNative(halves.GetLower(), halves.GetUpper());
        Vector128<float> two = Vector128.MaxNative(ZipLow(four, four), ZipHigh(four, four));
        return Vector128.MaxNative(two, ZipHigh(two, two)).ToScalar();
    }

    /// <summary>The same for each of four vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<float> MaxEach(
        Vector128<float> a, Vector128<float> b, Vector128<float> c, Vector128<float> d)
    {
        Vector128<float> even = Vector128.MaxNative(ZipLow(a, c), ZipHigh(a, c));
        Vector128<float> odd = Vector128.MaxNative(ZipLow(b, d), ZipHigh(b, d));
        return Vector128.MaxNative(ZipLow(even, odd), ZipHigh(even, odd));
    }

    /// <summary>Turns the rows of a square of <see cref="SquareSide"/> into columns, in another place.</summary>
    [MethodImpl(Simd.Kernel)]
    public static void TransposeSquare(ReadOnlySpan<float> source, Span<float> target)
    {
        const int Side = SquareSide;
        ref float first = ref MemoryMarshal.GetReference(source[..(Side * Side)]);
        ref float firstTarget = ref MemoryMarshal.GetReference(target[..(Side * Side)]);
        for (nint row = 0; row < Side; row += Avx.IsSupported ? 8 : 4)
        {
            for (nint column = 0; column < Side; column += 4)
            {
                ref float from = ref Unsafe.Add(ref first, (row * Side) + column);
                ref float to = ref Unsafe.Add(ref firstTarget, (column * Side) + row);
                if (Avx.IsSupported)
                {
                    TransposeTwoTiles(ref from, ref to);
                }
                else
                {
                    TransposeTile(ref from, ref to);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void TransposeTile(ref float from, ref float to)
    {
        Vector128<float> a = Vector128.LoadUnsafe(ref from), b = Vector128.LoadUnsafe(ref from, SquareSide);
        Vector128<float> c = Vector128.LoadUnsafe(ref from, 2 * SquareSide);
        Vector128<float> d = Vector128.LoadUnsafe(ref from, 3 * SquareSide);
        Vector128<float> lowEven = ZipLow(a, c), lowOdd = ZipLow(b, d);
        Vector128<float> highEven = ZipHigh(a, c), highOdd = ZipHigh(b, d);
        ZipLow(lowEven, lowOdd).StoreUnsafe(ref to);
        ZipHigh(lowEven, lowOdd).StoreUnsafe(ref to, SquareSide);
        ZipLow(highEven, highOdd).StoreUnsafe(ref to, 2 * SquareSide);
        ZipHigh(highEven, highOdd).StoreUnsafe(ref to, 3 * SquareSide);
    }

    /// <summary>A tile of four by four, and the one below it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void TransposeTwoTiles(ref float from, ref float to)
    {
        Vector256<float> a = Rows(ref from, 0), b = Rows(ref from, 1), c = Rows(ref from, 2), d = Rows(ref from, 3);
        Vector256<float> lowEven = Avx.UnpackLow(a, c), lowOdd = Avx.UnpackLow(b, d);
        Vector256<float> highEven = Avx.UnpackHigh(a, c), highOdd = Avx.UnpackHigh(b, d);
        Avx.UnpackLow(lowEven, lowOdd).StoreUnsafe(ref to);
        Avx.UnpackHigh(lowEven, lowOdd).StoreUnsafe(ref to, SquareSide);
        Avx.UnpackLow(highEven, highOdd).StoreUnsafe(ref to, 2 * SquareSide);
        Avx.UnpackHigh(highEven, highOdd).StoreUnsafe(ref to, 3 * SquareSide);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static Vector256<float> Rows(ref float from, nuint row) => Vector256.Create(
            Vector128.LoadUnsafe(ref from, row * SquareSide), Vector128.LoadUnsafe(ref from, (row + 4) * SquareSide));
    }

    /// <summary>Adds a vector's stretches of 128 bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<float> Fold(Vector<float> values)
    {
        if (Vector<float>.Count == 4)
        {
            return values.AsVector128();
        }

        Vector256<float> halves = Vector<float>.Count == 8
            ? values.AsVector256()
            : values.AsVector512().GetLower() + values.AsVector512().GetUpper();
        return halves.GetLower() + halves.GetUpper();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<float> ZipLow(Vector128<float> left, Vector128<float> right) =>
        Sse.IsSupported ? Sse.UnpackLow(left, right)
        : AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.ZipLow(left, right)
        : Vector128.Create(left[0], right[0], left[1], right[1]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<float> ZipHigh(Vector128<float> left, Vector128<float> right) =>
        Sse.IsSupported ? Sse.UnpackHigh(left, right)
        : AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.ZipHigh(left, right)
        : Vector128.Create(left[2], right[2], left[3], right[3]);
}
