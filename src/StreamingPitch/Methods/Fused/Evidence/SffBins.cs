using StreamingPitch.Dsp;

namespace StreamingPitch.Methods.Fused.Evidence;

/// <summary>The single frequency filters that all spectral evidence reads, and their way onto the grid.</summary>
internal static class SffBins
{
    /// <summary>The filters that reach past the top of the grid.</summary>
    public const int Used = 224;

    public const float SpacingHz = EvidenceExtractor.RateHz / 2f / SffCascade.Bins;

    public static SffCascadeDesign Design { get; } =
        new(EvidenceExtractor.RateHz, radius: 0.984, EvidenceExtractor.HopLength);

    public static GridSampler Sampler { get; } = new(Used, PitchGrid.Bins, hz => hz / SpacingHz);
}
