using System.CommandLine;
using StreamingPitch.Host.Commands.Flags;
using StreamingPitch.Host.Commands.Streams;
using StreamingPitch.Host.Shared.Formats;
using StreamingPitch.Host.Shared.Settings;
using StreamingPitch.Intonation;

namespace StreamingPitch.Host.Commands.Reports;

/// <summary><c>spitch melody</c>: the tracks, notes and lyrics of a song or an exercise.</summary>
internal sealed class MelodyCommand : ISpitchCommand
{
    public const string SongHelp = "A MIDI file, an UltraStar song or a melody in JSON, or - for standard input.";

    public string Name => "melody";

    public Command Create()
    {
        var command = new Command(Name, "List the tracks, notes and lyrics of a song, or make an exercise.");
        Argument<string> file = InputFlags.AddFile(command, "SONG", SongHelp);
        file.Arity = ArgumentArity.ZeroOrOne;
        var flags = new PracticeFlags(command, [.. PracticeSettings.OfMelody, PracticeSettings.Range]);
        var report = new ReportFlags(command, ReportFlags.Table, ReportFlags.Json);
        command.SetAction((parsed, interruption) =>
        {
            (PracticeSettings settings, string format) = (flags.Read(parsed), report.ReadFormat(parsed));
            string? path = parsed.GetValue(file);
            Song song = settings.Arrange((path, flags.Values(parsed).Text(PracticeSettings.Range.Name)) switch
            {
                (not null, null) => PitchInput.ReadSong(path, interruption),
                (null, string range) => Exercises.Within(TargetBand.Parse(range)),
                _ => throw new UsageException(
                    "Name either a song, or a range for the exercises such as --range A2-E4."),
            });
            using var output = Output.Open(report.ReadPath(parsed), path is null ? [] : [path]);
            if (format == ReportFlags.Json)
            {
                ReportFlags.WriteJson(output, json => SongJson.WriteMelody(json, song));
            }
            else
            {
                output.Write(SongTables.Melody(song));
            }

            output.Commit();
            return Task.FromResult(ExitCode.Success);
        });
        return command;
    }
}
