using System.Numerics;
using System.Runtime.CompilerServices;
using StreamingPitch.Dsp;
using StreamingPitch.Methods.Fused.Evidence;

namespace StreamingPitch.Methods.Fused.Network;

/// <summary>
/// Weighs the evidence of one stream, hop by hop; training/network.py is its twin. A survey names four candidates,
/// wide layers look at each, a recurrent unit sums up the scene, and the candidates are weighed again in its light.
/// Each lookahead has its own head.
/// </summary>
internal sealed class PitchNetwork(NetworkWeights weights, int head)
{
    public const int PooledChannels = 32;

    private const int Width = Layer.Width;
    private const int Candidates = LayerKernel.Places;

    private readonly Survey _survey = new(weights);
    private readonly RecurrentUnit _scene = new(weights.GatesFromInput, weights.GatesFromState);
    private readonly TraitMemory _memory = new();
    private readonly float[] _attention = new float[Candidates];

    // The last two lookaheads lie one hop apart. At a word's edges the shorter one's evidence is nearer to the instant.
    private readonly Head? _earlier = head == NetworkWeights.HeadCount - 1 ? new(weights, head - 1) : null;

    /// <summary>What it says of the latest hop.</summary>
    public Head Head { get; } = new(weights, head);

    /// <summary>The log odds that the room's echo is about as loud as the sound.</summary>
    public float EchoLogOdds { get; private set; }

    /// <summary>The first channels, averaged over the candidates.</summary>
    [MethodImpl(Simd.Kernel)]
    public static void Pool(Span<float> channels, ReadOnlySpan<float> shares, Span<float> output)
    {
        Span<Vector<float>> values = Simd.Vectors(channels), sums = Simd.Vectors(output[..PooledChannels]);
        int step = Width / Vector<float>.Count;
        for (int i = 0; i < sums.Length; i++)
        {
            sums[i] = (values[i] * shares[0]) + (values[step + i] * shares[1])
                + (values[(2 * step) + i] * shares[2]) + (values[(3 * step) + i] * shares[3]);
        }
    }

    [MethodImpl(Simd.Kernel), SkipLocalsInit]
    public void Step(EvidenceFrame evidence)
    {
        const int Size = Candidates * Width;
        Span<float> layers = Scratch.Align(stackalloc float[(3 * Size) + Scratch.Slack]);
        Span<float> first = layers[..Size], second = layers.Slice(Size, Size), third = layers[(2 * Size)..];
        _survey.Step(evidence, first);
        Layer.Rectify(first);
        weights.Deepen.ApplyToEach(first, second);
        Layer.Rectify(second, skipped: first);

        // The first outputs of this layer serve twice: as a first vote on the candidate, and as its traits.
        weights.Mix.ApplyToEach(second, third);
        Vector4 votes = OfEach(third, channel: 0);
        Attend(votes);
        Pool(second, _attention, first);
        evidence.Summary.CopyTo(first[PooledChannels..]);
        _scene.Step(DenseKernel.Round(first, PooledChannels + EvidenceFrame.SummaryLength));

        Recall(evidence, third, differences: first);
        Layer.Rectify(third);
        weights.Refine.ApplyToEach(third, second);
        Layer.Rectify(second, skipped: third);
        weights.Score.ApplyToEach(second, first);
        Head.Spread(_survey.Candidates, first, votes);
        if (_earlier is not null)
        {
            float deference = Vector4.Dot(OfEach(first, Head.ScoreCount), Vector4.Create(_attention));
            Head.Defer(_earlier, FastMath.Sigmoid(deference));
        }

        Head.Judge(_scene.State, second, evidence, _earlier);
        _earlier?.Spread(_survey.Candidates, first, votes);
        _earlier?.Judge(_scene.State, second, evidence, earlier: null);
        _earlier?.Advise();
    }

    public void Reset()
    {
        _survey.Reset();
        _scene.Reset();
        _memory.Reset();
        _earlier?.Reset();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector4 OfEach(ReadOnlySpan<float> channels, int channel) => new(
        channels[channel], channels[Width + channel], channels[(2 * Width) + channel], channels[(3 * Width) + channel]);

    [MethodImpl(Simd.Kernel)]
    private void Attend(Vector4 votes)
    {
        float best = float.MaxNative(float.MaxNative(votes.X, votes.Y), float.MaxNative(votes.Z, votes.W));
        Vector4 odds = Vector4.Exp(Vector4.MaxNative(votes - new Vector4(best), new(-30)));
        (odds / Vector4.Sum(odds)).CopyTo(_attention);
    }

    /// <summary>Adds the scene and the memories to each candidate, and lets the memories take in this hop.</summary>
    [MethodImpl(Simd.Kernel), SkipLocalsInit]
    private void Recall(EvidenceFrame evidence, Span<float> mixed, Span<float> differences)
    {
        Span<float> output = stackalloc float[Width];
        weights.Steer.Apply(_scene.RoundedState, output);
        Span<Vector<float>> steering = Simd.Vectors(output);
        Vector4 attended = default;
        for (int candidate = 0; candidate < Candidates; candidate++)
        {
            Span<float> channels = mixed.Slice(candidate * Width, Width);
            Vector4 traits = (Vector4.Create(channels[1..]) * new Vector4(0.03f, 0.3f, 0.3f, 0.3f))
                + new Vector4(_survey.Candidates[candidate] / 12f, evidence.LogLevel, 0, 0);
            _memory.Compare(traits, differences[(candidate * Width)..]);
            attended += traits * _attention[candidate];
            Span<Vector<float>> sums = Simd.Vectors(channels);
            for (int i = 0; i < sums.Length; i++)
            {
                sums[i] += steering[i];
            }
        }

        weights.Recall.AddForEach(differences, mixed);
        EchoLogOdds = weights.Admit.Output(TraitMemory.Memories, _scene.State);
        for (int memory = 0; memory < TraitMemory.Memories; memory++)
        {
            output[memory] = weights.Admit.Output(memory, _scene.State);
        }

        steering[0] = FastMath.Sigmoid(steering[0]) * evidence.Summary[^1];
        _memory.Admit(attended, gates: output);
    }
}
