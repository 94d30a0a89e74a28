using System.Buffers;
using System.CommandLine;
using StreamingPitch.Host.Commands.Flags;
using StreamingPitch.Host.Commands.Streams;
using StreamingPitch.Host.Shared.Formats;
using StreamingPitch.Host.Shared.Recordings;
using StreamingPitch.Host.Shared.Settings;
using StreamingPitch.Intonation;

namespace StreamingPitch.Host.Commands.Reports;

/// <summary><c>spitch notes</c>: the notes that a recording holds.</summary>
internal sealed class NotesCommand : ISpitchCommand
{
    public string Name => "notes";

    public Command Create()
    {
        var command = new Command(Name, "List the notes of a recording, with their tuning and vibrato.");
        Argument<string> file = InputFlags.AddFileOrContour(command);
        var report = new ReportFlags(command, ReportFlags.Table, ReportFlags.Json, ReportFlags.Midi);
        TrackingFlags tracking = ReportFlags.AddTrackingFlags(command);
        var inputs = new InputFlags(command);
        command.SetAction((parsed, interruption) =>
        {
            TrackingSettings settings = tracking.Read(parsed);
            (string path, string format) = (parsed.GetRequiredValue(file), report.ReadFormat(parsed));
            if (format == ReportFlags.Midi && report.ReadPath(parsed) is null or "-" && !Console.IsOutputRedirected)
            {
                throw new UsageException("A MIDI file cannot be shown in a terminal: name one with -o.");
            }

            using PitchInput input = inputs.OpenPitch(parsed, path, settings.Channel, interruption);
            using var output = Output.Open(report.ReadPath(parsed), path);
            Write(Recording.FindNotes(input.ReadFrames(settings.Options), settings.A4Hz), format, output);
            output.Commit();
            return Task.FromResult(ExitCode.Success);
        });
        return command;
    }

    private static void Write(IEnumerable<SungNote> notes, string format, Output output)
    {
        switch (format)
        {
            case ReportFlags.Json:
                ReportFlags.WriteJson(output, json => IntonationJson.WriteNotes(json, notes));
                break;
            case ReportFlags.Midi:
                output.Write(NotesMidi.ToBytes(notes).AsSpan());
                break;
            default:
                output.Write(IntonationTables.NotesHeader);
                foreach (SungNote note in notes)
                {
                    output.Write(IntonationTables.NoteRow(note));
                    output.FlushIfStreaming();
                }

                break;
        }
    }
}
