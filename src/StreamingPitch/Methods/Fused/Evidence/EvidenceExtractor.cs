using System.Runtime.CompilerServices;
using StreamingPitch.Dsp;

namespace StreamingPitch.Methods.Fused.Evidence;

/// <summary>Gathers every kind of evidence for each hop, from past samples alone.</summary>
internal sealed class EvidenceExtractor
{
    /// <summary>The least round rate whose band holds the highest pitch.</summary>
    public const int RateHz = 10_000;
    public const int HopLength = RateHz / HopFramer.HopsPerSecond;

    private readonly DcBlocker _dcBlocker = new(cornerHz: 30, RateHz);
    private readonly SpectralEvidence _spectral = new();
    private readonly SubbandEvidence _subbands = new();
    private readonly LevelEvidence _levels = new();
    private readonly float[] _hop = new float[HopLength];
    private bool _heard;

    /// <summary>The latest hop without DC.</summary>
    public ReadOnlySpan<float> Hop => _hop;

    /// <summary>Takes every hop, and returns its quick envelopes until <see cref="Extract"/> is called.</summary>
    [MethodImpl(Simd.Kernel)]
    public Span<float> Filter(ReadOnlySpan<float> hop)
    {
        // A muted or missing stretch says nothing about the room or the voice, so what was learned of them stays.
        _heard = hop.ContainsAnyExcept(0f);
        _dcBlocker.Process(hop, _hop);
        return _spectral.Filter(_hop);
    }

    /// <summary>Fills a new frame from the hop that was filtered last.</summary>
    [MethodImpl(Simd.Kernel)]
    public void Extract(EvidenceFrame frame)
    {
        _levels.Extract(_hop, _heard, frame.Summary);
        _spectral.Extract(_heard, frame, frame.Summary[LevelEvidence.SummaryLength..]);
        _subbands.Extract(_hop, frame);
        frame.Summary[^1] = _heard ? 1 : 0;
    }

    public void Reset()
    {
        _dcBlocker.Reset();
        _spectral.Reset();
        _subbands.Reset();
        _levels.Reset();
    }
}
