using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace StreamingPitch.Intonation;

/// <summary>What time warping sees of a contour.</summary>
/// <param name="Semitones">The pitch.</param>
/// <param name="NearPause">As <see cref="VoicedContour.NearPause"/>, times what a pause that is not met costs.</param>
internal readonly record struct WarpLine(ArraySegment<float> Semitones, ArraySegment<float> NearPause)
{
    public WarpLine(int length)
        : this(new float[length], new float[length])
    {
    }

    public int Length => Semitones.Count;

    public static int CoarserLength(int length, int factor) => (length + factor - 1) / factor;

    public WarpLine First(int length) => new(Semitones[..length], NearPause[..length]);

    /// <summary>
    /// As many frames as a spare line has, from any start. If they reach over an end, they are copied into that line,
    /// and those outside cost infinitely much to meet.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public WarpLine Window(int start, WarpLine spare) => start >= 0 && start + spare.Length <= Length
        ? new(Semitones.Slice(start, spare.Length), NearPause.Slice(start, spare.Length))
        : CopyOverEnd(start, spare);

    /// <summary>The means of each so many frames, in new memory unless a line is given to hold them.</summary>
    public WarpLine Coarser(int factor, WarpLine? into = null)
    {
        WarpLine coarse = into ?? new WarpLine(CoarserLength(Length, factor));
        WriteMeans(Semitones, factor, coarse.Semitones);
        WriteMeans(NearPause, factor, coarse.NearPause);
        return coarse;
    }

    private WarpLine CopyOverEnd(int start, WarpLine spare)
    {
        Span<float> semitones = spare.Semitones, pauses = spare.NearPause;
        for (int i = 0; i < semitones.Length; i++)
        {
            (semitones[i], pauses[i]) =
                (uint)(start + i) < Length ? (Semitones[start + i], NearPause[start + i]) : (0, float.PositiveInfinity);
        }

        return spare;
    }

    private static void WriteMeans(ReadOnlySpan<float> values, int factor, Span<float> means)
    {
        for (int i = 0; i < means.Length; i++)
        {
            ReadOnlySpan<float> cell = values.Slice(i * factor, Math.Min(factor, values.Length - (i * factor)));
            means[i] = TensorPrimitives.Sum(cell) / cell.Length;
        }
    }
}
