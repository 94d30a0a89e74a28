using System.Buffers;
using System.Net.Sockets;
using StreamingPitch.Host.Shared;

namespace StreamingPitch.Host.Service.Polling;

/// <summary>
/// A socket that a <see cref="SocketPoller"/> watches. A message that fits its buffer takes one system call to read,
/// and whoever waited for it goes on on the poller's thread.
/// </summary>
internal sealed class PolledStream : UnseekableStream
{
    private const int BufferBytes = 4096;

    private readonly Socket _socket;
    private readonly EventCount _events = new();
    private readonly PolledSender _sender;
    private Action? _closing;

    // Rented only while it holds unread bytes, so that the streams of a thread share one, which stays in the cache.
    private byte[]? _buffer;
    private ReadOnlyMemory<byte> _unread;
    private volatile bool _hasEnded;

    // The count of events at which there was last nothing left to read.
    private int _emptyAt = -1;

    /// <param name="socket">Is closed with the stream.</param>
    /// <param name="closing">Called once, while the socket still has its number.</param>
    public PolledStream(Socket socket, Action closing)
    {
        (_socket, _closing, _sender) = (socket, closing, new(socket, _events));
        socket.Blocking = false;
    }

    /// <summary>Where the latest bytes that were read went.</summary>
    public Memory<byte> LatestTarget { get; private set; }

    public override bool CanWrite => true;

    public static IOException Broken(SocketError error) =>
        new("The connection broke.", new SocketException((int)error));

    /// <summary>Says that bytes have come, that there is room to write, or that the connection has ended.</summary>
    public void Notify(bool hasEnded)
    {
        if (hasEnded)
        {
            _hasEnded = true;
        }

        _events.Advance();
    }

    /// <returns>False, and no call, if there may be something to read already.</returns>
    public bool TryCallWhenReadable(Action waiter) => _unread.IsEmpty && _events.TryCallAfter(_emptyAt, waiter);

    /// <summary>Puts bytes back in front of those that are still to be read.</summary>
    public void Unread(byte[] bytes) => _unread = (byte[])[.. bytes, .. _unread.Span];

    public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) =>
        TryRead(buffer) is int count ? new(count) : ReadLaterAsync(buffer, cancellationToken);

    public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default) =>
        _sender.SendAsync(buffer, cancellationToken);

    public override int Read(byte[] buffer, int offset, int count) => throw Unsupported();

    protected override void Dispose(bool disposing)
    {
        if (Interlocked.Exchange(ref _closing, null) is { } closing)
        {
            _sender.Close(() =>
            {
                closing();
                _socket.Dispose();

                // Whoever waits now fails, but not inside the caller, which may hold a lock.
                ThreadPool.QueueUserWorkItem(Notify, state: true, preferLocal: false);
            });
        }

        base.Dispose(disposing);
    }

    private async ValueTask<int> ReadLaterAsync(Memory<byte> buffer, CancellationToken cancellation)
    {
        while (true)
        {
            await _events.WaitAsync(_emptyAt, cancellation);
            if (TryRead(buffer) is int count)
            {
                return count;
            }
        }
    }

    /// <returns>Null if nothing has come.</returns>
    private int? TryRead(Memory<byte> target)
    {
        if (_unread.IsEmpty && _events.Value == _emptyAt)
        {
            return null;
        }

        int? count = _unread.IsEmpty && target.Length >= BufferBytes ? Receive(target.Span) : ReadBuffered(target.Span);
        LatestTarget = count is null ? LatestTarget : target;
        return count;
    }

    private int? ReadBuffered(Span<byte> target)
    {
        int? received = _unread.Length;
        if (received == 0)
        {
            received = Receive(_buffer ??= ArrayPool<byte>.Shared.Rent(BufferBytes));
            _unread = _buffer.AsMemory(0, received ?? 0);
        }

        int count = Math.Min(_unread.Length, target.Length);
        _unread.Span[..count].CopyTo(target);
        _unread = _unread[count..];
        if (_unread.IsEmpty && _buffer is not null)
        {
            ArrayPool<byte>.Shared.Return(_buffer);
            _buffer = null;
        }

        return received is null ? null : count;
    }

    private int? Receive(Span<byte> target)
    {
        int seen = _events.Value;
        int count = _socket.Receive(target, SocketFlags.None, out SocketError error);

        // A short read has taken all, but the end may have been reported together with it.
        if (error == SocketError.WouldBlock || (error == SocketError.Success && count < target.Length && !_hasEnded))
        {
            _emptyAt = seen;
        }

        return error == SocketError.Success ? count : error == SocketError.WouldBlock ? null : throw Broken(error);
    }
}
