using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using StreamingPitch.Dsp;

namespace StreamingPitch.Intonation;

/// <summary>
/// Finds where each part of a take belongs, by time warping on cells of 50 ms or more. The path may begin and end
/// anywhere in the model. With edits, wherever the take pauses it may also jump, or leave a phrase out.
/// </summary>
internal sealed class CoarseSearch
{
    private const int LeastCellFrames = 5;
    private const double MostCells = 6e6;
    private const double PhrasePauseSeconds = 0.15;
    private const int KeyReachSemitones = 8;

    // A step goes up to two cells on, so the costs begin with two that lie before the model.
    private const int Margin = 2;

    // For each cell, in semitones. A jump costs as much as a second that is off by so much.
    private const float LargestCost = 4;
    private const float PauseCost = 0.6f;
    private const float WarpCost = 0.4f;
    private const float LeftOutCost = 1.5f;
    private const float JumpCost = 1;

    private readonly VoicedContour _model;
    private readonly VoicedContour _take;
    private readonly int _cellFrames;
    private readonly WarpLine _wanted;
    private readonly WarpLine _given;

    // The least cost of ending on each cell: in any way, by a step forward, and before the current phrase.
    private readonly float[] _total;
    private readonly float[] _moved;
    private readonly float[] _beforePhrase;

    // The frame at which a phrase sets in, by the row that it begins.
    private readonly Dictionary<int, int> _onsets = [];
    private readonly Step[] _steps;
    private readonly Dictionary<int, int> _jumpedFrom = [];
    private readonly CancellationToken _cancellation;

    public CoarseSearch(VoicedContour model, VoicedContour take, CancellationToken cancellation)
    {
        (_model, _take, _cancellation) = (model, take, cancellation);
        _cellFrames = Math.Max(
            LeastCellFrames, (int)Math.Ceiling(Math.Sqrt((double)model.Length * take.Length / MostCells)));
        int cells = WarpLine.CoarserLength(model.Length, _cellFrames);
        int padded = Vector<float>.Count * WarpLine.CoarserLength(cells, Vector<float>.Count);
        (_total, _moved, _beforePhrase) = (new float[Margin + padded], new float[padded], new float[cells]);
        _wanted = new WarpLine(model.Midi, model.NearPause).Coarser(_cellFrames, new WarpLine(padded).First(cells));
        _given = new WarpLine(take.Midi, take.NearPause).Coarser(_cellFrames);
        _steps = new Step[_given.Length * _wanted.Length];
        foreach (int onset in take.OnsetsAfter(PhrasePauseSeconds))
        {
            _onsets.TryAdd(Math.Min((onset + (_cellFrames / 2)) / _cellFrames, _given.Length - 1), onset);
        }
    }

    [Flags]
    private enum Step : byte
    {
        Even = 0,
        SkippedCell = 1,
        HeldCell = 2,

        // On a phrase's last row: it was left out. On the same row: the next phrase came here by a jump.
        LeftOut = 4,
        Jumped = 8,
    }

    private Span<float> Total => _total.AsSpan(Margin, _wanted.Length);

    /// <summary>The attempts of the best path, in the order of the take. They may overlap in the model.</summary>
    public List<Passage> Find(bool byShape, bool edits)
    {
        (PitchSpread model, PitchSpread take) = (Spread(_wanted), Spread(_given));
        double[] scales = byShape ? [1, model.RangeSemitones / take.RangeSemitones] : [1];

        // A part of the model need not lie at the middle of its range, so each key is tried, and then finer ones.
        VoiceMap rough = scales
            .SelectMany(scale => Enumerable.Range(-KeyReachSemitones, (2 * KeyReachSemitones) + 1)
                .Select(key => new VoiceMap(take.Mean, model.Mean + key, scale)))
            .MinBy(map => Sweep(map, edits).Cost);
        VoiceMap best = Enumerable.Range(-1, 3)
            .Select(third => rough with { ModelMidi = rough.ModelMidi + (third / 3.0) })
            .MinBy(map => Sweep(map, edits).Cost);
        (float cost, int endCell) = Sweep(best, edits, keepsSteps: true);
        return float.IsFinite(cost) ? TraceBack(endCell) : [];
    }

    private static PitchSpread Spread(WarpLine line)
    {
        PitchSpread spread = default;
        foreach (float midi in line.Semitones)
        {
            spread.Add(midi);
        }

        return spread;
    }

    // Each cell of the take is paid for once, so paths of any pace and length compare fairly.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (float Cost, int EndCell) Sweep(VoiceMap map, bool edits, bool keepsSteps = false)
    {
        float pauseCost = _model.HasPauses && _take.HasPauses ? PauseCost : 0;

        // The path starts anywhere for free.
        Array.Clear(_total);
        Array.Clear(_moved);
        Array.Clear(_beforePhrase);
        for (int row = 0, phraseRow = 0; row < _given.Length; row++)
        {
            _cancellation.ThrowIfCancellationRequested();
            _total.AsSpan(0, Margin).Fill(row == 0 ? 0 : float.PositiveInfinity);
            if (keepsSteps)
            {
                KeepSteps(row);
            }

            Advance((float)map.Apply(_given.Semitones[row]), _given.NearPause[row], pauseCost);
            if (edits && (row + 1 == _given.Length || _onsets.ContainsKey(row + 1)))
            {
                EndPhrase(row, row + 1 - phraseRow, keepsSteps);
                Array.Fill(_moved, float.PositiveInfinity);
                phraseRow = row + 1;
            }
        }

        int endCell = TensorPrimitives.IndexOfMin(Total);
        return (Total[endCell], endCell);
    }

