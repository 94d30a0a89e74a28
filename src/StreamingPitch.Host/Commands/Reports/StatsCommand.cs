using System.CommandLine;
using StreamingPitch.Host.Commands.Flags;
using StreamingPitch.Host.Commands.Streams;
using StreamingPitch.Host.Shared.Formats;
using StreamingPitch.Host.Shared.Recordings;
using StreamingPitch.Host.Shared.Settings;
using StreamingPitch.Intonation;

namespace StreamingPitch.Host.Commands.Reports;

/// <summary><c>spitch stats</c>: where the pitch of a recording lies.</summary>
internal sealed class StatsCommand : ISpitchCommand
{
    public string Name => "stats";

    public Command Create()
    {
        var command = new Command(Name, "Sum up the pitch of a recording: median, range and time in a target band.");
        Argument<string> file = InputFlags.AddFileOrContour(command);
        var target = new Option<string>("--target")
        {
            Description = "Measure the time in this band: 165-220 in Hz, E3-A3, or one note.",
            HelpName = "LOW-HIGH",
        };
        command.Add(target);
        var report = new ReportFlags(command, ReportFlags.Table, ReportFlags.Json);
        TrackingFlags tracking = ReportFlags.AddTrackingFlags(command);
        var inputs = new InputFlags(command);
        command.SetAction((parsed, interruption) =>
        {
            TrackingSettings settings = tracking.Read(parsed);
            (string path, string format) = (parsed.GetRequiredValue(file), report.ReadFormat(parsed));
            TargetBand? band = parsed.GetValue(target) is { } text ? TargetBand.Parse(text, settings.A4Hz) : null;
            using PitchInput input = inputs.OpenPitch(parsed, path, settings.Channel, interruption);
            using var output = Output.Open(report.ReadPath(parsed), path);
            PitchSummary summary = Recording.Summarize(input.ReadFrames(settings.Options), band);
            if (format == ReportFlags.Json)
            {
                ReportFlags.WriteJson(output, json => IntonationJson.WriteStatistics(json, summary));
            }
            else
            {
                output.Write(IntonationTables.Statistics(summary, settings.A4Hz));
            }

            output.Commit();
            return Task.FromResult(ExitCode.Success);
        });
        return command;
    }
}
