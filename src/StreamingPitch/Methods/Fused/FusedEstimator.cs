using System.Runtime.CompilerServices;
using StreamingPitch.Dsp;
using StreamingPitch.Methods.Fused.Evidence;
using StreamingPitch.Methods.Fused.Network;

namespace StreamingPitch.Methods.Fused;

/// <summary>Evidence, network, fine stage.</summary>
internal sealed class FusedEstimator : IPitchEstimator
{
    // Under these odds of a pitch, about 1 to 10, measuring it is not worth the time.
    private const float LeastMeasuredLogOdds = -2.3f;

    private readonly EvidenceExtractor _evidence = new();
    private readonly PauseWatch _pauseWatch = new();
    private readonly PitchNetwork _network;
    private readonly FineStage _fineStage;
    private readonly Referee _referee;
    private readonly int _lowestBin;
    private readonly int _highestBin;
    private readonly bool _voiceOnly;
    private readonly double _voicingThreshold;
    private PitchEstimate _latest;
    private bool _measured;

    public FusedEstimator(FusedMethod method, MethodSettings settings, NetworkWeights weights)
    {
        int allowed = settings.AllowedLookaheadSamples(SampleRateHz, LookaheadsSamples[0], LookaheadsSamples[^1]);
        int head = allowed < LookaheadsSamples[1] ? 0 : allowed < LookaheadsSamples[2] ? 1 : 2;
        LookaheadSamples = LookaheadsSamples[head];
        _lowestBin = (int)Math.Floor(PitchGrid.ToBin(settings.MinF0Hz));
        _highestBin = (int)Math.Ceiling(PitchGrid.ToBin(settings.MaxF0Hz));
        _network = new PitchNetwork(weights, head);
        _fineStage = new FineStage(LookaheadSamples);
        _referee = new Referee(weights, head);
        (_voiceOnly, _voicingThreshold) = (settings.Sound == PitchSound.Voice, method.VoicingThreshold);
    }

    /// <summary>The lookahead of each of the network's heads: with the resampler, 12, 20 and 30 ms.</summary>
    public static int[] LookaheadsSamples { get; } = [110, 190, 290];

    public int SampleRateHz => EvidenceExtractor.RateHz;

    public int LookaheadSamples { get; }

    /// <summary>For the referee's training: what it heard of the latest hop, or nothing if it was not asked.</summary>
    public ReadOnlySpan<float> RefereeInput => _measured ? _referee.Input : default;

    [MethodImpl(Simd.Kernel)]
    public PitchEstimate Analyze(ReadOnlySpan<float> hop)
    {
        if (_pauseWatch.MaySkip(_evidence.Filter(hop)))
        {
            _fineStage.Pass(_evidence.Hop);
            _measured = false;
            return _latest;
        }

        Look();
        ReadOnlySpan<float> opinion = _network.Head.Opinion;
        _pauseWatch.Review(opinion[^3]);

        // When the likeliest pitch is out of range, the best one in range is only as sure as its share.
        GridPeak likeliest = _network.Head.Likeliest;
        GridPeak chosen = likeliest.Bin >= _lowestBin && likeliest.Bin <= _highestBin
            ? likeliest
            : _network.Head.BestWithin(_lowestBin, _highestBin);
        (float bin, float anyLogOdds, float voiceLogOdds) = (chosen.Bin, opinion[^2], opinion[^1]);
        _measured = anyLogOdds > LeastMeasuredLogOdds;
        if (_measured)
        {
            Measurement measurement = _fineStage.Measure(_evidence.Hop, (float)PitchGrid.ToHz(bin));
            bin = _referee.Rule(opinion, _network.EchoLogOdds, bin, measurement);
        }
        else
        {
            _fineStage.Pass(_evidence.Hop);
        }

        float logOdds = _voiceOnly ? Math.Min(voiceLogOdds, anyLogOdds) : anyLogOdds;
        float confidence = Math.Min(chosen.Mass / likeliest.Mass, 1) * FastMath.Sigmoid(logOdds);
        return _latest = new((float)PitchGrid.ToHz(bin), confidence, confidence >= _voicingThreshold);
    }

    public void Reset()
    {
        _evidence.Reset();
        _pauseWatch.Reset();
        _network.Reset();
        _fineStage.Reset();
        _referee.Reset();
    }

    // A method of its own, so that the frame has left the stack when the fine stage needs it.
    [MethodImpl(Simd.Kernel), SkipLocalsInit]
    private void Look()
    {
        var frame = new EvidenceFrame(Scratch.Align(stackalloc float[EvidenceFrame.Length + Scratch.Slack]));
        _evidence.Extract(frame);
        _network.Step(frame);
    }
}
