using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace StreamingPitch.Intonation;

/// <summary>
/// Dynamic time warping of two lines of one length. The pace stays between half and double, and every change of pace
/// has a price, so that a wrong contour cannot be bent into the right one. Pauses attract each other, which pairs
/// syllable with syllable. Long lines are first warped coarsely and then only near that path, so time and memory are
/// linear in the length.
/// </summary>
/// <remarks>A comparison warps a dozen times, so the buffers are kept: an hour's would be megabytes each.</remarks>
internal sealed class BandedDtw(int mostFrames, CancellationToken cancellation)
{
    public const float WarpCostSemitones = 0.5f;

    private const float LargestCostSemitones = 6;
    private const double BandShare = 0.15;
    private const int LongestDirectFrames = 1000;
    private const int Coarsening = 4;
    private const int RefinedReachFrames = 11;

    // Cells are worked on four at a time. Around a row lie unreached ones, further than the band shifts in two rows.
    private const int Group = 4;
    private const int Margin = 2 * Coarsening;

    private readonly WarpLine _model = new(mostFrames);
    private readonly WarpLine _take = new(mostFrames);
    private readonly int[] _path = new int[mostFrames];
    private BandedDtw? _coarser;

    // A byte for each group. Its low bits mark the cells where the take is slower; the high ones, faster, prevail.
    private byte[] _steps = [];

    /// <summary>The lines to fill before <see cref="Align"/>.</summary>
    public (WarpLine Model, WarpLine Take) Lines(int length) => (_model.First(length), _take.First(length));

    /// <summary>Returns the cost of the best path.</summary>
    /// <param name="length">Of the lines.</param>
    /// <param name="matches">For each frame of the model, that of the take. It is valid until the next call.</param>
    public double Align(int length, out ReadOnlySpan<int> matches)
    {
        (WarpLine model, WarpLine take) = Lines(length);
        Span<int> path = _path.AsSpan(0, length);
        matches = path;
        if (length <= LongestDirectFrames)
        {
            for (int i = 0; i < length; i++)
            {
                path[i] = i;
            }

            return Refine(model, take, (int)(BandShare * length));
        }

        _coarser ??= new BandedDtw(WarpLine.CoarserLength(_path.Length, Coarsening), cancellation);
        (WarpLine coarseModel, WarpLine coarseTake) = _coarser.Lines(WarpLine.CoarserLength(length, Coarsening));
        model.Coarser(Coarsening, coarseModel);
        take.Coarser(Coarsening, coarseTake);
        _coarser.Align(coarseModel.Length, out ReadOnlySpan<int> coarse);
        for (int i = 0; i < length; i++)
        {
            path[i] = (coarse[i / Coarsening] * Coarsening) + (i % Coarsening);
        }

        return Refine(model, take, RefinedReachFrames);
    }

    // Cell k of row i pairs model frame i with take frame path[i] + k - reach. The best path replaces the given one.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Refine(WarpLine model, WarpLine take, int reach)
    {
        (int[] path, int width) = (_path, (2 * reach) + 1);
        int groups = WarpLine.CoarserLength(width, Group);
        byte[] steps = _steps = _steps.Length < model.Length * groups ? new byte[model.Length * groups] : _steps;
        (double[] row, double[] previous, double[] beforePrevious) = (Unreached(), Unreached(), Unreached());
        Vector256<double> warp = Vector256.Create<double>(WarpCostSemitones);
        WarpLine edge = new(groups * Group);
        previous[Margin + reach] = 0;
        for (int i = 0; i < model.Length; i++)
        {
            cancellation.ThrowIfCancellationRequested();

            // Where the take's frame before stands in the two rows above.
            int above = Margin + path[i] - PathAt(i - 1) - 1;
            int twoAbove = Margin + path[i] - PathAt(i - 2) - 1;
            WarpLine band = take.Window(path[i] - reach, edge);
            ReadOnlySpan<float> bandSemitones = band.Semitones, bandPauses = band.NearPause;
            (float semitones, float pause) = (model.Semitones[i], model.NearPause[i]);
            int before = Math.Max(i - 1, 0);
            (float semitonesBefore, float pauseBefore) = (model.Semitones[before], model.NearPause[before]);
            for (int group = 0, k = 0; group < groups; group++, k += Group)
            {
                Vector128<float> given = Vector128.Create(bandSemitones[k..]);
                Vector128<float> pauses = Vector128.Create(bandPauses[k..]);
                Vector256<double> even = Vector256.Create(previous, above + k);
                Vector256<double> slower = Vector256.Create(previous, above + k - 1) + warp;
                Vector256<double> faster = Vector256.Create(beforePrevious, twoAbove + k) + warp
                    + Cost(semitonesBefore, pauseBefore, given, pauses);
                Vector256<double> best = Vector256.MinNative(slower, even);
                steps[(i * groups) + group] = (byte)(Vector256.LessThan(slower, even).ExtractMostSignificantBits()
                    | (Vector256.LessThan(faster, best).ExtractMostSignificantBits() << Group));
                (Vector256.MinNative(faster, best) + Cost(semitones, pause, given, pauses)).CopyTo(row, Margin + k);
            }

            Vector256.Create(double.PositiveInfinity).CopyTo(row, Margin + width);
            (row, previous, beforePrevious) = (beforePrevious, row, previous);
        }

        double cost = previous[Margin + take.Length - 1 - path[model.Length - 1] + reach];
        TraceBack(steps, groups, path.AsSpan(0, model.Length), reach);
        return cost;

        double[] Unreached() => [.. Enumerable.Repeat(double.PositiveInfinity, (groups * Group) + (2 * Margin))];

        int PathAt(int i) => i < 0 ? i : path[i];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Cost(float semitones, float pause, Vector128<float> given, Vector128<float> pauses)
    {
        Vector128<float> off = Vector128.Abs(given - Vector128.Create(semitones));
        Vector128<float> cost = Vector128.Abs(Vector128.Create(pause) - pauses)
            + Vector128.MinNative(off, Vector128.Create(LargestCostSemitones));
        return Vector256.WidenLower(cost.ToVector256Unsafe());
    }

    private static void TraceBack(byte[] steps, int groups, Span<int> path, int reach)
    {
        for (int i = path.Length - 1, j = i; i >= 0; i--)
        {
            (int group, int lane) = Math.DivRem(j - path[i] + reach, Group);
            int bits = steps[(i * groups) + group] >> lane;
            path[i] = j;
            bool takeFaster = (bits & (1 << Group)) != 0, takeSlower = !takeFaster && (bits & 1) != 0;
            if (takeFaster)
            {
                path[--i] = j;
            }

            j -= takeSlower ? 2 : 1;
        }
    }
}
