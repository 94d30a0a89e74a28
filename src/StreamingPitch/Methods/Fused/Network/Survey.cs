using System.Numerics;
using System.Runtime.CompilerServices;
using StreamingPitch.Dsp;
using StreamingPitch.Methods.Fused.Evidence;

namespace StreamingPitch.Methods.Fused.Network;

/// <summary>
/// The network's cheap pass over the whole grid. One narrow layer describes every bin; a salience over the last hops
/// and two leaky memories of it name the few candidates on which the wide layers are spent.
/// </summary>
internal sealed class Survey(NetworkWeights weights)
{
    public const int Channels = 12;
    public const int SalienceHops = 4;

    private const int Bins = PitchGrid.Bins;
    private const int ReachBins = DescriptionHistory.ReachBins;
    private const float QuickLeak = 0.85f;
    private const float SlowLeak = 0.99f;

    // Both memories as the network reads them, and the salience against its best.
    private const int PriorRows = 3;

    private static readonly Offsets ViewStarts = new(Array.ConvertAll(EvidenceFrame.SurveyViews, view => view.Start));
    private static readonly Offsets ChannelStarts = new(Table.Of(Channels, row => row * Bins));
    private static readonly Offsets PriorWindow = DescriptionHistory.WindowOf(PriorRows);
    private static readonly Offsets CloseViews = new(Array.ConvertAll(EvidenceFrame.CloseViews, view => view.Start));

    private readonly DescriptionHistory _history = new();

    // What earlier hops give to the salience of the next ones.
    private readonly AlignedFloats _owed = new((SalienceHops - 1) * Bins);
    private readonly AlignedFloats _memories = new(2 * Bins);
    private readonly int[] _candidates = new int[LayerKernel.Places];

    /// <summary>The likeliest bins of the latest hop, best first.</summary>
    public ReadOnlySpan<int> Candidates => _candidates;

    /// <summary>Chooses the candidates, and applies the first wide layer to all that is known around each.</summary>
    [MethodImpl(Simd.Kernel), SkipLocalsInit]
    public void Step(EvidenceFrame evidence, Span<float> sums)
    {
        Span<float> scratch = Scratch.Align(stackalloc float[((SalienceHops + Channels) * Bins) + Scratch.Slack]);
        Span<float> shares = scratch[..(SalienceHops * Bins)], described = scratch[shares.Length..];
        _history.Prefetch(_candidates);
        Simd.Prefetch(_owed);
        Simd.Prefetch(_memories);
        MatrixKernel.Multiply(weights.Expand, evidence.Rows, ViewStarts, Bins, described, Bins, least: 0);
        _history.Append(described);
        MatrixKernel.Multiply(weights.Salience, described, ChannelStarts, Bins, shares, Bins);
        Settle(Simd.Vectors(shares));

        // The history and the debts now hold all that is needed of the scratch.
        Span<float> salience = shares[..Bins], priors = shares.Slice(Bins, PriorRows * Bins);
        Remember(evidence.Loudness, Simd.Vectors(salience), priors);
        ChooseCandidates(salience, Simd.Vectors(priors[(2 * Bins)..]));
        Read(evidence, priors, sums);
    }

    public void Reset()
    {
        _history.Reset();
        _owed.Span.Clear();
        _memories.Span.Clear();
    }

    /// <summary>Adds what is owed to this hop to its first row of shares, and keeps the other rows as debts.</summary>
    [MethodImpl(Simd.Kernel)]
    private void Settle(Span<Vector<float>> shares)
    {
        Span<Vector<float>> owed = Simd.Vectors(_owed);
        int row = Bins / Vector<float>.Count;
        for (int i = 0; i < row; i++)
        {
            shares[i] += owed[i];
        }

        for (int i = 0; i < owed.Length; i++)
        {
            owed[i] = shares[i + row] + (i + row < owed.Length ? owed[i + row] : default);
        }
    }

    [MethodImpl(Simd.Kernel)]
    private void Read(EvidenceFrame evidence, Span<float> priors, Span<float> sums)
    {
        ReadOnlySpan<int> bins = _candidates;
        ReadOnlySpan<int> corners =
            [bins[0] - ReachBins, bins[1] - ReachBins, bins[2] - ReachBins, bins[3] - ReachBins];
        weights.Read.Start(sums);
        _history.AddWindows(weights.ReadHistory, corners, sums);
        ReadOnlySpan<float> matrix = weights.Read.Matrix[(DescriptionHistory.WindowLength * Layer.Width)..];
        LayerKernel.Accumulate(matrix, priors, corners, PriorWindow, sums);
        matrix = matrix[(PriorWindow.Values.Length * Layer.Width)..];
        LayerKernel.Accumulate(matrix, evidence.Rows, bins, CloseViews, sums);
    }

    /// <summary>Adds the memories to the salience, and writes the first two rows of priors.</summary>
    [MethodImpl(Simd.Kernel)]
    private void Remember(float loudness, Span<Vector<float>> salience, Span<float> priorRows)
    {
        Span<Vector<float>> memories = Simd.Vectors(_memories), priors = Simd.Vectors(priorRows);
        salience.CopyTo(priors);
        FastMath.Softmax(priorRows[..Bins]);
        (float quickWeight, float slowWeight) = (weights.Prior[0], weights.Prior[1]);
        for (int i = 0, slow = salience.Length; i < salience.Length; i++, slow++)
        {
            memories[i] = (memories[i] * QuickLeak) + (priors[i] * (1 - QuickLeak));
            memories[slow] = (memories[slow] * SlowLeak) + (priors[i] * ((1 - SlowLeak) * loudness));
            priors[i] = 0.5f * FastMath.Log((memories[i] * 100) + new Vector<float>(0.1f));
            priors[slow] = 0.5f * FastMath.Log((memories[slow] * 100) + new Vector<float>(0.02f));
            salience[i] = salience[i] + (priors[i] * quickWeight) + (priors[slow] * slowWeight);
        }
    }

    [MethodImpl(Simd.Kernel)]
    private void ChooseCandidates(Span<float> bins, Span<Vector<float>> againstBest)
    {
        Span<Vector<float>> salience = Simd.Vectors(bins);
        Vector<float> best = new(FastMath.Max(salience));
        for (int i = 0; i < salience.Length; i++)
        {
            againstBest[i] = Vector.MaxNative((0.3f * (salience[i] - best)) + Vector<float>.One, new(-3));
        }

        foreach (ref int candidate in _candidates.AsSpan())
        {
            candidate = Math.Clamp(FastMath.IndexOfMax(salience), ReachBins, Bins - 1 - ReachBins);
            for (int bin = candidate - ReachBins; bin <= candidate + ReachBins; bin++)
            {
                bins[bin] = float.MinValue;
            }
        }
    }
}
