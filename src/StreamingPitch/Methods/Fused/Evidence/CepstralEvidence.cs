using System.Numerics;
using System.Runtime.CompilerServices;
using StreamingPitch.Dsp;

namespace StreamingPitch.Methods.Fused.Evidence;

/// <summary>
/// The root cepstrum, from 42 to 660 Hz: below, harmonics are too close to resolve, and above, too few to need it.
/// </summary>
internal static class CepstralEvidence
{
    public const int FilledBins = FirstBin + BinCount;

    private const int FirstBin = 16;
    private const int BinCount = 96;
    private const int SpectrumBins = 128;

    private static readonly RootCepstrum Cepstrum =
        new(SffBins.SpacingHz, Table.Of(BinCount, bin => 1 / PitchGrid.ToHz(FirstBin + bin)));

    // Fades the input towards 2.5 kHz, or the peaks would be narrower than a bin of the grid.
    private static readonly float[] Taper =
        Table.Of(SpectrumBins, bin => Math.Min(bin / 4f, 1) * (1 - ((float)bin / SpectrumBins)));

    [MethodImpl(Simd.Kernel), SkipLocalsInit]
    public static void Write(Span<float> envelopes, float strongest, Span<float> overFloor, Span<float> row)
    {
        Span<float> spectrum = stackalloc float[SpectrumBins];
        Span<Vector<float>> weights = Simd.Vectors(spectrum), taper = Simd.Vectors(Taper);
        Span<Vector<float>> levels = Simd.Vectors(envelopes), over = Simd.Vectors(overFloor);
        Vector<float> sum = new(1e-6f / Vector<float>.Count);
        for (int i = 0; i < weights.Length; i++)
        {
            // The second term is all that is left of a long note, once the floor has risen to it.
            Vector<float> above = Vector.MaxNative(over[i], Vector<float>.Zero);
            weights[i] = taper[i] * ((above * above) + Vector.SquareRoot(levels[i] * (0.06f / strongest)));
            sum += weights[i];
        }

        row = row.Slice(FirstBin, BinCount);
        Cepstrum.Transform(spectrum, row);
        float scale = 5 / Vector.Sum(sum);
        foreach (ref Vector<float> value in Simd.Vectors(row))
        {
            value = Vector.ClampNative(value * scale, new(-3.9f), new(3.9f));
        }
    }
}
