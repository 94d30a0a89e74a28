using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace StreamingPitch.Dsp;

/// <summary>
/// Floats that start on a cache line and stay there. An array's elements start anywhere, and then every other vector
/// straddles two lines and costs two loads.
/// </summary>
internal readonly struct AlignedFloats
{
    public const int LineBytes = 64;

    private readonly float[] _array;
    private readonly int _start;

    public AlignedFloats(int length)
    {
        _array = GC.AllocateArray<float>(length + (LineBytes / sizeof(float)), pinned: true);
        _start = (int)(-(long)Marshal.UnsafeAddrOfPinnedArrayElement(_array, 0) & (LineBytes - 1)) / sizeof(float);
        Length = length;
    }

    public int Length { get; }

    public Span<float> Span
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MemoryMarshal.CreateSpan(
            ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(_array), _start), Length);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static implicit operator Span<float>(AlignedFloats floats) => floats.Span;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static implicit operator ReadOnlySpan<float>(AlignedFloats floats) => floats.Span;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<float> AsSpan(int start) => Span[start..];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<float> AsSpan(int start, int length) => Span.Slice(start, length);
}
