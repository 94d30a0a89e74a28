namespace StreamingPitch.Methods.Fused;

/// <summary>The log-frequency grid on which all evidence is laid out: 26.7 to 4190 Hz.</summary>
internal static class PitchGrid
{
    public const int BinsPerOctave = 24;
    public const int Bins = 176;
    public const double LowestHz = 26.73;

    public static double ToHz(double bin) => LowestHz * Math.Pow(2, bin / BinsPerOctave);

    public static double ToBin(double frequencyHz) => BinsPerOctave * Math.Log2(frequencyHz / LowestHz);
}
