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
        Span<float> scratch = Scratch.Align(stackalloc float[(2 * SffBins.Used) + Scratch.Slack]);
        Span<float> places = scratch[..SffBins.Used], votes = scratch[SffBins.Used..];
        Listen(Simd.Vectors(offsetsHz), Simd.Vectors(envelopes), strongest, Simd.Vectors(places), Simd.Vectors(votes));
        FastMath.Log(places, factor: PitchGrid.BinsPerOctave / FastMath.Ln2);
        WriteAgreement(places, votes, frame[EvidenceRow.Agreement]);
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

    /// <summary>Adds each vote to the two cells around its place.</summary>
    [MethodImpl(Simd.Kernel), SkipLocalsInit]
    private static void WriteAgreement(Span<float> places, Span<float> votes, Span<float> row)
    {
        // Both shares go into one word, so one addition counts them. No cell gets 16 whole votes.
        const float StepsPerVote = 4096;
        Span<Vector<float>> placed = Simd.Vectors(places), cast = Simd.Vectors(votes)[..placed.Length];
        for (int i = 0; i < placed.Length; i++)
        {
            Vector<int> cell = FastMath.Round(placed[i] - new Vector<float>(0.5f), Vector<float>.One);
            Vector<float> upper = cast[i] * (placed[i] - Vector.ConvertToSingle(cell));
            Vector<int> shares =
                FastMath.Round(cast[i] - upper, new(StepsPerVote)) + (FastMath.Round(upper, new(StepsPerVote)) << 16);
            (placed[i], cast[i]) = (Vector.AsVectorSingle(cell), Vector.AsVectorSingle(shares));
        }

        // The first word is for the cell under the grid. The highest filters hear frequencies a little past it.
        Span<int> tally = stackalloc int[1 + PitchGrid.Bins + 15];
        ReadOnlySpan<int> cells = MemoryMarshal.Cast<float, int>(places);
        ReadOnlySpan<int> words = MemoryMarshal.Cast<float, int>(votes)[..cells.Length];
        tally.Clear();
        for (int i = 0; i < cells.Length; i++)
        {
            tally[cells[i] + 1] += words[i];
        }

        Span<Vector<float>> values = Simd.Vectors(row);
        ReadOnlySpan<Vector<int>> below = MemoryMarshal.Cast<int, Vector<int>>(tally)[..values.Length];
        ReadOnlySpan<Vector<int>> own = MemoryMarshal.Cast<int, Vector<int>>(tally[1..])[..values.Length];
        for (int i = 0; i < values.Length; i++)
        {
            Vector<int> steps = (own[i] & new Vector<int>(ushort.MaxValue)) + (below[i] >>> 16);
            values[i] = Simd.MultiplyAdd(Vector.ConvertToSingle(steps), new(1 / StepsPerVote), Vector<float>.One);
        }

        FastMath.Log(row, factor: 1.5f);
    }

    /// <summary>Gives each filter's frequency as a multiple of the grid's lowest, and the weight of its vote.</summary>
    [MethodImpl(Simd.Kernel)]
    private void Listen(
        Span<Vector<float>> offsetsHz, Span<Vector<float>> envelopes, float strongest, Span<Vector<float>> ratios,
        Span<Vector<float>> votes)
    {
        Span<Vector<float>> last = Simd.Vectors(_lastOffsetsHz), movements = Simd.Vectors(_movementsHz);
        Vector<float> binsHz = Vector<float>.Indices * SffBins.SpacingHz;
        (float perStrongest, float perLowestHz) = (1 / strongest, 1 / (float)PitchGrid.LowestHz);
        for (int i = 0; i < last.Length; i++, binsHz += new Vector<float>(Vector<float>.Count * SffBins.SpacingHz))
        {
            Vector<float> offsetHz = Vector.ClampNative(offsetsHz[i], new(-ReachHz), new(ReachHz));
            movements[i] -= (Vector.Abs(offsetHz - last[i]) + new Vector<float>(0.05f) + movements[i]) * MovementRate;
            last[i] = offsetHz;

            Vector<float> ratio = (binsHz + offsetHz) * perLowestHz;
            Vector<float> vote = (Vector<float>.One - (offsetHz * offsetHz * (1 / (ReachHz * ReachHz))))
                * Vector.SquareRoot(Vector.SquareRoot(envelopes[i] * perStrongest));
            votes[i] = Vector.ConditionalSelect(Vector.GreaterThan(ratio, Vector<float>.One), vote, default);
            ratios[i] = Vector.MaxNative(ratio, Vector<float>.One);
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
