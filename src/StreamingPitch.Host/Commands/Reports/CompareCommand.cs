using System.CommandLine;
using StreamingPitch.Audio;
using StreamingPitch.Host.Commands.Flags;
using StreamingPitch.Host.Commands.Streams;
using StreamingPitch.Host.Shared.Formats;
using StreamingPitch.Host.Shared.Plots;
using StreamingPitch.Host.Shared.Recordings;
using StreamingPitch.Host.Shared.Settings;
using StreamingPitch.Intonation;
using static StreamingPitch.Host.Commands.Streams.AudioInput;

namespace StreamingPitch.Host.Commands.Reports;

/// <summary><c>spitch compare</c>: how closely a take follows a model.</summary>
internal sealed class CompareCommand : ISpitchCommand
{
    private readonly Option<string> _plot = new("--plot")
    {
        Description = "Also draw both contours into this SVG file.",
        HelpName = "PATH",
    };

    public string Name => "compare";

    public Command Create()
    {
        var command = new Command(Name, "Score how closely a take follows the melody of a model, from 0 to 100.");
        Argument<string> modelFile = InputFlags.AddFile(
            command, "MODEL",
            "What to imitate: a recording, a contour (CSV, JSON, PitchTier) or a song (MIDI, UltraStar).");
        Argument<string> takeFile = InputFlags.AddFile(
            command, "TAKE", "The attempt, in any such form; - for standard input. --raw describes this one.");
        var flags = new PracticeFlags(command, PracticeSettings.OfCompare);
        command.Add(_plot);
        var report = new ReportFlags(command, ReportFlags.Table, ReportFlags.Json);
        TrackingFlags tracking = ReportFlags.AddTrackingFlags(command);
        var inputs = new InputFlags(command);
        command.SetAction((parsed, interruption) =>
        {
            TrackingSettings settings = tracking.Read(parsed);
            PracticeSettings practice = flags.Read(parsed, settings.A4Hz);
            (string format, string? plotPath) = (report.ReadFormat(parsed), parsed.GetValue(_plot));
            (string model, string take) = InputFlags.ReadPaths(parsed, modelFile, takeFile);
            if (plotPath is not null && OutputGuard.AreSamePlace(plotPath, report.ReadPath(parsed) ?? "-"))
            {
                throw new UsageException("The plot and the result cannot go to the same place.");
            }

            PcmFormat? raw = inputs.ReadRawFormat(parsed);
            using var output = Output.Open(report.ReadPath(parsed), model, take);
            using Output? plot = plotPath is null ? null : Output.OpenPicture(plotPath, model, take);

            bool absolute = practice.Comparison.Absolute;
            ContourComparison comparison;
            try
            {
                // Ctrl-C is the ordinary end of standard input.
                comparison = Practice.Compare(
                    Load(model, null, settings, interruption), Load(take, raw, settings, interruption), practice,
                    take == StandardInputPath || model == StandardInputPath ? default : interruption);
            }
            catch (NoVoiceException error)
            {
                throw new CommandFailedException($"{NameOf(error.InModel ? model : take)}: {error.Message}", error);
            }

            plot?.Write(ComparisonPlot.Draw(comparison, absolute, NameOf(model), NameOf(take), settings.A4Hz));
            plot?.Commit();
            if (format == ReportFlags.Json)
            {
                ReportFlags.WriteJson(output, json => IntonationJson.WriteComparison(json, comparison));
            }
            else
            {
                output.Write(IntonationTables.Comparison(comparison, absolute));
            }

            output.Commit();
            return Task.FromResult(ExitCode.Success);
        });
        return command;
    }

    private static Contour Load(string path, PcmFormat? raw, TrackingSettings settings, CancellationToken interruption)
    {
        // Raw audio has no limit.
        double maxSeconds = raw is null ? ContourCsv.DefaultMaxSeconds : double.PositiveInfinity;
        using var input = PitchInput.Open(path, raw, settings.Channel, maxSeconds, interruption);
        return input.ReadWhole(settings.Options);
    }
}
