using StreamingPitch.Dsp;

namespace StreamingPitch.Methods.Gammatone;

/// <summary>
/// Lin's frequency coverage metric for fourth-order gammatone filters on the ERB scale. At a coverage of 1 the pass
/// bands just meet; below it frequencies fall between them, and above it they are analysed more than once.
/// </summary>
public static class FrequencyCoverage
{
    // Eq. 8 at order 4: the 3 dB bandwidth over the equivalent rectangular one.
    private const double BandwidthPerErb = 0.887;

    /// <summary>The 3 dB bandwidth of the filter at a centre frequency (eq. 7).</summary>
    public static double BandwidthHz(double centreHz) => BandwidthPerErb * GammatoneBank.ErbHz(centreHz);

    /// <summary>The coverage of two neighbouring bands: their mean bandwidth over their distance (eq. 6).</summary>
    /// <exception cref="ArgumentOutOfRangeException">The centres do not rise from 0 Hz or more.</exception>
    public static double Between(double lowerCentreHz, double upperCentreHz)
    {
        CheckRange(lowerCentreHz, upperCentreHz);
        return (BandwidthHz(lowerCentreHz) + BandwidthHz(upperCentreHz)) / 2 / (upperCentreHz - lowerCentreHz);
    }

    /// <summary>The number of bands that gives a range the coverage (eq. 10); two at the least.</summary>
    /// <exception cref="ArgumentOutOfRangeException">
    /// The range does not rise, or the coverage is not 0.05 to 100.
    /// </exception>
    public static int BandCount(double lowestHz, double highestHz, double coverage = 1)
    {
        CheckRange(lowestHz, highestHz);
        if (coverage is not (>= 0.05 and <= 100))
        {
            throw new ArgumentOutOfRangeException(nameof(coverage), "The coverage must be from 0.05 to 100.");
        }

        double slope = BandwidthHz(1) - BandwidthHz(0); // E·K
        double step = ((2 * coverage) + slope) / ((2 * coverage) - slope);
        return Math.Max(2, (int)Math.Round(1 + Math.Log(BandwidthHz(highestHz) / BandwidthHz(lowestHz), step)));
    }

    /// <summary>Centre frequencies at equal distances on the ERB scale, both ends included (eqs. 5 and 9).</summary>
    /// <exception cref="ArgumentOutOfRangeException">
    /// The range does not rise, or there are fewer than two bands.
    /// </exception>
    public static double[] CentresHz(double lowestHz, double highestHz, int bandCount)
    {
        CheckRange(lowestHz, highestHz);
        ArgumentOutOfRangeException.ThrowIfLessThan(bandCount, 2);

        // The scale is the logarithm of the bandwidth, so the bandwidths form a geometric series.
        double ratio = BandwidthHz(highestHz) / BandwidthHz(lowestHz);
        return Table.Of(bandCount, band =>
            double.Lerp(lowestHz, highestHz, (Math.Pow(ratio, band / (bandCount - 1.0)) - 1) / (ratio - 1)));
    }

    private static void CheckRange(double lowestHz, double highestHz)
    {
        if (!(lowestHz >= 0 && highestHz > lowestHz && double.IsFinite(highestHz)))
        {
            throw new ArgumentOutOfRangeException(nameof(highestHz), "The frequencies must rise from 0 Hz or more.");
        }
    }
}
