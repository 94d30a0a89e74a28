using System.Text;
using System.Text.RegularExpressions;

namespace StreamingPitch.Intonation;

/// <summary>Finds the columns of a table, however a spreadsheet saved it, and reads its rows.</summary>
internal sealed partial record ContourTable(
    char Separator, int Width, int Time, int F0, int Voiced = -1, int Confidence = -1, int Level = -1)
{
    private const RegexOptions AnyCase = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;
    private const int MostTitleLines = 50;

    // The comma comes after those that go with decimal commas.
    private static readonly char[] Separators = ['\t', ';', '|', ',', ' '];

    private double SecondsPerUnit { get; init; } = 1;

    /// <summary>Titles, units, comments and empty rows are left out.</summary>
    public static PitchFrame[] Read(IEnumerable<(long, string)> lines, ContourPoints points)
    {
        (ContourTable? table, int titleLines, bool underHeader) = (null, 0, false);
        foreach ((long line, string text) in lines)
        {
            // An hour has 360,000 rows, and one that starts with a digit needs none of the patterns.
            bool mayBeOther = table is null || text is not [>= '0' and <= '9', ..];
            if (mayBeOther && Blank().IsMatch(text))
            {
                continue;
            }
            else if (table is null && FromHeader(text) is { } headed)
            {
                (table, underHeader) = (headed, true);
            }
            else if (mayBeOther && Comment().IsMatch(text))
            {
                continue;
            }
            else if (underHeader && table!.WithUnits(text) is { } withUnits)
            {
                (table, underHeader) = (withUnits, false);
            }
            else if ((table ?? FromFirstRow(text)) is { } known)
            {
                (table, underHeader) = (known, false);
                points.Add(known.ReadRow(line, text), line);
            }
            else if (++titleLines > MostTitleLines)
            {
                break;
            }
        }

        return points.RowsToFrames();
    }

    private static ContourTable? FromHeader(string text)
    {
        foreach (char separator in Separators)
        {
            List<string> cells = [.. Split(text.TrimStart('#', ' '), separator)];
            (int time, int f0) = (cells.FindIndex(TimeName().IsMatch), cells.FindIndex(F0Name().IsMatch));
            if (time >= 0 && f0 >= 0)
            {
                return new ContourTable(
                    separator, cells.Count, time, f0, Named("voiced"), Named("confidence"), Named("level"))
                {
                    SecondsPerUnit = IsMs(cells[time]) ? 0.001 : 1,
                };
            }

            int Named(string name) => cells.FindIndex(cell => cell.Equals(name, StringComparison.OrdinalIgnoreCase));
        }

        return null;
    }

    private static ContourTable? FromFirstRow(string text)
    {
        foreach (char separator in Separators)
        {
            if (Split(text, separator) is [string time, string f0, ..] cells
                && ContourCells.ParseNumber(time) is not null && ContourCells.ParseF0(f0) is not null)
            {
                return new ContourTable(separator, cells.Length, Time: 0, F0: 1);
            }
        }

        return null;
    }

    // Null unless the line is a row of units, as instruments and lab software put under the header.
    private ContourTable? WithUnits(string text) =>
        text.Any(char.IsDigit) ? null
        : IsMs("t " + Split(text, Separator).ElementAtOrDefault(Time)) ? this with { SecondsPerUnit = 0.001 }
        : this;

    private static bool IsMs(string timeName) => TimeName().Match(timeName).Groups["ms"].Success;

    private ContourPoint ReadRow(long line, string text)
    {
        string[] cells = Split(text, Separator);
        if (Separator == ',' && cells.Length > Width
            && cells.Skip(Width).Any(cell => ContourCells.ParseNumber(cell) is not null))
        {
            throw TextLines.Fault(
                line,
                $"It has {cells.Length} cells, not {Width}; with decimal commas, part the cells with semicolons.");
        }

        return new ContourCells(Cell(Time), Cell(F0), Cell(Voiced), Cell(Confidence), Cell(Level))
            .ToPoint(line, SecondsPerUnit);

        string Cell(int column) => (uint)column < cells.Length ? cells[column] : "";
    }

    private static string[] Split(string text, char separator)
    {
        if (separator != ' ' && !text.Contains('"'))
        {
            return text.Split(separator, StringSplitOptions.TrimEntries);
        }

        (List<string> cells, var cell, bool quoted) = ([], new StringBuilder(), false);
        foreach (char c in text)
        {
            if (c == '"')
            {
                quoted = !quoted;
            }
            else if (c == separator && !quoted)
            {
                cells.Add(cell.ToString().Trim());
                cell.Clear();
            }
            else
            {
                cell.Append(c);
            }
        }

        cells.Add(cell.ToString().Trim());
        return separator == ' ' ? [.. cells.Where(value => value.Length > 0)] : [.. cells];
    }

    [GeneratedRegex("""^[\s,;|"]*$|^```""")]
    private static partial Regex Blank();

    // A spreadsheet's error value, such as #REF!, is a fault to report.
    [GeneratedRegex(@"^\s*#(?!N/A|[A-Z/0]+[!?])")]
    private static partial Regex Comment();

    [GeneratedRegex(
        @"^(t|times?|timestamp|sec|seconds)[\s_(\[/]*(s|secs?|seconds|(?<ms>ms|msec|milliseconds))?[)\]]?$", AnyCase)]
    private static partial Regex TimeName();

    [GeneratedRegex(@"^(f0|pitch|freq|frequency|hz)[\s_(\[/]*(hz)?[)\]]?$", AnyCase)]
    private static partial Regex F0Name();
}
