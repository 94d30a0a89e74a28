using System.Numerics;
using System.Runtime.CompilerServices;
using StreamingPitch.Dsp;
using StreamingPitch.Methods.Fused.Evidence;

namespace StreamingPitch.Methods.Fused.Network;

/// <summary>The network's output for one lookahead: the pitch's probabilities, and whose sound it is.</summary>
internal sealed class Head(NetworkWeights weights, int index)
{
    /// <summary>The length of <see cref="Opinion"/>.</summary>
    public const int OpinionLength = Width + Verdicts;

    /// <summary>A candidate's scores, of which each head has its own stretch.</summary>
    public const int ScoreCount = NetworkWeights.HeadCount * ScoredBins;

    private const int Width = Layer.Width;
    private const int Candidates = LayerKernel.Places;
    private const int Verdicts = 3;

    // A candidate scores the bins this far to each side, so probabilities start one bin under the grid.
    private const int ScoredReach = 3;
    private const int ScoredBins = (2 * ScoredReach) + 1;

    private readonly float[] _shares = new float[Candidates];
    private readonly float[] _probabilities = new float[PitchGrid.Bins + 16];
    private readonly float[] _advice = new float[Verdicts];
    private readonly float[] _opinion = new float[OpinionLength];

    /// <summary>The likeliest pitch of the latest hop.</summary>
    public GridPeak Likeliest { get; private set; }

    /// <summary>
    /// The last hidden layer, then the log odds that there is a pitch, that it is <see cref="Likeliest"/>, and that it
    /// is that and a voice's.
    /// </summary>
    public ReadOnlySpan<float> Opinion => _opinion;

    /// <summary>Turns the candidates' scores into probabilities of bins.</summary>
    [MethodImpl(Simd.Kernel), SkipLocalsInit]
    public void Spread(ReadOnlySpan<int> candidates, ReadOnlySpan<float> scores, Vector4 votes)
    {
        Span<float> cells = stackalloc float[32];
        for (int candidate = 0; candidate < Candidates; candidate++)
        {
            ReadOnlySpan<float> own = scores.Slice((candidate * Width) + (index * ScoredBins), ScoredBins);
            float vote = votes[candidate];
            for (int i = 0; i < own.Length; i++)
            {
                cells[(candidate * ScoredBins) + i] = own[i] + vote;
            }
        }

        cells[(Candidates * ScoredBins)..].Fill(-1e9f);
        FastMath.Softmax(cells);
        Array.Clear(_probabilities);
        for (int candidate = 0; candidate < Candidates; candidate++)
        {
            Span<float> bins = _probabilities.AsSpan(candidates[candidate] - ScoredReach + 1, ScoredBins);
            float sum = 0;
            for (int i = 0; i < bins.Length; i++)
            {
                bins[i] += cells[(candidate * ScoredBins) + i];
                sum += cells[(candidate * ScoredBins) + i];
            }

            _shares[candidate] = sum;
        }
    }

    /// <summary>Moves the probabilities part of the way to those that another head gave for the same instant.</summary>
    [MethodImpl(Simd.Kernel)]
    public void Defer(Head earlier, float share)
    {
        Span<Vector<float>> own = Simd.Vectors(_probabilities), other = Simd.Vectors(earlier._probabilities);
        for (int i = 0; i < own.Length; i++)
        {
            own[i] += (other[i] - own[i]) * share;
        }
    }

    /// <summary>Finds the likeliest pitch, and judges it.</summary>
    /// <param name="scene">The recurrent unit's state.</param>
    /// <param name="channels">The last hidden layer of each candidate.</param>
    /// <param name="evidence">The hop's evidence.</param>
    /// <param name="earlier">The head that has judged the same instant a hop before, if one has.</param>
    [MethodImpl(Simd.Kernel), SkipLocalsInit]
    public void Judge(ReadOnlySpan<float> scene, Span<float> channels, EvidenceFrame evidence, Head? earlier)
    {
        const int Pooled = Width + PitchNetwork.PooledChannels, Length = Pooled + LevelEvidence.SummaryLength + 2;
        Likeliest = PeakAt(FastMath.IndexOfMax(Simd.Vectors(_probabilities)));
        Span<float> input = stackalloc float[3 * DenseKernel.Block];
        scene.CopyTo(input);
        PitchNetwork.Pool(channels, _shares, input[Width..]);
        evidence.Summary[..LevelEvidence.SummaryLength].CopyTo(input[Pooled..]);
        (input[Length - 2], input[Length - 1]) = (4 * Likeliest.Mass, 4 * Simd.Dot(_probabilities, _probabilities));
        Span<float> hidden = _opinion.AsSpan(0, Width);
        weights.Weigh[index].Apply(DenseKernel.Round(input, Length), hidden);
        Layer.Rectify(hidden);

        for (int i = 0; i < Verdicts; i++)
        {
            _opinion[Width + i] = weights.Verdict.Output((index * Verdicts) + i, hidden) + (earlier?._advice[i] ?? 0);
        }
    }

    /// <summary>Works out what the next head adds to its verdicts, when it judges this instant a hop later.</summary>
    [MethodImpl(Simd.Kernel)]
    public void Advise()
    {
        for (int i = 0; i < Verdicts; i++)
        {
            _advice[i] = weights.Verdict.Output((NetworkWeights.HeadCount * Verdicts) + i, _opinion.AsSpan(0, Width));
        }
    }

    /// <summary>The likeliest pitch whose top lies from one bin to another; it has no mass if there is none.</summary>
    [MethodImpl(Simd.Kernel)]
    public GridPeak BestWithin(int lowestBin, int highestBin)
    {
        int top = lowestBin + 1;
        for (int place = top + 1; place <= highestBin + 1; place++)
        {
            top = _probabilities[place] > _probabilities[top] ? place : top;
        }

        return _probabilities[top] > 0 ? PeakAt(top) : new GridPeak(lowestBin, 0);
    }

    public void Reset()
    {
        Array.Clear(_probabilities);
        Array.Clear(_advice);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private GridPeak PeakAt(int place)
    {
        var peak = GridPeak.Around(_probabilities, place);
        return peak with { Bin = peak.Bin - 1 };
    }
}
