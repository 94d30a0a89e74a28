using System.Numerics;
using System.Runtime.CompilerServices;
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
    private readonly int[] _cells = new int[SffBins.Used];
    private readonly float[] _lowerVotes = new float[SffBins.Used];
    private readonly float[] _upperVotes = new float[SffBins.Used];

    // The highest filters hear frequencies a little past the grid.
    private readonly float[] _tally = new float[PitchGrid.Bins + 16];

    public void Write(Span<float> offsetsHz, Span<float> envelopes, float strongest, EvidenceFrame frame)
    {
        Vote(Simd.Vectors(offsetsHz), Simd.Vectors(envelopes), strongest);
        WriteAgreement(frame[EvidenceRow.Agreement]);
        WriteSteadiness(frame[EvidenceRow.Steadiness]);
    }

    public void Reset()
    {
        Array.Clear(_lastOffsetsHz);
        Array.Clear(_movementsHz);
    }

    [MethodImpl(Simd.Kernel)]
    private void Vote(Span<Vector<float>> offsetsHz, Span<Vector<float>> envelopes, float strongest)
    {
        const float BinsPerLog = PitchGrid.BinsPerOctave / 0.69314718f;
        Span<Vector<float>> last = Simd.Vectors(_lastOffsetsHz), movements = Simd.Vectors(_movementsHz);
        Span<Vector<float>> lower = Simd.Vectors(_lowerVotes), upper = Simd.Vectors(_upperVotes);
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
            cell.CopyTo(_cells, i * Vector<int>.Count);
            upper[i] = vote * (place - Vector.ConvertToSingle(cell));
            lower[i] = vote - upper[i];
        }
    }

    [MethodImpl(Simd.Kernel)]
    private void WriteAgreement(Span<float> row)
    {
        Span<float> tally = _tally;
        ReadOnlySpan<int> cells = _cells;
        ReadOnlySpan<float> lower = _lowerVotes.AsSpan(0, cells.Length), upper = _upperVotes.AsSpan(0, cells.Length);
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

        Span<Vector<float>> values = Simd.Vectors(row), votes = Simd.Vectors(tally);
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = 1.5f * FastMath.Log(votes[i] + Vector<float>.One);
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
}
