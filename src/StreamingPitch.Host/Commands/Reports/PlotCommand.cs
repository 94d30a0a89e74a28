using System.CommandLine;
using StreamingPitch.Host.Commands.Flags;
using StreamingPitch.Host.Commands.Streams;
using StreamingPitch.Host.Shared.Plots;
using StreamingPitch.Host.Shared.Settings;

namespace StreamingPitch.Host.Commands.Reports;

/// <summary><c>spitch plot</c>: a picture of a recording's pitch.</summary>
internal sealed class PlotCommand : ISpitchCommand
{
    private const string EveryMethod = "all";

    private readonly Option<string[]> _methods = new("--method")
    {
        Description = "How to find the pitch. Several, repeated or with commas, are drawn over each other. " +
            $"[default: {PitchMethod.Default.Name}]",
        HelpName = string.Join('|', PitchMethod.All.Select(method => method.Name).Append(EveryMethod)),
    };

    public string Name => "plot";

    public Command Create()
    {
        var command = new Command(Name, "Draw the pitch of a recording over its waveform, or a contour, as SVG.");
        Argument<string> file = InputFlags.AddFileOrContour(command);
        Option<string> outputPath = Output.AddFlag(command, "Write to this SVG file, not to standard output.");
        TrackingFlags tracking = ReportFlags.AddTrackingFlags(command);
        command.Options[command.Options.IndexOf(command.Options.Single(flag => flag.Name == _methods.Name))] = _methods;
        var inputs = new InputFlags(command);
        command.SetAction((parsed, interruption) =>
        {
            TrackingSettings[] settings =
            [
                .. MethodNames(parsed).Select(method =>
                    TrackingSettings.Parse(name => name == "method" ? [method] : tracking.ValuesOf(parsed, name))),
            ];
            string path = parsed.GetRequiredValue(file);
            using PitchInput input = inputs.OpenPitch(parsed, path, settings[0].Channel, interruption);
            using var output = Output.OpenPicture(parsed.GetValue(outputPath), path);
            double a4Hz = settings[0].A4Hz;
            output.Write(input.Contour is { } contour
                ? ContourPlot.Draw(contour.Frames, input.Name, a4Hz)
                : RecordingPlot.Draw(input.Audio!, input.Name, settings.Select(each => each.Options), a4Hz));
            output.Commit();
            return Task.FromResult(ExitCode.Success);
        });
        return command;
    }

    private IEnumerable<string> MethodNames(ParseResult parsed) => (parsed.GetValue(_methods) ?? [])
        .SelectMany(list => list.Split(',', StringSplitOptions.TrimEntries))
        .SelectMany(name => name.Equals(EveryMethod, StringComparison.OrdinalIgnoreCase)
            ? PitchMethod.All.Select(method => method.Name)
            : [name])
        .Distinct(StringComparer.OrdinalIgnoreCase)
        .DefaultIfEmpty(PitchMethod.Default.Name);
}
