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

    /// <summary>The values around a candidate that are read: by channel, then by age, then by bin.</summary>
    public const int WindowLength = Survey.Channels * ReadHops * WindowBins;

    private const int Bins = PitchGrid.Bins;
    private const int WindowBins = (2 * ReachBins) + 1;
    private const int Pairs = Survey.Channels / 2;
    private const int KeptHops = 5;
    private const int ReadHops = 4;

    // A description is never negative, and seldom over 4; this holds up to 16.
    private const float StepsPerUnit = 2048;

    private static readonly Offsets Window = WindowOf(Pairs);

    private readonly AlignedFloats _words = new(KeptHops * Pairs * Bins);
    private int _hop;

    private static ReadOnlySpan<int> AgesHops => [0, 1, 2, 4];

    /// <summary>The bins around a candidate in each of some rows, counted from the lowest of the first.</summary>
    public static Offsets WindowOf(int rows) =>
        new(Table.Of(rows * WindowBins, i => (i / WindowBins * Bins) + (i % WindowBins)));

    /// <summary>Lays out the weights of a window for <see cref="AddWindows"/>: a matrix for each age.</summary>
    /// <param name="weightOf">The weight from a value of the window to an output.</param>
    public static PairMatrix[] Pack(Func<int, int, float> weightOf) =>
        Table.Of(ReadHops, age => PairKernel.Pack(Pairs * WindowBins, (input, output) =>
        {
            (int channel, int bin) = ((input / 2 / WindowBins) + (input % 2 * Pairs), input / 2 % WindowBins);
            return weightOf((((channel * ReadHops) + age) * WindowBins) + bin, output) / StepsPerUnit;
        }));

    /// <summary>Asks for the next hop's plane, and for the windows that it is likely to read.</summary>
    [MethodImpl(Simd.Kernel)]
    public void Prefetch(ReadOnlySpan<int> likelyBins)
    {
        Simd.Prefetch(Plane((_hop + 1) % KeptHops));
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
        Span<Vector<int>> words = MemoryMarshal.Cast<float, Vector<int>>(Plane(_hop));
        Span<Vector<float>> low = Simd.Vectors(described)[..words.Length];
        Span<Vector<float>> high = Simd.Vectors(described).Slice(words.Length, words.Length);
        for (int i = 0; i < words.Length; i++)
        {
            words[i] = Steps(low[i]) | (Steps(high[i]) << 16);
        }
    }

    /// <summary>Adds each candidate's weighted window to its sums.</summary>
    [MethodImpl(Simd.Kernel)]
    public void AddWindows(PairMatrix[] weights, ReadOnlySpan<int> lowestBins, Span<float> sums)
    {
        for (int age = 0; age < ReadHops; age++)
        {
            Span<float> plane = Plane((_hop + KeptHops - AgesHops[age]) % KeptHops);
            PairKernel.Accumulate(weights[age], plane, lowestBins, Window, sums);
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
        // A word travels as a float, and with more in its upper half it would be NaN, whose bits may not survive.
        const int MostSteps = 0x7F7F;
        return FastMath.Round(Vector.MinNative(values, new(MostSteps / StepsPerUnit)), new(StepsPerUnit));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<float> Plane(int hop) => _words.AsSpan(hop * Pairs * Bins, Pairs * Bins);
}
