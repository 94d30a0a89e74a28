using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using StreamingPitch.Dsp;

namespace StreamingPitch.Methods.Fused.Evidence;

/// <summary>
/// Evidence from the frequency that each single frequency filter hears. It places a harmonic far finer than the
/// envelope does, and its movement tells a voice from a string or a motor.
/// </summary>
internal sealed class FrequencyEvidence
{
    private const float ReachHz = 80;
    private const float MovementRate = 0.3f;

    private readonly float[] _lastOffsetsHz = new float[SffBins.Used];

    // Negative, so that a wide bin of the grid takes its steadiest filter.
    private readonly float[] _movementsHz = new float[SffBins.Used];

    [MethodImpl(Simd.Kernel), SkipLocalsInit]
    public void Write(Span<float> offsetsHz, Span<float> envelopes, float strongest, EvidenceFrame frame)
    {
        var votes = new Votes(Scratch.Align(stackalloc float[(3 * SffBins.Used) + Scratch.Slack]));
        Vote(Simd.Vectors(offsetsHz), Simd.Vectors(envelopes), strongest, votes);
        WriteAgreement(votes, frame[EvidenceRow.Agreement]);
        WriteSteadiness(frame[EvidenceRow.Steadiness]);
    }

    public void Prefetch()
    {
        Simd.Prefetch(_lastOffsetsHz);
        Simd.Prefetch(_movementsHz);
    }

    public void Reset()
    {
        Array.Clear(_lastOffsetsHz);
        Array.Clear(_movementsHz);
    }

    [MethodImpl(Simd.Kernel)]
    private void Vote(Span<Vector<float>> offsetsHz, Span<Vector<float>> envelopes, float strongest, Votes votes)
    {
        const float BinsPerLog = PitchGrid.BinsPerOctave / 0.69314718f;
        Span<Vector<float>> last = Simd.Vectors(_lastOffsetsHz), movements = Simd.Vectors(_movementsHz);
        Span<Vector<float>> lower = Simd.Vectors(votes.Lower), upper = Simd.Vectors(votes.Upper);
        Vector<float> binsHz = Vector<float>.Indices * SffBins.SpacingHz;
        (float perStrongest, float perLowestHz) = (1 / strongest, 1 / (float)PitchGrid.ToHz(0));
        for (int i = 0; i < last.Length; i++, binsHz += new Vector<float>(Vector<float>.Count * SffBins.SpacingHz))
        {
            Vector<float> offsetHz = Vector.ClampNative(offsetsHz[i], new(-ReachHz), new(ReachHz));
            movements[i] -= (Vector.Abs(offsetHz - last[i]) + new Vector<float>(0.05f) + movements[i]) * MovementRate;
            last[i] = offsetHz;

            Vector<float> ratio = (binsHz + offsetHz) * perLowestHz;
            Vector<float> vote = (Vector<float>.One - (offsetHz * offsetHz * (1 / (ReachHz * ReachHz))))
                * Vector.SquareRoot(Vector.SquareRoot(envelopes[i] * perStrongest));
            vote = Vector.ConditionalSelect(Vector.GreaterThan(ratio, Vector<float>.One), vote, Vector<float>.Zero);
            Vector<float> place = BinsPerLog * FastMath.Log(Vector.MaxNative(ratio, Vector<float>.One));
            Vector<int> cell = Vector.ConvertToInt32(place);
            cell.CopyTo(votes.Cells[(i * Vector<int>.Count)..]);
            upper[i] = vote * (place - Vector.ConvertToSingle(cell));
            lower[i] = vote - upper[i];
        }
    }

    [MethodImpl(Simd.Kernel), SkipLocalsInit]
    private static void WriteAgreement(Votes votes, Span<float> row)
    {
        // The highest filters hear frequencies a little past the grid.
        Span<float> tally = Scratch.Align(stackalloc float[PitchGrid.Bins + 16 + Scratch.Slack]);
        ReadOnlySpan<int> cells = votes.Cells;
        ReadOnlySpan<float> lower = votes.Lower[..cells.Length], upper = votes.Upper[..cells.Length];
        tally.Clear();

        // Neighbours vote for the same cell, and would wait for each other if taken in order.
        const int Step = 16;
        for (int first = 0; first < Step; first++)
        {
            for (int i = first; (uint)i < (uint)cells.Length; i += Step)
            {
                tally[cells[i]] += lower[i];
                tally[cells[i] + 1] += upper[i];
            }
        }

        Span<Vector<float>> values = Simd.Vectors(row), sums = Simd.Vectors(tally);
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = 1.5f * FastMath.Log(sums[i] + Vector<float>.One);
        }
    }

    [MethodImpl(Simd.Kernel)]
    private void WriteSteadiness(Span<float> row)
    {
        SffBins.Sampler.Sample(_movementsHz, row);
        foreach (ref Vector<float> value in Simd.Vectors(row))
        {
            value = -0.55f * FastMath.Log(value * (-1 / 15f));
        }
    }

    /// <summary>Each filter's vote, split between a cell of the grid and the one above.</summary>
    private readonly ref struct Votes(Span<float> memory)
    {
        public Span<int> Cells { get; } = MemoryMarshal.Cast<float, int>(memory[..SffBins.Used]);

        public Span<float> Lower { get; } = memory.Slice(SffBins.Used, SffBins.Used);

        public Span<float> Upper { get; } = memory[(2 * SffBins.Used)..];
    }
}