    // From the right, since a cell is reached from those to its left in the row before.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Advance(float given, float givenPause, float pauseCost)
    {
        (Vector<float> warp, Vector<float> largest) = (new(WarpCost), new(LargestCost));
        for (int cell = _moved.Length - Vector<float>.Count; cell >= 0; cell -= Vector<float>.Count)
        {
            Vector<float> off = new Vector<float>(given) - new Vector<float>(_wanted.Semitones.Array!, cell);
            Vector<float> unmet = new Vector<float>(givenPause) - new Vector<float>(_wanted.NearPause.Array!, cell);
            Vector<float> cost = Vector.MinNative(Vector.Abs(off), largest) + (pauseCost * Vector.Abs(unmet));
            var forward = Vector.MinNative(new Vector<float>(_total, cell + 1), new Vector<float>(_total, cell) + warp);
            (Vector.MinNative(forward, new Vector<float>(_moved, cell) + warp) + cost).CopyTo(_total, cell + Margin);
            (forward + cost).CopyTo(_moved, cell);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void KeepSteps(int row)
    {
        Span<Step> steps = _steps.AsSpan(row * _wanted.Length, _wanted.Length);
        for (int cell = 0; cell < steps.Length; cell++)
        {
            (float even, float skipped) = (_total[cell + 1], _total[cell] + WarpCost);
            steps[cell] = If(skipped < even, Step.SkippedCell)
                | If(_moved[cell] + WarpCost < float.MinNative(even, skipped), Step.HeldCell);
        }
    }

    // A branch here could not be predicted.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Step If(bool condition, Step step) => (Step)((condition ? 1 : 0) * (int)step);

    private void EndPhrase(int row, int rows, bool keepsSteps)
    {
        Span<float> total = Total;
        Span<Step> steps = keepsSteps ? _steps.AsSpan(row * total.Length, total.Length) : default;
        Offer(_beforePhrase, rows * LeftOutCost, total, steps, Step.LeftOut);
        int from = _jumpedFrom[row] = TensorPrimitives.IndexOfMin(total);
        Array.Fill(_beforePhrase, total[from]);
        Offer(_beforePhrase, JumpCost * FrameRate.Hz / LeastCellFrames, total, steps, Step.Jumped);
        total.CopyTo(_beforePhrase);
    }

    // Takes another way to each cell where that is cheaper, and marks it in the steps if there are any.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Offer(float[] other, float extraCost, Span<float> total, Span<Step> steps, Step step)
    {
        for (int cell = 0; cell < steps.Length; cell++)
        {
            steps[cell] |= If(other[cell] + extraCost < total[cell], step);
        }

        Span<Vector<float>> totals = Simd.Vectors(total), others = Simd.Vectors(other);
        for (int i = 0; i < totals.Length; i++)
        {
            totals[i] = Vector.MinNative(totals[i], others[i] + new Vector<float>(extraCost));
        }

        for (int cell = totals.Length * Vector<float>.Count; cell < total.Length; cell++)
        {
            total[cell] = float.MinNative(total[cell], other[cell] + extraCost);
        }
    }

    private List<Passage> TraceBack(int cell)
    {
        List<Passage> attempts = [];
        (bool open, bool held) = (false, false);
        for (int row = _given.Length - 1; row >= 0 && cell >= 0; row--)
        {
            if (StepAt(row, cell).HasFlag(Step.Jumped))
            {
                (cell, open) = (_jumpedFrom[row], false);
            }

            Step step = StepAt(row, cell);
            if (step.HasFlag(Step.LeftOut))
            {
                (row, open) = (_onsets.Keys.Where(onset => onset <= row).Max(), false);
                continue;
            }

            if (!open)
            {
                attempts.Add(new Passage(0, Math.Min(_model.Length, (cell + 1) * _cellFrames), 0, TakeFrame(row + 1)));
                open = true;
            }

            attempts[^1] = attempts[^1] with { ModelStart = cell * _cellFrames, TakeStart = TakeFrame(row) };
            held = !held && step.HasFlag(Step.HeldCell);
            cell -= held ? 0 : step.HasFlag(Step.SkippedCell) ? 2 : 1;
        }

        attempts.Reverse();
        return attempts;
    }

    private Step StepAt(int row, int cell) => _steps[(row * _wanted.Length) + cell];

    private int TakeFrame(int row) => _onsets.GetValueOrDefault(row, Math.Min(_take.Length, row * _cellFrames));
}
