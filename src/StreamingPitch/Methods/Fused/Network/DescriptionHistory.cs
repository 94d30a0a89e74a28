using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using StreamingPitch.Dsp;

namespace StreamingPitch.Methods.Fused.Network;

/// <summary>
/// How the survey described every bin in the last hops. It is a stream's largest state, and among a hundred streams it
/// leaves the caches between two messages. So two channels share a word, in steps far finer than the training's.
/// </summary>
internal sealed class DescriptionHistory
{
    public const int ReachBins = 2;

    private const int Bins = PitchGrid.Bins;
    private const int WindowBins = (2 * ReachBins) + 1;
    private const int Pairs = Survey.Channels / 2;
    private const int KeptHops = 5;
    private const int ReadHops = 4;

    // A description is never negative, and seldom over 4; this holds up to 16.
    private const float StepsPerUnit = 4096;

    // The last window is read as whole vectors too.
    private readonly AlignedFloats _words = new((KeptHops * Pairs * Bins) + RowLength);
    private int _hop;

    /// <summary>The floats that one candidate's window takes.</summary>
    public static int WindowLength => Survey.Channels * ReadHops * RowLength;

    /// <summary>A window's values in the order of the weights: by channel, then by age, then by bin.</summary>
    public static LayerKernel.Offsets Window { get; } = WindowOf(Survey.Channels * ReadHops, RowLength);

    private static int RowLength => Simd.Padded(WindowBins);

    private static ReadOnlySpan<int> AgesHops => [0, 1, 2, 4];

    /// <summary>The bins around a candidate in each of some rows, counted from the lowest of the first.</summary>
    public static LayerKernel.Offsets WindowOf(int rows, int rowLength) =>
        new(Table.Of(rows * WindowBins, i => (i / WindowBins * rowLength) + (i % WindowBins)));

    /// <summary>Asks for the next hop's plane, and for the windows that it is likely to read.</summary>
    [MethodImpl(Simd.Kernel)]
    public void Prefetch(ReadOnlySpan<int> likelyBins)
    {
        Simd.Prefetch(Plane((_hop + 1) % KeptHops)[..(Pairs * Bins)]);
        foreach (int age in AgesHops[1..])
        {
            Span<float> plane = Plane((_hop + 1 + KeptHops - age) % KeptHops);
            foreach (int bin in likelyBins)
            {
                for (int pair = 0; pair < Pairs; pair++)
                {
                    Simd.Prefetch(plane.Slice((pair * Bins) + bin, 1));
                }
            }
        }
    }

    /// <summary>Takes a row of bins for each channel.</summary>
    [MethodImpl(Simd.Kernel)]
    public void Append(Span<float> described)
    {
        _hop = (_hop + 1) % KeptHops;
        Span<Vector<int>> words = MemoryMarshal.Cast<float, Vector<int>>(Plane(_hop)[..(Pairs * Bins)]);
        Span<Vector<float>> low = Simd.Vectors(described)[..words.Length];
        Span<Vector<float>> high = Simd.Vectors(described).Slice(words.Length, words.Length);
        for (int i = 0; i < words.Length; i++)
        {
            words[i] = Steps(low[i]) | (Steps(high[i]) << 16);
        }
    }

    /// <summary>Writes each candidate's window, one after the other.</summary>
    [MethodImpl(Simd.Kernel)]
    public void Gather(ReadOnlySpan<int> lowestBins, Span<float> windows)
    {
        for (int age = 0; age < ReadHops; age++)
        {
            Span<float> plane = Plane((_hop + KeptHops - AgesHops[age]) % KeptHops);
            for (int place = 0; place < lowestBins.Length; place++)
            {
                // These slices check every bound, so that the loops can go without.
                ref float source = ref plane.Slice(lowestBins[place], ((Pairs - 1) * Bins) + RowLength)[0];
                ref float target = ref windows.Slice(place * WindowLength, WindowLength)[age * RowLength];
                for (int lane = 0; lane < RowLength; lane += Vector<float>.Count)
                {
                    for (int pair = 0; pair < Pairs; pair++)
                    {
                        var words = Vector.AsVectorInt32(Vector.LoadUnsafe(ref source, (nuint)((pair * Bins) + lane)));
                        nuint at = (nuint)((pair * ReadHops * RowLength) + lane);
                        Units(words & new Vector<int>(ushort.MaxValue)).StoreUnsafe(ref target, at);
                        Units(words >>> 16).StoreUnsafe(ref target, at + (nuint)(WindowLength / 2));
                    }
                }
            }
        }
    }

    public void Reset()
    {
        _words.Span.Clear();
        _hop = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<int> Steps(Vector<float> values)
    {
        // Adding 2^23 leaves the rounded number in the lowest bits.
        const float Shifter = 1 << 23;
        Vector<float> shifted = Simd.MultiplyAdd(values, new(StepsPerUnit), new(Shifter));
        return Vector.AsVectorInt32(Vector.MinNative(shifted, new(Shifter + ushort.MaxValue)))
            & new Vector<int>(ushort.MaxValue);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Units(Vector<int> steps) => Vector.ConvertToSingle(steps) * (1 / StepsPerUnit);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<float> Plane(int hop) => _words.AsSpan(hop * Pairs * Bins);
}
