using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using StreamingPitch.Dsp;

namespace StreamingPitch.Methods.Fused.Evidence;

/// <summary>
/// Reads a spectrum or a correlation onto the grid, four bins at a time. Bins that are narrower than the curve's step
/// take the value at their centre. Wider ones take their largest sample, so that a narrow peak cannot fall between.
/// </summary>
internal sealed class GridSampler
{
    private const int Group = 4;

    private readonly Narrow[] _narrow;
    private readonly Wide[] _wide;
    private readonly int _curveLength;
    private readonly int _binCount;

    /// <param name="curveLength">The number of samples in the curve.</param>
    /// <param name="binCount">The bins to cover, from 0; a multiple of four.</param>
    /// <param name="positionOfHz">Where a frequency lies on the curve; it rises by under eight samples a bin.</param>
    public GridSampler(int curveLength, int binCount, Func<double, double> positionOfHz)
    {
        double Position(double bin) => positionOfHz(PitchGrid.ToHz(bin));
        ArgumentOutOfRangeException.ThrowIfNegative(Position(-0.5), nameof(positionOfHz));
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(Position(binCount), curveLength - 1, nameof(binCount));
        (_curveLength, _binCount) = (curveLength, binCount);
        (var narrow, var wide, int wideCount) = (new Narrow[binCount / Group], new Wide[binCount / Group], 0);
        for (int first = 0; first < binCount; first += Group)
        {
            int start = Math.Min((int)Position(first), curveLength - 1 - Group);
            if (Position(first + Group - 1) >= start + Group)
            {
                wide[wideCount++] = new Wide(first, Cover(first), Cover(first + 1), Cover(first + 2), Cover(first + 3));
                continue;
            }

            ref Narrow cells = ref narrow[(first / Group) - wideCount];
            for (int lane = 0; lane < Group; lane++)
            {
                double centre = Position(first + lane);
                cells = new Narrow(first, start, cells.Below.WithElement(lane, (int)centre - start),
                    cells.Fractions.WithElement(lane, (float)(centre % 1)));
            }
        }

        (_narrow, _wide) = (narrow[..^wideCount], wide[..wideCount]);

        Stretch Cover(int bin)
        {
            int nearest = (int)Math.Round(Position(bin));
            int first = Math.Min(nearest, (int)Math.Ceiling(Position(bin - 0.5)));
            int last = Math.Max(nearest, (int)Position(bin + 0.5)), start = Math.Min(first, curveLength - Group);
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(last - first, 2 * Group, nameof(positionOfHz));
            int Lane(int lane) => Math.Min(first + lane, last) - start;
            return new Stretch(
                start, Math.Max(start, last + 1 - Group), Vector128.Create(Lane(0), Lane(1), Lane(2), Lane(3)));
        }
    }

    [MethodImpl(Simd.Kernel)]
    public void Sample(ReadOnlySpan<float> curve, Span<float> row)
    {
        // The constructor held every cell within these lengths, so these two checks cover the loops.
        ref float source = ref MemoryMarshal.GetReference(curve[.._curveLength]);
        ref float target = ref MemoryMarshal.GetReference(row[.._binCount]);
        foreach (ref readonly Narrow cells in _narrow.AsSpan())
        {
            ref float start = ref Unsafe.Add(ref source, cells.Start);
            Vector128<float> below = Shuffles.Pick(Vector128.LoadUnsafe(ref start), cells.Below);
            Vector128<float> above = Shuffles.Pick(Vector128.LoadUnsafe(ref start, 1), cells.Below);
            Simd.MultiplyAdd(cells.Fractions, above - below, below)
                .StoreUnsafe(ref Unsafe.Add(ref target, cells.FirstBin));
        }

        foreach (ref readonly Wide cells in _wide.AsSpan())
        {
            Vector128<float> a = cells.A.Read(ref source), b = cells.B.Read(ref source);
            Shuffles.MaxEach(a, b, cells.C.Read(ref source), cells.D.Read(ref source))
                .StoreUnsafe(ref Unsafe.Add(ref target, cells.FirstBin));
        }
    }

    private readonly record struct Narrow(int FirstBin, int Start, Vector128<int> Below, Vector128<float> Fractions);

    private readonly record struct Wide(int FirstBin, Stretch A, Stretch B, Stretch C, Stretch D);

    /// <summary>A bin's samples, as the same lanes of two vectors that may overlap or coincide.</summary>
    private readonly record struct Stretch(int Start, int SecondStart, Vector128<int> Lanes)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector128<float> Read(ref float curve) => Shuffles.Pick(
            Vector128.MaxNative(
                Vector128.LoadUnsafe(ref Unsafe.Add(ref curve, Start)),
                Vector128.LoadUnsafe(ref Unsafe.Add(ref curve, SecondStart))),
            Lanes);
    }
}
