using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace StreamingPitch.Dsp;

/// <summary>Small helpers for kernels written on <see cref="Vector{T}"/>, which serves x64 and Arm alike.</summary>
internal static class Simd
{
#if PRECOMPILED
    /// <summary>Nothing in the precompiled tool: ReadyToRun leaves out a method that asks to be optimised.</summary>
    public const MethodImplOptions Kernel = default;
#else
    /// <summary>
    /// Skips the unoptimised first compilation, so that a stream's first frames are as quick as the rest.
    /// </summary>
    public const MethodImplOptions Kernel = MethodImplOptions.AggressiveOptimization;
#endif

    /// <summary>Far below any sound, and its square is still a normal float.</summary>
    public const float Negligible = 1e-15f;

    /// <summary>Rounds a length up to whole vectors, so that kernels need no scalar tail.</summary>
    public static int Padded(int length) =>
        (length + Vector<float>.Count - 1) / Vector<float>.Count * Vector<float>.Count;

    /// <summary>Views floats as whole vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<Vector<float>> Vectors(Span<float> values) =>
        MemoryMarshal.CreateSpan(ref First(values), (int)((uint)values.Length / (uint)Vector<float>.Count));

    /// <summary>The first vector, for a loop whose bounds are known without a check.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref Vector<float> First(Span<float> values) =>
        ref Unsafe.As<float, Vector<float>>(ref MemoryMarshal.GetReference(values));

    /// <summary>
    /// Zeroes a filter's decayed state before it turns denormal, where arithmetic is many times slower.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> FlushTiny(Vector<float> values) =>
        values & Vector.As<int, float>(Vector.GreaterThan(Vector.Abs(values), new Vector<float>(Negligible)));

    /// <inheritdoc cref="FlushTiny(Vector{float})"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float FlushTiny(float value) => MathF.Abs(value) > Negligible ? value : 0;

    /// <summary>
    /// left · right + addend, fused where the processor can. That is what MultiplyAddEstimate gives, but ReadyToRun
    /// compiles that one to a call for each lane.
    /// </summary>
    /// <remarks>The test is spelled out: behind a property, the dead branch keeps the vectors in memory.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> MultiplyAdd(Vector<float> left, Vector<float> right, Vector<float> addend) =>
        Fma.IsSupported || AdvSimd.IsSupported
            ? Vector.FusedMultiplyAdd(left, right, addend)
            : Vector.MultiplyAddEstimate(left, right, addend);

    /// <inheritdoc cref="MultiplyAdd(Vector{float}, Vector{float}, Vector{float})"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<float> MultiplyAdd(
        Vector128<float> left, Vector128<float> right, Vector128<float> addend) =>
        Fma.IsSupported || AdvSimd.IsSupported
            ? Vector128.FusedMultiplyAdd(left, right, addend)
            : Vector128.MultiplyAddEstimate(left, right, addend);

    /// <inheritdoc cref="MultiplyAdd(Vector{float}, Vector{float}, Vector{float})"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> MultiplyAdd(
        Vector256<float> left, Vector256<float> right, Vector256<float> addend) =>
        Fma.IsSupported || AdvSimd.IsSupported
            ? Vector256.FusedMultiplyAdd(left, right, addend)
            : Vector256.MultiplyAddEstimate(left, right, addend);

    /// <inheritdoc cref="MultiplyAdd(Vector{float}, Vector{float}, Vector{float})"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float MultiplyAdd(float left, float right, float addend) =>
        Fma.IsSupported || AdvSimd.IsSupported
            ? MathF.FusedMultiplyAdd(left, right, addend)
            : float.MultiplyAddEstimate(left, right, addend);

    /// <summary>float.MaxNative, which ReadyToRun would compile to a branch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Max(float left, float right) => Sse.IsSupported
        ? Sse.MaxScalar(Vector128.CreateScalarUnsafe(left), Vector128.CreateScalarUnsafe(right)).ToScalar()
        : float.MaxNative(left, right);

    /// <summary>
    /// Copies to another place, or to an earlier one of the same buffer. CopyTo leaves such a move, and one of some
    /// kilobytes, to the C library, which on some processors takes ten times as long.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Copy(ReadOnlySpan<float> source, Span<float> target)
    {
        ReadOnlySpan<Vector<float>> from = MemoryMarshal.Cast<float, Vector<float>>(source);
        Span<Vector<float>> to = Vectors(target)[..from.Length];
        for (int i = 0; i < from.Length; i++)
        {
            to[i] = from[i];
        }

        for (int i = from.Length * Vector<float>.Count; i < source.Length; i++)
        {
            target[i] = source[i];
        }
    }

    /// <summary>Asks for values ahead of their use, where the runtime can.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe void Prefetch(Span<float> values)
    {
        for (int i = 0; Sse.IsSupported && i < values.Length; i += AlignedFloats.LineBytes / sizeof(float))
        {
            Sse.Prefetch1(Unsafe.AsPointer(ref values[i]));
        }
    }

    /// <summary>The dot product over <paramref name="left"/>, whose length is a whole number of vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Dot(ReadOnlySpan<float> left, ReadOnlySpan<float> right)
    {
        ReadOnlySpan<Vector<float>> a = MemoryMarshal.Cast<float, Vector<float>>(left);
        ReadOnlySpan<Vector<float>> b = MemoryMarshal.Cast<float, Vector<float>>(right)[..a.Length];
        Vector<float> sum = Vector<float>.Zero;
        for (int i = 0; i < a.Length; i++)
        {
            sum = MultiplyAdd(a[i], b[i], sum);
        }

        return Shuffles.Sum(sum);
    }
}
