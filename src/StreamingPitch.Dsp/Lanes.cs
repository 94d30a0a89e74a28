using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.Wasm;
using System.Runtime.Intrinsics.X86;

namespace StreamingPitch.Dsp;

/// <summary>
/// One width of vector, so that a kernel is written once for all three. <see cref="System.Numerics.Vector{T}"/> stops
/// at 256 bits unless the whole process is configured otherwise, which a library cannot count on.
/// </summary>
internal interface ILanes<TVector>
    where TVector : struct
{
    static abstract int Count { get; }

    static abstract TVector Load(ref float source, nint offset);

    static abstract void Store(TVector values, ref float target, nint offset);

    static abstract TVector Broadcast(float value);

    static abstract TVector MultiplyAdd(TVector left, TVector right, TVector addend);

    static abstract TVector Multiply(TVector left, TVector right);

    static abstract TVector Add(TVector left, TVector right);

    static abstract TVector Subtract(TVector left, TVector right);

    /// <summary>The values where the left is nearer to 0 than the right, else 0.</summary>
    static abstract TVector WhereSmaller(TVector left, TVector right, TVector values);

    static abstract TVector Max(TVector left, TVector right);

    /// <summary>
    /// Reads each lane of the factors as two 16-bit whole numbers, and adds both products to a 32-bit one.
    /// </summary>
    static abstract TVector MultiplyAddPairs(TVector left, TVector right, TVector wholes);

    /// <summary>Reads each lane as a 32-bit whole number.</summary>
    static abstract TVector ToFloats(TVector wholes);
}

