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
    private const int ReachBins = 2;
    private const int KeptHops = 5;
    private const float QuickLeak = 0.85f;
    private const float SlowLeak = 0.99f;

    // After the ring of hops come both memories as the network reads them, and the salience against its best.
    private const int PriorsStart = KeptHops * Channels * Bins;
    private const int PriorRows = 3;

    private static readonly int[] ReadHops = [0, 1, 2, 4];
    private static readonly int[] ViewStarts = Array.ConvertAll(EvidenceFrame.SurveyViews, view => view.Start);
    private static readonly int[] ChannelStarts = Table.Of(Channels, row => row * Bins);
    private static readonly LayerKernel.Offsets[] Windows = Table.Of(KeptHops, WindowAt);
    private static readonly LayerKernel.Offsets CloseViews =
        new(Array.ConvertAll(EvidenceFrame.CloseViews, view => view.Start));

    private readonly AlignedFloats _planes = new(PriorsStart + (PriorRows * Bins));

    // What this hop and earlier ones give to its salience, and to that of the next hops.
    private readonly AlignedFloats _owed = new(SalienceHops * Bins);
    private readonly AlignedFloats _memories = new(2 * Bins);
    private readonly int[] _candidates = new int[LayerKernel.Places];
    private int _hop;

    /// <summary>The likeliest bins of the latest hop, best first.</summary>
    public ReadOnlySpan<int> Candidates => _candidates;

    [MethodImpl(Simd.Kernel), SkipLocalsInit]
    public void Step(EvidenceFrame evidence)
    {
        _hop = (_hop + 1) % KeptHops;
        Span<float> described = Plane(_hop);
        MatrixKernel.Multiply(weights.Expand, evidence.Rows, ViewStarts, Bins, described, Bins, least: 0);
        Span<float> scratch = Scratch.Align(stackalloc float[(SalienceHops * Bins) + Scratch.Slack]);
        MatrixKernel.Multiply(weights.Salience, described, ChannelStarts, Bins, scratch, Bins);
        Span<Vector<float>> shares = Simd.Vectors(scratch), owed = Simd.Vectors(_owed);
        int row = Bins / Vector<float>.Count;
        for (int i = 0; i < owed.Length; i++)
        {
            owed[i] = shares[i] + (i + row < owed.Length ? owed[i + row] : default);
        }

        Remember(evidence.Loudness, scratch[..Bins]);
        ChooseCandidates(scratch[..Bins]);
        PrefetchWindows();
    }

    /// <summary>Applies a layer to all that is known around each candidate.</summary>
    [MethodImpl(Simd.Kernel)]
    public void Read(Layer layer, EvidenceFrame evidence, Span<float> sums)
    {
        ReadOnlySpan<int> bins = _candidates;
        ReadOnlySpan<int> corners =
            [bins[0] - ReachBins, bins[1] - ReachBins, bins[2] - ReachBins, bins[3] - ReachBins];
        layer.Start(sums);
        LayerKernel.Accumulate(layer.Matrix, _planes, corners, Windows[_hop], sums);
        LayerKernel.Accumulate(
            layer.Matrix[(Windows[_hop].Values.Length * Layer.Width)..], evidence.Rows, bins, CloseViews, sums);
    }

    public void Reset()
    {
        _planes.Span.Clear();
        _owed.Span.Clear();
        _memories.Span.Clear();
        _hop = 0;
    }

    private static LayerKernel.Offsets WindowAt(int newest)
    {
        const int Span = (2 * ReachBins) + 1;
        int[] offsets = new int[((Channels * ReadHops.Length) + PriorRows) * Span];
        for (int i = 0; i < offsets.Length; i++)
        {
            (int channel, int back) = Math.DivRem(i / Span, ReadHops.Length);
            offsets[i] = (i % Span) + (channel < Channels
                ? ((((newest + KeptHops - ReadHops[back]) % KeptHops) * Channels) + channel) * Bins
                : PriorsStart + (back * Bins));
        }

        return new LayerKernel.Offsets(offsets);
    }

    /// <summary>
    /// Among a hundred streams, the earlier hops have left the caches, and the layer would wait for each line in turn.
    /// </summary>
    [MethodImpl(Simd.Kernel)]
    private void PrefetchWindows()
    {
        foreach (int back in ReadHops.AsSpan(1))
        {
            Span<float> plane = Plane((_hop + KeptHops - back) % KeptHops);
            foreach (int candidate in _candidates)
            {
                for (int bin = candidate; (uint)bin < (uint)plane.Length; bin += Bins)
                {
                    Simd.Prefetch(ref Unsafe.Add(ref plane[bin], -ReachBins));
                    Simd.Prefetch(ref Unsafe.Add(ref plane[bin], ReachBins));
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<float> Plane(int hop) => _planes.AsSpan(hop * Channels * Bins, Channels * Bins);

    /// <summary>Writes the salience, with what the memories add to it.</summary>
    [MethodImpl(Simd.Kernel)]
    private void Remember(float loudness, Span<float> bins)
    {
        _owed.AsSpan(0, Bins).CopyTo(bins);
        FastMath.Softmax(bins);
        Span<Vector<float>> salience = Simd.Vectors(bins), raw = Simd.Vectors(_owed);
        Span<Vector<float>> memories = Simd.Vectors(_memories), priors = Simd.Vectors(_planes.AsSpan(PriorsStart));
        (float quickWeight, float slowWeight) = (weights.Prior[0], weights.Prior[1]);
        for (int i = 0, slow = salience.Length; i < salience.Length; i++, slow++)
        {
            memories[i] = (memories[i] * QuickLeak) + (salience[i] * (1 - QuickLeak));
            memories[slow] = (memories[slow] * SlowLeak) + (salience[i] * ((1 - SlowLeak) * loudness));
            priors[i] = 0.5f * FastMath.Log((memories[i] * 100) + new Vector<float>(0.1f));
            priors[slow] = 0.5f * FastMath.Log((memories[slow] * 100) + new Vector<float>(0.02f));
            salience[i] = raw[i] + (priors[i] * quickWeight) + (priors[slow] * slowWeight);
        }
    }

    [MethodImpl(Simd.Kernel)]
    private void ChooseCandidates(Span<float> bins)
    {
        Span<Vector<float>> salience = Simd.Vectors(bins);
        Span<Vector<float>> againstBest = Simd.Vectors(_planes.AsSpan(PriorsStart + (2 * Bins)));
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
