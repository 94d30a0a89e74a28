using System.Globalization;
using System.Text.Json;
using StreamingPitch.Audio;

namespace StreamingPitch.Host.Tests.Methods;

public sealed class EpochsCommandTests
{
    // Closures further apart than this belong to different stretches of voice.
    private const double LongestCycleSeconds = 0.02;

    private static readonly float[] Tone = Signals.Tone(125, 1);

    [Fact]
    public void CSV_has_a_row_for_each_cycle()
    {
        double[][] rows = Rows(Spitch.RunWithInput(Tone.ToWav(), "epochs", "-"));

        Assert.Equal(125, rows.Length, 3.0);
        Assert.All(rows[20..^10], row => Assert.True(Math.Abs(row[1] - 125) < 1 && row[2] is > 0.1 and < 0.3));
    }

    [Fact]
    public void JSON_and_JSON_Lines_hold_the_same_closures()
    {
        using var folder = new TempFolder();
        string wav = Tone.WriteWav(folder.File("tone.wav"));

        Spitch.Run("epochs", wav, "-o", folder.File("closures.json")).AssertSucceeded();
        string[] lines = Spitch.Run("epochs", wav, "--format", "jsonl").AssertSucceeded().OutputLines;

        using var json = JsonDocument.Parse(File.ReadAllText(folder.File("closures.json")));
        Assert.Equal(lines, json.RootElement.EnumerateArray().Select(closure => closure.GetRawText()));
        Assert.Equal(["time", "f0", "strength"], json.RootElement[0].EnumerateObject().Select(field => field.Name));
    }

    [Fact]
    public void Closures_come_out_while_a_pipe_is_still_open()
    {
        using ChildProcess spitch = Spitch.Start(["epochs", "-", "--raw", "s16le", "--rate", "16000"]);
        spitch.Input.Write(Tone.ToPcm16Bytes());
        spitch.Input.Flush();

        Assert.Equal("time,f0,strength", spitch.ReadLine());
        Assert.StartsWith("0.0", spitch.ReadLine(), StringComparison.Ordinal);
        spitch.Finish().AssertSucceeded();
    }

    [Theory]
    [InlineData("--method", "sff", "Only method zff")]
    [InlineData("--delay", "20", "at least 51 ms")]
    [InlineData("--param", "window=9", "from 1 to 2")]
    [InlineData("--format", "pitchtier", "csv, json, jsonl")]
    public void Bad_usage_gets_one_line(string flag, string value, string cause) =>
        Spitch.RunWithInput(Tone.ToWav(), "epochs", "-", flag, value).AssertFailed(2, cause);

    [Theory]
    [InlineData("arctic-bdl1")]
    [InlineData("arctic-bdl2")]
    public void Real_cycles_get_exactly_one_closure_in_either_polarity(string name)
    {
        string wav = Requires.EvaluationKit($"corpus/glottal/{name}.wav");
        double[] truth = [.. File.ReadLines(Path.ChangeExtension(wav, ".epochs.csv")).Skip(1).Select(Number)];

        double[] found = [.. Rows(Spitch.Run("epochs", wav)).Select(row => row[0])];

        // A cycle reaches half-way to each neighbour; at the edge of a stretch it is as long on both sides.
        List<int> counts = [];
        for (int i = 1; i < truth.Length - 1; i++)
        {
            (double before, double after) = (truth[i] - truth[i - 1], truth[i + 1] - truth[i]);
            if (Math.Min(before, after) <= LongestCycleSeconds)
            {
                double from = truth[i] - ((before <= LongestCycleSeconds ? before : after) / 2);
                double to = truth[i] + ((after <= LongestCycleSeconds ? after : before) / 2);
                counts.Add(found.Count(seconds => seconds >= from && seconds < to));
            }
        }

        (double identified, double stray) =
            (counts.Average(n => n == 1 ? 1 : 0), 1 - ((double)counts.Sum() / found.Length));
        TestContext.Current.TestOutputHelper?.WriteLine(
            $"{identified:P1} of cycles have one closure; {stray:P1} are in none");
        Assert.InRange(identified, 0.95, 1);
        Assert.InRange(stray, 0, 0.08);
        Assert.Equal(found, Rows(Spitch.RunWithInput(Inverted(wav), "epochs", "-")).Select(row => row[0]));
    }

    private static byte[] Inverted(string path)
    {
        using var file = AudioFile.Open(path, ChannelChoice.Auto);
        return file.ReadAll().Scaled(-1).ToWav(file.SampleRateHz);
    }

    private static double[][] Rows(ProcessResult result)
    {
        Assert.Equal("time,f0,strength", result.AssertSucceeded().OutputLines[0]);
        return [.. result.OutputLines.Skip(1).Select(line => line.Split(',').Select(Number).ToArray())];
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
