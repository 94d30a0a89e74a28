using System.Buffers.Binary;
using System.Runtime.InteropServices;
using StreamingPitch.Audio;
using StreamingPitch.Host.Shared.Settings;

namespace StreamingPitch.Host.Service.Streaming;

/// <summary>Turns a socket's binary messages into frames, which are valid until the next call.</summary>
internal abstract class SocketInput
{
    public static QueryParameter[] Parameters { get; } =
    [
        new("format", typeof(string), "s16le (the default), f32le, s24le, s32le, f64le, u8, s8, mulaw, alaw or opus."),
        .. QueryParameter.Layout,
        new("start", typeof(double),
            "The time of the first sample in seconds, a multiple of 0.01, to resume a stream."),
        new("reorder", typeof(double), "For opus: how many ms of audio may wait behind a missing packet."),
    ];

    public abstract PitchOptions Options { get; }

    public abstract TimeSpan Delay { get; }

    public abstract double PositionSeconds { get; }

    /// <summary>The most to take in one turn, so that a flood cannot keep a thread from the other streams.</summary>
    public abstract int TurnBytes { get; }

    public static bool IsOpus(Query query) => "opus".Equals(query.Text("format"), StringComparison.OrdinalIgnoreCase);

    public static SocketInput Create(Query query, TrackingSettings settings) => IsOpus(query)
        ? new OpusInput(settings, query.Number("reorder", 0, 1000))
        : new PcmInput(settings, query.ReadPcmFormat(query.Text("format") ?? "s16le"));

    /// <summary>Takes a message, or the next piece of one.</summary>
    public abstract ReadOnlySpan<PitchFrame> Push(ReadOnlySpan<byte> piece, bool endsMessage);

    public abstract ReadOnlySpan<PitchFrame> Flush();
}

/// <summary>One run of samples, in which the ends of messages mean nothing.</summary>
internal sealed class PcmInput(TrackingSettings settings, PcmFormat format) : SocketInput
{
    private const int MaxTurnBytes = 64 * 1024;

    private static readonly TimeSpan Turn = TimeSpan.FromSeconds(0.1);

    private readonly PcmDecoder _decoder = new(format, settings.Channel);
    private readonly PitchTracker _tracker = new(format.SampleRateHz, settings.Options);

    // The tracker takes the usual format as it is, which is 2 % quicker, until a message ends inside a sample.
    private bool _needsDecoder = format is not { Encoding: PcmEncoding.S16, Channels: 1 };

    public override PitchOptions Options => _tracker.Options;

    public override TimeSpan Delay => _tracker.Delay;

    public override double PositionSeconds => (double)_tracker.PositionSamples / format.SampleRateHz;

    public override int TurnBytes => (int)Math.Min(format.ByteCount(Turn), MaxTurnBytes);

    public override ReadOnlySpan<PitchFrame> Push(ReadOnlySpan<byte> piece, bool endsMessage)
    {
        _needsDecoder |= piece.Length % sizeof(short) != 0;
        return _needsDecoder
            ? _tracker.Push(_decoder.Decode(piece))
            : _tracker.Push(MemoryMarshal.Cast<byte, short>(piece));
    }

    public override ReadOnlySpan<PitchFrame> Flush() => _tracker.Flush();
}

/// <summary>Each message is a big-endian RTP time stamp and one Opus packet.</summary>
internal sealed class OpusInput(TrackingSettings settings, double? reorderMs) : SocketInput
{
    // Holds 120 ms at the highest bit rate.
    private const int MaxMessageBytes = 8 * 1024;

    private readonly OpusPitchTracker _tracker =
        new(settings.Options, reorderMs is double windowMs ? TimeSpan.FromMilliseconds(windowMs) : null);

    private readonly byte[] _message = new byte[MaxMessageBytes];
    private int _length;

    public override PitchOptions Options => _tracker.Options;

    public override TimeSpan Delay => _tracker.Delay;

    public override double PositionSeconds => _tracker.PositionSeconds;

    public override int TurnBytes => MaxMessageBytes;

    public override ReadOnlySpan<PitchFrame> Push(ReadOnlySpan<byte> piece, bool endsMessage)
    {
        if (!piece.TryCopyTo(_message.AsSpan(_length)))
        {
            throw Refusal.TooLarge.Because(
                $"An Opus message holds one packet, in {MaxMessageBytes} bytes at the most.");
        }

        _length += piece.Length;
        if (!endsMessage || _length == 0)
        {
            return [];
        }

        if (!BinaryPrimitives.TryReadUInt32BigEndian(_message.AsSpan(0, _length), out uint stamp))
        {
            throw Refusal.BadMessage.Because("An Opus message starts with the four bytes of its RTP time stamp.");
        }

        long droppedBefore = _tracker.DroppedPackets;
        ReadOnlySpan<PitchFrame> frames = _tracker.Push(stamp, _message.AsSpan(sizeof(uint).._length));
        Telemetry.DroppedPackets.Add(_tracker.DroppedPackets - droppedBefore);
        _length = 0;
        return frames;
    }

    public override ReadOnlySpan<PitchFrame> Flush() => _tracker.Flush();
}
