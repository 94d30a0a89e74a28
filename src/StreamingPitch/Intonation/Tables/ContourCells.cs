using System.Globalization;
using System.Text.RegularExpressions;

namespace StreamingPitch.Intonation;

/// <summary>The values of one row or object as text, however a spreadsheet spelled them; empty if absent.</summary>
internal readonly partial record struct ContourCells(
    string Time, string F0, string Voiced, string Confidence, string Level)
{
    private const int LongestQuoteChars = 30;
    private const double HighestLevelDb = 200;
    private const NumberStyles AnyNegative =
        NumberStyles.Float | NumberStyles.AllowParentheses | NumberStyles.AllowTrailingSign;

    /// <summary>Text from the file, made fit for a message.</summary>
    public static string Quote(string text) =>
        $"'{string.Concat(text.Take(LongestQuoteChars).Select(c => char.IsControl(c) ? '?' : c))}'";

    /// <summary>The pitch in Hz, 0 for no voice, or null if the text is neither.</summary>
    public static double? ParseF0(string cell) =>
        ParseNumber(cell) is double hz ? Math.Max(hz, 0) : NoValue().IsMatch(cell) ? 0 : null;

    public static double? ParseNumber(string cell, NumberStyles styles = NumberStyles.Float)
    {
        // Nearly every cell is empty or plain, and an hour has millions.
        double number = double.NaN;
        if (cell.Length == 0 || double.TryParse(cell, styles, CultureInfo.InvariantCulture, out number))
        {
            return double.IsFinite(number) ? number : null;
        }

        cell = ThousandsSpace().Replace(cell, "");

        // Of a point and a comma, the later is the decimal mark and the other groups thousands.
        string plain = cell.LastIndexOf(',') > cell.LastIndexOf('.')
            ? cell.Replace(".", "").Replace(',', '.')
            : cell.Replace(",", "");
        bool parsed = double.TryParse(plain.Replace('−', '-'), styles, CultureInfo.InvariantCulture, out number);
        return parsed && double.IsFinite(number) ? number : null;
    }

    public ContourPoint ToPoint(long line, double secondsPerUnit = 1)
    {
        double time = ParseNumber(Time)
            ?? throw TextLines.Fault(line, $"The time must be a number of seconds, not {Quote(Time)}.");
        double f0Hz = ParseF0(F0) ?? throw TextLines.Fault(line, $"f0 must be a number of Hz, not {Quote(F0)}.");
        bool unvoiced = ParseNumber(Voiced) == 0 || Voiced.ToUpperInvariant() is "FALSE" or "NO";

        // Without "voiced" the file is another program's, whose level may be in any unit.
        double? levelDb = Voiced.Length > 0 ? ParseNumber(Level, AnyNegative) : null;
        return new ContourPoint(
            time * secondsPerUnit,
            unvoiced ? 0 : f0Hz,
            ParseNumber(Confidence) is >= 0 and <= 1 and double confidence ? (float)confidence : null,
            levelDb is >= PitchFrame.SilenceDb and <= HighestLevelDb ? (float)levelDb : null);
    }

    [GeneratedRegex(@"(?<=^[0-9]{1,3})[ \u00A0\u202F'’](?=[0-9]{3}\b)")]
    private static partial Regex ThousandsSpace();

    [GeneratedRegex(
        "^(|-|nan|na|#?n/a|null|none|--undefined--)$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex NoValue();
}
