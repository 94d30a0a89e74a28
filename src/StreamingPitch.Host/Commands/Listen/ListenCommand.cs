using System.Buffers;
using System.CommandLine;
using StreamingPitch.Audio;
using StreamingPitch.Host.Commands.Flags;
using StreamingPitch.Host.Commands.Streams;
using StreamingPitch.Host.Shared.Formats;
using StreamingPitch.Host.Shared.Settings;
using StreamingPitch.Intonation;
using StreamingPitch.Pipeline;

namespace StreamingPitch.Host.Commands.Listen;

/// <summary><c>spitch listen</c>: a microphone's pitch, on a live display or as data.</summary>
internal sealed class ListenCommand : ISpitchCommand
{
    public string Name => "listen";

    public Command Create()
    {
        var device = new Option<string>("--device")
        {
            Description = "The microphone's number in 'spitch devices', or a part of its name. [default: the system's]",
            HelpName = "NUMBER|NAME",
        };
        var duration = new Option<string>("--duration")
        {
            Description = "Stop after this much audio. [default: at Ctrl-C]",
            HelpName = "SECONDS",
        };
        var formatName = new Option<string>("--format")
        {
            Description = "Write frames as they come. [default: the display on a terminal, otherwise csv]",
            HelpName = "csv|jsonl",
        };
        var target = new Option<string>("--target")
        {
            Description = "A band to aim for, in Hz or notes: 165-220 or E3-A3.",
            HelpName = "LOW-HIGH",
        };
        var command = new Command(Name, "Show the pitch of a microphone, live.")
        {
            device, duration, formatName, target,
        };
        var tracking = new TrackingFlags(command);
        command.SetAction(async (parsed, interruption) =>
        {
            TrackingSettings settings = tracking.Read(parsed);
            double seconds = ReadDuration(parsed.GetValue(duration));
            FrameFormat? format = parsed.GetValue(formatName) is { } name
                ? FrameFormat.FromName(name, [FrameFormat.Csv, FrameFormat.JsonLines])
                : LiveDisplay.IsPossible ? null : FrameFormat.Csv;
            var statistics = new PitchStatistics
            {
                Target = parsed.GetValue(target) is { } band ? TargetBand.Parse(band, settings.A4Hz) : null,
            };

            using var microphone = Microphone.Open(parsed.GetValue(device), settings.Channel);
            var pipeline = new PitchPipeline(microphone, settings.Options);

            // Ctrl-C is the ordinary end: the frames that are on their way still come out.
            using CancellationTokenRegistration stop = interruption.Register(pipeline.Stop);
            IAsyncEnumerable<PitchFrame> frames =
                pipeline.ReadAllAsync(CancellationToken.None).TakeWhile(frame => frame.TimeSeconds < seconds);
            await (format is null
                ? new LiveDisplay(pipeline, new ListenView(microphone.Name, settings, statistics)).ShowAsync(frames)
                : WriteAsync(frames, format, settings.A4Hz, statistics));
            Messages.Info(Summarize(pipeline, statistics.Summarize().Target));
        });
        return command;
    }

    private static string Summarize(PitchPipeline pipeline, TargetTime? target) =>
        $"latency p50 {pipeline.LatencyPercentile(50).TotalMilliseconds:F1} ms, "
        + $"p99 {pipeline.LatencyPercentile(99).TotalMilliseconds:F1} ms "
        + $"(delay {pipeline.Delay.TotalMilliseconds:F1} ms); "
        + $"{pipeline.Dropped.TotalMilliseconds:F0} ms of audio dropped"
        + (target is { } time ? $"; {time.InsidePercent:F0} % of the voice inside the target" : "");

    private static double ReadDuration(string? text) =>
        text is null ? double.PositiveInfinity
        : SettingValues.ParseNumber("duration", text) is > 0 and double seconds ? seconds
        : throw new UsageException($"duration must be more than 0 seconds, not {text}.");

    private static async Task WriteAsync(
        IAsyncEnumerable<PitchFrame> frames, FrameFormat format, double a4Hz, PitchStatistics statistics)
    {
        using var output = Output.Open(path: null);
        FrameWriter writer = format.CreateWriter(output, a4Hz);

        // Compiling the writer on the first frame would make the next few late.
        format.CreateWriter(new ArrayBufferWriter<byte>(), a4Hz).Write(new PitchFrame(0, 100, 1, true, 0));
        try
        {
            await foreach (PitchFrame frame in frames)
            {
                writer.Write(frame);
                output.Flush();
                statistics.Add(frame);
            }
        }
        catch (OutputClosedException)
        {
            // The reader has had enough, and the summary is still due.
        }
    }
}
