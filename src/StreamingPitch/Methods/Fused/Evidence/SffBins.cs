using StreamingPitch.Dsp;

namespace StreamingPitch.Methods.Fused.Evidence;

/// <summary>The single frequency filters that all spectral evidence reads, and their way onto the grid.</summary>
internal static class SffBins
{
    /// <summary>The filters up to half the rate.</summary>
    public const int Filtered = 256;

    /// <summary>Those that reach past the top of the grid.</summary>
    public const int Used = 224;

    public const float SpacingHz = EvidenceExtractor.RateHz / 2f / Filtered;

    public static SffCascadeDesign Design { get; } =
        new(EvidenceExtractor.RateHz, Filtered, radius: 0.984, EvidenceExtractor.HopLength);

    public static GridSampler Sampler { get; } = new(Used, PitchGrid.Bins, hz => hz / SpacingHz);
}