/// <summary>SSE, Arm and WebAssembly.</summary>
internal readonly struct Lanes128 : ILanes<Vector128<float>>
{
    public static int Count => Vector128<float>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<float> Load(ref float source, nint offset) =>
        Vector128.LoadUnsafe(ref source, (nuint)offset);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Vector128<float> values, ref float target, nint offset) =>
        values.StoreUnsafe(ref target, (nuint)offset);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<float> Broadcast(float value) => Vector128.Create(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<float> MultiplyAdd(
        Vector128<float> left, Vector128<float> right, Vector128<float> addend) =>
        Simd.MultiplyAdd(left, right, addend);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<float> Multiply(Vector128<float> left, Vector128<float> right) => left * right;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<float> Add(Vector128<float> left, Vector128<float> right) => left + right;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<float> Subtract(Vector128<float> left, Vector128<float> right) => left - right;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<float> WhereSmaller(
        Vector128<float> left, Vector128<float> right, Vector128<float> values) =>
        values & Vector128.LessThan(Vector128.Abs(left), Vector128.Abs(right));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<float> Max(Vector128<float> left, Vector128<float> right) =>
        Vector128.MaxNative(left, right);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<float> MultiplyAddPairs(
        Vector128<float> left, Vector128<float> right, Vector128<float> wholes)
    {
        Vector128<short> x = left.AsInt16(), y = right.AsInt16();
        Vector128<int> products = Sse2.IsSupported ? Sse2.MultiplyAddAdjacent(x, y)
            : PackedSimd.IsSupported ? PackedSimd.Dot(x, y)
            : AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.AddPairwise(
                AdvSimd.MultiplyWideningLower(x.GetLower(), y.GetLower()), AdvSimd.MultiplyWideningUpper(x, y))
            : ((x.AsInt32() >> 16) * (y.AsInt32() >> 16)) + ((x.AsInt32() << 16 >> 16) * (y.AsInt32() << 16 >> 16));
        return (wholes.AsInt32() + products).AsSingle();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<float> ToFloats(Vector128<float> wholes) => Vector128.ConvertToSingle(wholes.AsInt32());
}

/// <summary>AVX2.</summary>
internal readonly struct Lanes256 : ILanes<Vector256<float>>
{
    public static bool IsSupported => Vector256.IsHardwareAccelerated;

    public static int Count => Vector256<float>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> Load(ref float source, nint offset) =>
        Vector256.LoadUnsafe(ref source, (nuint)offset);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Vector256<float> values, ref float target, nint offset) =>
        values.StoreUnsafe(ref target, (nuint)offset);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> Broadcast(float value) => Vector256.Create(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> MultiplyAdd(
        Vector256<float> left, Vector256<float> right, Vector256<float> addend) =>
        Simd.MultiplyAdd(left, right, addend);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> Multiply(Vector256<float> left, Vector256<float> right) => left * right;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> Add(Vector256<float> left, Vector256<float> right) => left + right;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> Subtract(Vector256<float> left, Vector256<float> right) => left - right;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> WhereSmaller(
        Vector256<float> left, Vector256<float> right, Vector256<float> values) =>
        values & Vector256.LessThan(Vector256.Abs(left), Vector256.Abs(right));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> Max(Vector256<float> left, Vector256<float> right) =>
        Vector256.MaxNative(left, right);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> MultiplyAddPairs(
        Vector256<float> left, Vector256<float> right, Vector256<float> wholes) => Avx2.IsSupported
        ? (wholes.AsInt32() + Avx2.MultiplyAddAdjacent(left.AsInt16(), right.AsInt16())).AsSingle()
        : Vector256.Create(Lanes128.MultiplyAddPairs(left.GetLower(), right.GetLower(), wholes.GetLower()),
            Lanes128.MultiplyAddPairs(left.GetUpper(), right.GetUpper(), wholes.GetUpper()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> ToFloats(Vector256<float> wholes) => Vector256.ConvertToSingle(wholes.AsInt32());
}

/// <summary>AVX-512.</summary>
internal readonly struct Lanes512 : ILanes<Vector512<float>>
{
#if PRECOMPILED
    // Half a minute of speech, over which the wider kernels would save about what it costs to compile them.
    private const int NarrowCalls = 90_000;

    // Threads may lose each other's counts, which only puts the change off.
    private static int _calls;

#endif
    // IsHardwareAccelerated says no on the Xeons that lower their clock for it, where these kernels still gain.
    public static bool IsSupported => Avx512F.IsSupported;

    // Asking Vector512 would void the caller's precompiled code.
    public static int Count => 16;

#if PRECOMPILED
    /// <summary>A short run stays with the precompiled kernels of 256 bits, whose results are the same.</summary>
    public static bool IsWorthUsing()
    {
        return (_calls >= NarrowCalls || ++_calls >= NarrowCalls) && AskProcessor();

        // Inlined, the question would void its caller's precompiled code wherever the answer is yes.
        [MethodImpl(MethodImplOptions.NoInlining)]
        static bool AskProcessor() => IsSupported;
    }
#else
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsWorthUsing() => IsSupported;
#endif

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<float> Load(ref float source, nint offset) =>
        Vector512.LoadUnsafe(ref source, (nuint)offset);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Vector512<float> values, ref float target, nint offset) =>
        values.StoreUnsafe(ref target, (nuint)offset);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<float> Broadcast(float value) => Vector512.Create(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<float> MultiplyAdd(
        Vector512<float> left, Vector512<float> right, Vector512<float> addend) =>
        Vector512.MultiplyAddEstimate(left, right, addend);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<float> Multiply(Vector512<float> left, Vector512<float> right) => left * right;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<float> Add(Vector512<float> left, Vector512<float> right) => left + right;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<float> Subtract(Vector512<float> left, Vector512<float> right) => left - right;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<float> WhereSmaller(
        Vector512<float> left, Vector512<float> right, Vector512<float> values) =>
        values & Vector512.LessThan(Vector512.Abs(left), Vector512.Abs(right));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<float> Max(Vector512<float> left, Vector512<float> right) =>
        Vector512.MaxNative(left, right);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<float> MultiplyAddPairs(
        Vector512<float> left, Vector512<float> right, Vector512<float> wholes) => Avx512BW.IsSupported
        ? (wholes.AsInt32() + Avx512BW.MultiplyAddAdjacent(left.AsInt16(), right.AsInt16())).AsSingle()
        : Vector512.Create(Lanes256.MultiplyAddPairs(left.GetLower(), right.GetLower(), wholes.GetLower()),
            Lanes256.MultiplyAddPairs(left.GetUpper(), right.GetUpper(), wholes.GetUpper()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<float> ToFloats(Vector512<float> wholes) => Vector512.ConvertToSingle(wholes.AsInt32());
}
