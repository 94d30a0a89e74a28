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

    private static readonly Offsets PriorWindow = DescriptionHistory.WindowOf(PriorRows);
    private static readonly Offsets CloseViews = new(Array.ConvertAll(EvidenceFrame.CloseViews, view => view.Start));

    private readonly DescriptionHistory _history = new();

    // What earlier hops give to the salience of the next ones.
    private readonly AlignedFloats _owed = new((SalienceHops - 1) * Bins);
    private readonly AlignedFloats _memories = new(2 * Bins);
    private readonly int[] _candidates = new int[LayerKernel.Places];

    public static SourceRow[] ViewRows =>
        Array.ConvertAll(EvidenceFrame.SurveyViews, view => new SourceRow(view.Start, view.FilledBins));

    public static SourceRow[] ChannelRows => Table.Of(Channels, row => new SourceRow(row * Bins, Bins));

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
        weights.Expand.Multiply(evidence.Rows, Bins, described, least: 0);
        _history.Append(described);
        weights.Salience.Multiply(described, Bins, shares);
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
            owed[i] = shares[i + row] + owed[i + row];
            owed[i + row] = shares[i + (2 * row)] + owed[i + (2 * row)];
            owed[i + (2 * row)] = shares[i + (3 * row)];
        }
    }

    [MethodImpl(Simd.Kernel)]
    private void Read(EvidenceFrame evidence, Span<float> priors, Span<float> sums)
    {
        ReadOnlySpan<int> bins = _candidates;
        ReadOnlySpan<int> corners =
            [bins[0] - ReachBins, bins[1] - ReachBins, bins[2] - ReachBins, bins[3] - ReachBins];
        ReadOnlySpan<float> matrix = weights.Read.Matrix;
        LayerKernel.Accumulate(matrix, priors, corners, PriorWindow, sums, weights.Read.Bias);
        matrix = matrix[(PriorWindow.Values.Length * Layer.Width)..];
        LayerKernel.Accumulate(matrix, evidence.Rows, bins, CloseViews, sums, bias: default);
        _history.AddWindows(weights.ReadHistory, corners, sums);
    }

    /// <summary>Adds the memories to the salience, and writes the first two rows of priors.</summary>
    [MethodImpl(Simd.Kernel)]
    private void Remember(float loudness, Span<Vector<float>> salience, Span<float> priorRows)
    {
        Span<Vector<float>> memories = Simd.Vectors(_memories), priors = Simd.Vectors(priorRows);
        salience.CopyTo(priors);
        FastMath.Softmax(priorRows[..Bins]);
        (float quickWeight, float slowWeight) = (weights.Prior[0], weights.Prior[1]);
        float slowRate = (1 - SlowLeak) * loudness;
        for (int i = 0, slow = salience.Length; i < salience.Length; i++, slow++)
        {
            Vector<float> quick = Simd.MultiplyAdd(memories[i], new(QuickLeak), priors[i] * (1 - QuickLeak));
            Vector<float> lasting = Simd.MultiplyAdd(memories[slow], new(SlowLeak), priors[i] * slowRate);
            (memories[i], priors[i]) = (quick, Simd.MultiplyAdd(quick, new(100), new(0.1f)));
            (memories[slow], priors[slow]) = (lasting, Simd.MultiplyAdd(lasting, new(100), new(0.02f)));
        }

        FastMath.Log(priorRows[..(2 * Bins)], factor: 0.5f);
        for (int i = 0, slow = salience.Length; i < salience.Length; i++, slow++)
        {
            salience[i] += Simd.MultiplyAdd(priors[i], new(quickWeight), priors[slow] * slowWeight);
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
