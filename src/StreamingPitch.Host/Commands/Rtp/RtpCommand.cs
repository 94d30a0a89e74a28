using System.CommandLine;
using StreamingPitch.Audio;
using StreamingPitch.Host.Commands.Flags;
using StreamingPitch.Host.Commands.Listen;
using StreamingPitch.Host.Commands.Streams;
using StreamingPitch.Host.Shared.Formats;
using StreamingPitch.Host.Shared.Rtp;
using StreamingPitch.Host.Shared.Settings;

namespace StreamingPitch.Host.Commands.Rtp;

/// <summary><c>spitch rtp</c>: the pitch of each speaker in a call, on a live display or as data.</summary>
internal sealed class RtpCommand : ISpitchCommand
{
    private const double LongestSeconds = 30 * 86_400;

    public string Name => "rtp";

    public Command Create()
    {
        var listen = new Option<string>("--listen")
        {
            Description = "The UDP address to listen on; port 0 takes a free one. Plain RTP has no authentication. "
                + $"[default: {RtpSettings.DefaultAddress}]",
            HelpName = "HOST:PORT",
        };
        var formatName = new Option<string>("--format")
        {
            Description = "Write frames as they come. [default: a row for each speaker on a terminal, otherwise csv]",
            HelpName = "csv|jsonl",
        };
        var duration = new Option<string>("--duration")
        {
            Description = "Stop after listening for this long. [default: at Ctrl-C]",
            HelpName = "SECONDS",
        };
        var command = new Command(Name, "Show the pitch of each speaker in a call, from plain RTP.")
        {
            listen, formatName, duration,
        };
        var own = RtpFlags.Create().ToDictionary(flag => flag.Name[2..]);
        own.Values.ToList().ForEach(command.Add);
        TrackingFlags tracking = AddTrackingFlags(command);
        command.SetAction(async (parsed, interruption) =>
        {
            var settings = RtpSettings.Parse(
                parsed.GetValue(listen) ?? RtpSettings.DefaultAddress,
                name => own.TryGetValue(name, out Option? flag)
                    ? [.. parsed.GetResult(flag)?.Tokens.Select(token => token.Value) ?? []]
                    : tracking.ValuesOf(parsed, name));
            FrameFormat? format = parsed.GetValue(formatName) is { } name
                ? FrameFormat.FromName(name, SpeakerWriter.Formats)
                : LiveDisplay.IsPossible ? null : FrameFormat.Csv;
            double? seconds = new SettingValues(_ => parsed.GetValue(duration) is { } text ? [text] : [])
                .Number("duration", 0.01, LongestSeconds, "seconds");
            await RunAsync(settings, format, seconds, interruption);
        });
        return command;
    }

    // A speaker is mono, and a voice unless told otherwise.
    private static TrackingFlags AddTrackingFlags(Command command)
    {
        var tracking = new TrackingFlags(command);
        command.Options.Remove(command.Options.Single(flag => flag.Name == "--channel"));
        Option sound = command.Options.Single(flag => flag.Name == "--sound");
        sound.Description = sound.Description?.Replace("[default: any]", "[default: voice]", StringComparison.Ordinal);
        return tracking;
    }

    private static async Task RunAsync(
        RtpSettings settings, FrameFormat? format, double? seconds, CancellationToken interruption)
    {
        using var port = new RtpPort(settings);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(interruption);
        var report = new RtpReport(port.Tracker);
        Messages.Info($"listening for RTP on {port.Address}");
        if (port.Warning is { } warning)
        {
            Messages.Warning(warning);
        }

        stop.CancelAfter(seconds is { } limit ? TimeSpan.FromSeconds(limit) : Timeout.InfiniteTimeSpan);
        IAsyncEnumerable<SpeakerFrames> call = port.ReadUntilAsync(stop);
        if (format is null)
        {
            await new CallView(settings.A4Hz).ShowAsync(call, report.Summarize);
        }
        else
        {
            Task warnings = report.WarnAsync(Messages.Warning, stop.Token);
            await WriteAsync(call, format, settings.A4Hz);
            await stop.CancelAsync();
            await warnings;
        }

        Messages.Info(report.Summarize());
    }

    private static async Task WriteAsync(IAsyncEnumerable<SpeakerFrames> call, FrameFormat format, double a4Hz)
    {
        using var output = Output.Open(path: null);
        try
        {
            var writer = new SpeakerWriter(output, format, a4Hz);
            output.Flush();
            await foreach (SpeakerFrames speaker in call)
            {
                writer.Write(speaker);
                output.Flush();
            }
        }
        catch (OutputClosedException)
        {
            // The reader has had enough, and the summary is still due.
        }
    }
}
