using System.CommandLine;
using StreamingPitch.Host.Commands.Flags;
using StreamingPitch.Host.Commands.Streams;
using StreamingPitch.Host.Shared.Formats;
using StreamingPitch.Host.Shared.Recordings;
using StreamingPitch.Host.Shared.Settings;
using StreamingPitch.Methods.Zff;

namespace StreamingPitch.Host.Commands.Reports;

/// <summary><c>spitch epochs</c>: each glottal closure of a recording.</summary>
internal sealed class EpochsCommand : ISpitchCommand
{
    public string Name => "epochs";

    public Command Create()
    {
        var command = new Command(Name, "Write each glottal closure: its time, instantaneous F0 and strength.");
        Argument<string> file = InputFlags.AddFile(command);
        var formatName = new Option<string>("--format")
        {
            Description = "How to write the result. [default: by the extension of -o, or csv]",
            HelpName = "csv|json|jsonl",
        };
        command.Add(formatName);
        Option<string> outputPath = Output.AddFlag(command);
        var tracking = new TrackingFlags(command);
        var inputs = new InputFlags(command);

        // Closures have no notes, no unvoiced frames and only one method, which follows any sound.
        foreach (Option option in
            command.Options.Where(option => option.Name is "--method" or "--sound" or "--a4" or "--keep-unvoiced"))
        {
            option.Hidden = true;
        }

        command.SetAction((parsed, interruption) =>
        {
            (string path, string? destination) = (parsed.GetRequiredValue(file), parsed.GetValue(outputPath));
            FrameFormat format = parsed.GetValue(formatName) is { } name
                ? FrameFormat.FromName(name, ClosureWriter.Formats)
                : ClosureWriter.Formats.FirstOrDefault(
                    known => known == FrameFormat.FromExtension(destination), FrameFormat.Csv);
            var settings = TrackingSettings.Parse(flag =>
                flag == "method" ? ["zff", .. tracking.ValuesOf(parsed, flag)] : tracking.ValuesOf(parsed, flag));
            using AudioInput input = inputs.Open(parsed, path, settings.Channel, interruption);
            IEnumerable<ReadOnlyMemory<GlottalClosure>> blocks = Recording.FindClosures(input, settings.Options);
            using var output = Output.Open(destination, path);
            var writer = new ClosureWriter(output, format);
            foreach (ReadOnlyMemory<GlottalClosure> closures in blocks)
            {
                writer.Write(closures.Span);
                output.FlushIfStreaming();
            }

            writer.Complete();
            output.Commit();
            return Task.FromResult(ExitCode.Success);
        });
        return command;
    }
}
