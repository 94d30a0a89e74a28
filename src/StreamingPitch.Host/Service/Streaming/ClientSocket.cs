using System.Buffers;
using System.Diagnostics;
using System.Net.WebSockets;
using StreamingPitch.Host.Service.Polling;

namespace StreamingPitch.Host.Service.Streaming;

/// <summary>
/// A WebSocket on which no wait outlasts the idle limit, and which can still speak after a wait has ended.
/// </summary>
internal sealed class ClientSocket(
    WebSocket socket, PolledStream? polled, ServiceSettings settings, CancellationToken ending) : IDisposable
{
    private static readonly TimeSpan BacklogTimeout = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan CloseTimeout = TimeSpan.FromSeconds(5);

    private readonly ArrayBufferWriter<byte> _outgoing = new();
    private readonly ReceiveWait _wait = new(socket, polled, settings.Idle, ending);
    private long? _endingSince;

    public bool IsOpen => socket.State == WebSocketState.Open;

    public int MaxMessageKb => settings.MaxMessageKb;

    /// <summary>Where the next message is put together.</summary>
    public IBufferWriter<byte> Outgoing => _outgoing;

    /// <summary>Receives a message, or as much of it as fits.</summary>
    /// <exception cref="RefusedException">The client is idle, or the service ending.</exception>
    public ValueTask<ValueWebSocketReceiveResult> ReceiveAsync(Memory<byte> buffer)
    {
        // Audio that has already arrived is still tracked at shutdown, but a flood cannot put the end off.
        if (ending.IsCancellationRequested
            && Stopwatch.GetElapsedTime(_endingSince ??= Stopwatch.GetTimestamp()) > BacklogTimeout)
        {
            throw RefusedException.ShuttingDown();
        }

        return _wait.ReceiveAsync(buffer);
    }

    /// <summary>
    /// Sends what is in <see cref="Outgoing"/>, if anything. Aborts the socket if the client does not read.
    /// </summary>
    public async ValueTask SendAsync()
    {
        if (_outgoing.WrittenCount == 0)
        {
            return;
        }

        ValueTask sending =
            socket.SendAsync(_outgoing.WrittenMemory, WebSocketMessageType.Text, true, CancellationToken.None);
        try
        {
            await (sending.IsCompleted
                ? sending
                : new ValueTask(sending.AsTask().WaitAsync(settings.Idle, CancellationToken.None)));
        }
        catch (TimeoutException)
        {
            socket.Abort();
            throw RefusedException.NotReading();
        }

        _outgoing.ResetWrittenCount();
    }

    /// <summary>
    /// Says why, if it is a refusal, and closes. A client that has gone or does not answer is let go.
    /// </summary>
    public async Task CloseAsync(RefusedException? refused = null)
    {
        try
        {
            if (refused is not null && IsOpen)
            {
                ServerMessages.WriteError(_outgoing, refused);
                await SendAsync();
            }

            // Reading on until the client's close keeps a TCP reset from wiping out the last messages.
            using var timeout = new CancellationTokenSource(CloseTimeout);
            await socket.CloseAsync(
                refused?.Refusal.CloseStatus ?? WebSocketCloseStatus.NormalClosure,
                refused?.Refusal.Code,
                timeout.Token);
        }
        catch (Exception error) when (error is ObjectDisposedException || StreamScope.IsDisconnection(error))
        {
            socket.Abort();
        }
    }

    public void Dispose()
    {
        _wait.Dispose();
        socket.Dispose();
    }
}
