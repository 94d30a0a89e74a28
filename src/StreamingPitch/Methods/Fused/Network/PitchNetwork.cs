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
    private readonly AlignedFloats _first = new(Candidates * Width);
    private readonly AlignedFloats _second = new(Candidates * Width);
    private readonly AlignedFloats _third = new(Candidates * Width);
    private readonly float[] _input = new float[2 * Width];
    private readonly float[] _output = new float[Width];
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

    [MethodImpl(Simd.Kernel)]
    public void Step(EvidenceFrame evidence)
    {
        _survey.Step(evidence);
        _survey.Read(weights.Read, evidence, _first);
        Layer.Rectify(_first);
        weights.Deepen.ApplyToEach(_first, _second);
        Layer.Rectify(_second, skipped: _first);

        // The first outputs of this layer serve twice: as a first vote on the candidate, and as its traits.
        weights.Mix.ApplyToEach(_second, _third);
        Vector4 votes = OfEach(_third, channel: 0);
        Attend(votes);
        Pool(_second, _attention, _input);
        evidence.Summary.CopyTo(_input.AsSpan(PooledChannels));
        _scene.Step(_input.AsSpan(0, PooledChannels + EvidenceFrame.SummaryLength));

        Recall(evidence);
        Layer.Rectify(_third);
        weights.Refine.ApplyToEach(_third, _second);
        Layer.Rectify(_second, skipped: _third);
        weights.Score.ApplyToEach(_second, _first);
        Head.Spread(_survey.Candidates, _first, votes);
        if (_earlier is not null)
        {
            float deference = Vector4.Dot(OfEach(_first, Head.ScoreCount), Vector4.Create(_attention));
            Head.Defer(_earlier, 1 / (1 + MathF.Exp(-Math.Max(deference, -30))));
        }

        Head.Judge(_scene.State, _second, evidence, _earlier);
        _earlier?.Spread(_survey.Candidates, _first, votes);
        _earlier?.Judge(_scene.State, _second, evidence, earlier: null);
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
    [MethodImpl(Simd.Kernel)]
    private void Recall(EvidenceFrame evidence)
    {
        weights.Steer.Apply(_scene.State, _output);
        Span<Vector<float>> steering = Simd.Vectors(_output);
        Vector4 attended = default;
        for (int candidate = 0; candidate < Candidates; candidate++)
        {
            Span<float> channels = _third.AsSpan(candidate * Width, Width);
            Vector4 traits = (Vector4.Create(channels[1..]) * new Vector4(0.03f, 0.3f, 0.3f, 0.3f))
                + new Vector4(_survey.Candidates[candidate] / 12f, evidence.LogLevel, 0, 0);
            _memory.Compare(traits, _first.AsSpan(candidate * Width));
            attended += traits * _attention[candidate];
            Span<Vector<float>> sums = Simd.Vectors(channels);
            for (int i = 0; i < sums.Length; i++)
            {
                sums[i] += steering[i];
            }
        }

        weights.Recall.AddForEach(_first, _third);
        weights.Admit.Apply(_scene.State, _output);
        EchoLogOdds = _output[TraitMemory.Memories];
        steering[0] = FastMath.Sigmoid(steering[0]) * evidence.Summary[^1];
        _memory.Admit(attended, gates: _output);
    }
}
