using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace StreamingPitch.Dsp;

/// <summary>
/// Working memory on the stack. All the streams of a thread then share it, and it stays in the cache, while a stream's
/// own fields leave it between two messages. Its users skip the zeroing, and so must write before they read.
/// </summary>
internal static class Scratch
{
    /// <summary>How many floats more to allocate than are needed.</summary>
    public const int Slack = AlignedFloats.LineBytes / sizeof(float);

    /// <summary>All but <see cref="Slack"/> of the floats, starting on a cache line.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<float> Align(Span<float> onStack)
    {
        nint address = Unsafe.ByteOffset(ref Unsafe.NullRef<float>(), ref MemoryMarshal.GetReference(onStack));
        return onStack.Slice((int)(-address & (AlignedFloats.LineBytes - 1)) / sizeof(float), onStack.Length - Slack);
    }
}
