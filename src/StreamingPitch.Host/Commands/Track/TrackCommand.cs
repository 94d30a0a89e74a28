using System.CommandLine;
using StreamingPitch.Host.Commands.Flags;
using StreamingPitch.Host.Commands.Streams;
using StreamingPitch.Host.Shared.Formats;

namespace StreamingPitch.Host.Commands.Track;

/// <summary><c>spitch track</c>: the frames of one recording, or of several into a folder.</summary>
internal sealed class TrackCommand : ISpitchCommand
{
    public string Name => "track";

    public Command Create()
    {
        var files = new Argument<string[]>("FILE")
        {
            Description = "One or more recordings, or - for standard input.",
            Arity = ArgumentArity.OneOrMore,
            CustomParser = Wildcards.ParseMany,
            Validators = { InputFlags.RefuseUnknownFlags },
        };
        var formatName = new Option<string>("--format")
        {
            Description = "pitchtier is for Praat; txt is two columns, for mir_eval and Sonic Visualiser. "
                + "[default: by the extension of -o, or csv]",
            HelpName = "csv|json|jsonl|pitchtier|txt",
        };
        var command = new Command(Name, "Write the pitch of a recording, every 10 ms.") { files, formatName };
        Option<string> outputPath =
            Output.AddFlag(command, "Write to this file, or into this folder for several recordings.");
        var tracking = new TrackingFlags(command);
        var inputs = new InputFlags(command);
        command.SetAction((parsed, interruption) =>
        {
            string? output = parsed.GetValue(outputPath);
            FrameFormat format = parsed.GetValue(formatName) is { } name
                ? FrameFormat.FromName(name)
                : FrameFormat.FromExtension(output) ?? FrameFormat.Csv;
            var job = new TrackJob(tracking.Read(parsed), inputs.ReadRawFormat(parsed), format, interruption);
            return Task.FromResult(Run(job, parsed.GetRequiredValue(files), output));
        });
        return command;
    }

    private static int Run(TrackJob job, string[] paths, string? output)
    {
        if (paths.Length > 1 || Directory.Exists(output) || Path.EndsInDirectorySeparator(output ?? ""))
        {
            return TrackBatch.Run(job, paths, output);
        }

        // Frames that scroll down the same terminal are progress enough.
        bool scrolls = output is null or "-" && !Console.IsOutputRedirected;
        using var progress = new ProgressBar(jobCount: 1, isWanted: !scrolls);
        job.Run(paths[0], output, new OutputGuard(paths), progress, jobIndex: 0);
        return ExitCode.Success;
    }
}
