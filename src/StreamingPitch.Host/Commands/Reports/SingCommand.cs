using System.CommandLine;
using StreamingPitch.Host.Commands.Flags;
using StreamingPitch.Host.Commands.Streams;
using StreamingPitch.Host.Shared.Formats;
using StreamingPitch.Host.Shared.Recordings;
using StreamingPitch.Host.Shared.Settings;
using StreamingPitch.Intonation;

namespace StreamingPitch.Host.Commands.Reports;

/// <summary><c>spitch sing</c>: each note's verdict for a take that keeps a song's time.</summary>
internal sealed class SingCommand : ISpitchCommand
{
    public string Name => "sing";

    public Command Create()
    {
        var command = new Command(Name, "Judge a take that was sung in time with a song, note by note.");
        Argument<string> songFile = InputFlags.AddFile(command, "SONG", MelodyCommand.SongHelp);
        Argument<string> takeFile =
            InputFlags.AddFile(command, "TAKE", "A recording or a contour, or - for standard input.");
        var flags = new PracticeFlags(command, PracticeSettings.OfSing);
        var report = new ReportFlags(command, ReportFlags.Table, ReportFlags.Json);
        TrackingFlags tracking = ReportFlags.AddTrackingFlags(command);
        var inputs = new InputFlags(command);
        command.SetAction((parsed, interruption) =>
        {
            TrackingSettings settings = tracking.Read(parsed);
            PracticeSettings practice = flags.Read(parsed, settings.A4Hz);
            bool asJson = report.ReadFormat(parsed) == ReportFlags.Json;
            (string song, string take) = InputFlags.ReadPaths(parsed, songFile, takeFile);
            Melody melody = practice.Arrange(PitchInput.ReadSong(song, interruption)).Lead;
            using PitchInput input = inputs.OpenPitch(parsed, take, settings.Channel, interruption);
            using var output = Output.Open(report.ReadPath(parsed), song, take);
            string header = SongTables.VerdictsHeader;
            SungTake sung =
                Practice.Sing(melody, input.ReadFrames(settings.Options), practice.Scoring, asJson ? null : Show);
            if (sung.Score is null)
            {
                throw new CommandFailedException(
                    $"{input.Name}: It ends before any note that is judged has been sung.");
            }

            if (asJson)
            {
                ReportFlags.WriteJson(output, json => SongJson.WriteTake(json, sung));
            }
            else
            {
                output.Write(SongTables.Total(sung));
            }

            output.Commit();
            return Task.FromResult(ExitCode.Success);

            void Show(NoteVerdict verdict)
            {
                output.Write(header + SongTables.VerdictRow(verdict));
                output.FlushIfStreaming();
                header = "";
            }
        });
        return command;
    }
}
