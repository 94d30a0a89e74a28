using System.Globalization;
using StreamingPitch.Dsp;

namespace StreamingPitch;

/// <summary>
/// The note of the equal-tempered scale nearest to a frequency, and how far the frequency is from it.
/// </summary>
/// <param name="Midi">The MIDI number: 69 is A4, 60 is middle C.</param>
/// <param name="Cents">From −50 (flat) to 50 (sharp).</param>
public readonly record struct Note(int Midi, double Cents)
{
    /// <summary>The usual tuning of A4.</summary>
    public const double StandardA4Hz = 440;

    private const int A4Midi = 69;

    private static readonly string[] PitchClasses = ["C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"];
    private static readonly string[] Names = Table.Of(128, Spell);

    /// <summary>The name with sharps and the octave, such as <c>C#4</c>.</summary>
    public string Name => (uint)Midi < Names.Length ? Names[Midi] : Spell(Midi);

    /// <summary>The note nearest to a frequency above 0.</summary>
    public static Note Nearest(double frequencyHz, double a4Hz = StandardA4Hz)
    {
        double midi = ToMidi(frequencyHz, a4Hz);
        int nearest = (int)Math.Round(midi);
        return new Note(nearest, 100 * (midi - nearest));
    }

    /// <summary>A frequency as a MIDI number with a fraction.</summary>
    public static double ToMidi(double frequencyHz, double a4Hz = StandardA4Hz) =>
        A4Midi + (12 * Math.Log2(frequencyHz / a4Hz));

    /// <summary>The frequency of a MIDI number, which may have a fraction.</summary>
    public static double ToHz(double midi, double a4Hz = StandardA4Hz) => a4Hz * Math.Pow(2, (midi - A4Midi) / 12);

    private static string Spell(int midi)
    {
        int octave = (int)Math.Floor(midi / 12.0);
        return PitchClasses[midi - (12 * octave)] + (octave - 1).ToString(CultureInfo.InvariantCulture);
    }
}
