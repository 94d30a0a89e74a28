using System.Collections.Concurrent;
using System.Globalization;
using System.Text.Json;

namespace StreamingPitch.Host.Tests;

/// <summary>The scorer's figures for one set: percentages, but for the median error in cents.</summary>
internal sealed record Scores(double F1, double Gpe, double Gpe5, double Vde, double Ffe, double Cents);

/// <summary>One recording of a set, and the range that every tracker is told for it.</summary>
internal sealed record ScoredRecording(string AudioPath, string ReferencePath, double MinF0Hz, double MaxF0Hz);

/// <summary>Scores the built spitch with the evaluation kit, or skips the test.</summary>
internal static class Scorer
{
    private static readonly ConcurrentDictionary<(string Flags, string Set), Scores> Known = new();

    private static readonly string Tool = $"{Quoted(Spitch.Dotnet)} {Quoted(Spitch.Assembly)}";

    // The scorer keeps two cores busy, and two of them would write the same mixes at once.
    private static readonly Lock OneAtATime = new();

    /// <param name="flags">
    /// For <c>spitch track</c>; <c>{min}</c> and <c>{max}</c> stand for the set's pitch range.
    /// </param>
    /// <param name="set">Such as <c>keele+white@0</c>.</param>
    public static Scores Score(string flags, string set)
    {
        string scorer = Requires.EvaluationKit("bin/score");
        lock (OneAtATime)
        {
            return Known.GetOrAdd((flags, set), _ =>
            {
                string command = $"{Tool} track {{}} --keep-unvoiced {flags}";
                using var child = new ChildProcess(scorer, ["--json", command, set]);
                string json = child.Finish().AssertSucceeded().Output;
                Scores scores =
                    JsonSerializer.Deserialize<Dictionary<string, Scores>>(json, JsonSerializerOptions.Web)![set];
                TestContext.Current.TestOutputHelper?.WriteLine($"{flags} on {set}: {scores}");
                return scores;
            });
        }
    }

    public static List<ScoredRecording> List(string set)
    {
        string scorer = Requires.EvaluationKit("bin/score");
        lock (OneAtATime)
        {
            return
            [
                .. from line in ChildProcess.Run(scorer, "--list", set).AssertSucceeded().OutputLines
                   let fields = line.Split(',')
                   let range = Array.ConvertAll(fields[2..], text => double.Parse(text, CultureInfo.InvariantCulture))
                   select new ScoredRecording(fields[0], fields[1], range[0], range[1]),
            ];
        }
    }

    private static string Quoted(string path) => $"'{path.Replace("'", @"'\''", StringComparison.Ordinal)}'";
}
