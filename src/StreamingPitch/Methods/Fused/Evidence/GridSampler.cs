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
    /// <param name="positionOfHz">Where a frequency lies on the curve; it rises with frequency.</param>
    public GridSampler(int curveLength, int binCount, Func<double, double> positionOfHz)
    {
        double Position(double bin) => positionOfHz(PitchGrid.ToHz(bin));
        ArgumentOutOfRangeException.ThrowIfNegative(Position(-0.5), nameof(positionOfHz));
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(Position(binCount), curveLength - 1, nameof(binCount));
        (_curveLength, _binCount) = (curveLength, binCount);
        (var narrow, var wide, int wideCount) = (new Narrow[binCount / Group], new Wide[binCount], 0);
        for (int first = 0; first < binCount; first += Group)
        {
            int start = Math.Min((int)Position(first), curveLength - 1 - Group);
            bool isNarrow = Position(first + Group - 1) < start + Group;
            ref Narrow cells = ref narrow[(first - wideCount) / Group];
            for (int lane = 0, bin = first; lane < Group; lane++, bin++)
            {
                double centre = Position(bin);
                if (isNarrow)
                {
                    cells = new Narrow(first, start, cells.Below.WithElement(lane, (int)centre - start),
                        cells.Fractions.WithElement(lane, (float)(centre % 1)));
                }
                else
                {
                    int nearest = (int)Math.Round(centre);
                    wide[wideCount++] = new Wide(bin, Math.Min(nearest, (int)Math.Ceiling(Position(bin - 0.5))),
                        Math.Max(nearest, (int)Position(bin + 0.5)));
                }
            }
        }

        (_narrow, _wide) = (narrow[..((binCount - wideCount) / Group)], wide[..wideCount]);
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

        foreach (ref readonly Wide cell in _wide.AsSpan())
        {
            (nint first, nint last) = (cell.First, cell.Last);
            float value = Simd.Max(Unsafe.Add(ref source, first), Unsafe.Add(ref source, last));
            while (++first < last)
            {
                value = Simd.Max(value, Unsafe.Add(ref source, first));
            }

            Unsafe.Add(ref target, cell.Bin) = value;
        }
    }

    private readonly record struct Narrow(int FirstBin, int Start, Vector128<int> Below, Vector128<float> Fractions);

    private readonly record struct Wide(int Bin, int First, int Last);
}
