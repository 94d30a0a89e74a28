using System.Net.WebSockets;
using System.Runtime.InteropServices;
using System.Text.Json;
using StreamingPitch.Host.Service.Load;
using StreamingPitch.Host.Shared.Formats;
using StreamingPitch.Host.Shared.Settings;
using StreamingPitch.Pipeline;

namespace StreamingPitch.Host.Service.Streaming;

/// <summary>
/// An admitted socket: one loop that receives, waits for its turn, tracks and sends. It keeps no audio, so nothing is
/// dropped, and TCP holds back a client that sends too fast or reads too slowly.
/// </summary>
internal sealed class SocketStream
{
    private const int MaxTextBytes = 256;
    private const double LatestStartSeconds = 1e10;

    // A sample has the same percentiles, and spares most messages four histograms.
    private const int MessagesPerLatency = 5;

    private readonly ClientSocket _client;
    private readonly StreamScope _scope;
    private readonly Ticket _turn;
    private readonly SocketInput _input;
    private readonly double _startSeconds;
    private readonly double _a4Hz;
    private readonly byte[] _buffer;
    private readonly List<PitchFrame> _shifted = [];
    private readonly LatencyMeter _latency;
    private ValueWebSocketReceiveResult _received;
    private long _messageBytes;
    private uint _messagesWithFrames;

    public SocketStream(
        ClientSocket client, StreamScope scope, Query query, TrackingSettings settings, TrackingThreads threads,
        Booking booking)
    {
        (_client, _scope, _turn, _a4Hz) = (client, scope, new(threads, booking, Track), settings.A4Hz);
        _input = SocketInput.Create(query, settings);
        _buffer = new byte[_input.TurnBytes];
        _latency = new LatencyMeter(settings.Options.Method, _input.Delay);
        _startSeconds = query.Number("start", 0, LatestStartSeconds) ?? 0;
        if (Math.Abs(_startSeconds - Math.Round(_startSeconds, FrameWriter.TimeDecimals)) > 1e-5)
        {
            throw Refusal.BadRequest.Because($"start must be a multiple of 0.01 s, not {query.Text("start")}.");
        }

        scope.Describe(settings.Options);
    }

    public async Task RunAsync()
    {
        ServerMessages.WriteReady(_client.Outgoing, _scope.Id, _input.Options, _input.Delay);
        await _client.SendAsync();
        try
        {
            while ((_received = await _client.ReceiveAsync(_buffer)).MessageType == WebSocketMessageType.Binary)
            {
                CheckSize();
                await _turn;
                ValueTask sending = _client.SendAsync();
                Report(TimeSpan.FromSeconds(_turn.TrackingSeconds));
                _turn.End(_input.PositionSeconds);
                await sending;
                if (_turn.IsShed)
                {
                    throw Refusal.Busy.Because("The service cannot keep up with all its streams; connect again.");
                }
            }

            if (_received.MessageType == WebSocketMessageType.Close)
            {
                return;
            }

            CheckSize();
            await ReceiveEndAsync(_received);
        }
        catch (RefusedException) when (_client.IsOpen)
        {
            await SendLastFramesAsync();
            throw;
        }

        await SendLastFramesAsync();
    }

    private void CheckSize()
    {
        if ((_messageBytes += _received.Count) > _client.MaxMessageKb * 1024L)
        {
            throw Refusal.TooLarge.Because($"A message may hold {_client.MaxMessageKb} KB at the most.");
        }

        _messageBytes = _received.EndOfMessage ? 0 : _messageBytes;
    }

    private void Track() => Write(_input.Push(_buffer.AsSpan(0, _received.Count), _received.EndOfMessage));

    private void Report(TimeSpan computing)
    {
        Telemetry.CountLoad(computing);
        if (_shifted.Count > 0 && _messagesWithFrames++ % MessagesPerLatency == 0)
        {
            _latency.Record(CollectionsMarshal.AsSpan(_shifted), _startSeconds + _input.PositionSeconds, computing);
        }
    }

    private void Write(ReadOnlySpan<PitchFrame> frames)
    {
        _shifted.Clear();
        foreach (PitchFrame frame in frames)
        {
            _shifted.Add(frame with { TimeSeconds = frame.TimeSeconds + _startSeconds });
        }

        if (_shifted.Count > 0)
        {
            ServerMessages.WriteFrames(_client.Outgoing, CollectionsMarshal.AsSpan(_shifted), _a4Hz);
            _scope.CountFrames(_shifted.Count);
        }
    }

    private ValueTask SendLastFramesAsync()
    {
        Write(_input.Flush());
        return _client.SendAsync();
    }

    private async Task ReceiveEndAsync(ValueWebSocketReceiveResult received)
    {
        int length = received.Count;
        while (!received.EndOfMessage && length <= MaxTextBytes)
        {
            received = await _client.ReceiveAsync(_buffer.AsMemory(length));
            length += received.Count;
        }

        if (length > MaxTextBytes || !IsEnd(_buffer.AsMemory(0, length)))
        {
            throw Refusal.BadMessage.Because("Audio goes in binary messages; the only text is {\"type\":\"end\"}.");
        }
    }

    private static bool IsEnd(ReadOnlyMemory<byte> text)
    {
        try
        {
            return JsonSerializer.Deserialize<ClientMessage>(text.Span, JsonSerializerOptions.Web) is { Type: "end" };
        }
        catch (JsonException)
        {
            return false;
        }
    }

    private sealed record ClientMessage(string? Type);
}
