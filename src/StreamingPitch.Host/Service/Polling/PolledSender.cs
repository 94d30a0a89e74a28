using System.Net.Sockets;

namespace StreamingPitch.Host.Service.Polling;

/// <summary>
/// The writing half of a <see cref="PolledStream"/>. A write that joins a <see cref="SendBatch"/> counts as done at
/// once; the next write waits for it, and reports its failure.
/// </summary>
internal sealed class PolledSender(Socket socket, EventCount events)
{
    private readonly Lock _lock = new();
    private readonly int _descriptor = (int)socket.Handle;
    private bool _isInBatch;
    private bool _isClosing;
    private Action? _afterBatch;

    // Sends what the latest batch had no room for.
    private Task _remainder = Task.CompletedTask;

    // The count of events at which there was last no room left.
    private int _fullAt;

    public ValueTask SendAsync(ReadOnlyMemory<byte> bytes, CancellationToken cancellation)
    {
        bool isBehind;
        lock (_lock)
        {
            isBehind = _isInBatch || !_remainder.IsCompletedSuccessfully;
            if (!isBehind && !_isClosing && SendBatch.TryAdd(this, _descriptor, bytes.Span))
            {
                _isInBatch = true;
                return default;
            }
        }

        return isBehind ? SendInTurnAsync(bytes, cancellation) : SendAllAsync(bytes, cancellation);
    }

    public void LeaveBatch(ReadOnlySpan<byte> unsent)
    {
        Task remainder = unsent.IsEmpty ? Task.CompletedTask : SendAllAsync(unsent.ToArray(), default).AsTask();
        Action? waiters;
        lock (_lock)
        {
            (_isInBatch, _remainder, waiters, _afterBatch) = (false, remainder, _afterBatch, null);
        }

        waiters?.Invoke();
    }

    /// <summary>Puts off closing while a batch holds the socket's number, which the next client could get.</summary>
    public void Close(Action close)
    {
        lock (_lock)
        {
            _isClosing = true;
        }

        CallOutsideBatch(close);
    }

    private void CallOutsideBatch(Action action)
    {
        lock (_lock)
        {
            if (_isInBatch)
            {
                _afterBatch += action;
                return;
            }
        }

        action();
    }

    private async ValueTask SendInTurnAsync(ReadOnlyMemory<byte> bytes, CancellationToken cancellation)
    {
        var outside = new TaskCompletionSource();
        CallOutsideBatch(outside.SetResult);
        await outside.Task;
        await _remainder.WaitAsync(cancellation);
        await SendAllAsync(bytes, cancellation);
    }

    private async ValueTask SendAllAsync(ReadOnlyMemory<byte> bytes, CancellationToken cancellation)
    {
        while (!(bytes = Send(bytes)).IsEmpty)
        {
            await events.WaitAsync(_fullAt, cancellation);
        }
    }

    /// <returns>What the system had no room for.</returns>
    private ReadOnlyMemory<byte> Send(ReadOnlyMemory<byte> bytes)
    {
        _fullAt = events.Value;
        int count = socket.Send(bytes.Span, SocketFlags.None, out SocketError error);
        return error == SocketError.Success ? bytes[count..]
            : error == SocketError.WouldBlock ? bytes
            : throw PolledStream.Broken(error);
    }
}
