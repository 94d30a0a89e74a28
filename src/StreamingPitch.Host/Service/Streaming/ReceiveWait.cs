using System.Diagnostics.CodeAnalysis;
using System.Net.WebSockets;
using System.Threading.Tasks.Sources;
using StreamingPitch.Host.Service.Polling;

namespace StreamingPitch.Host.Service.Streaming;

/// <summary>
/// Waits for a socket's receive until the idle limit or the end of the service. Cancelling the receive would abort the
/// socket, and <c>Task.WaitAsync</c> makes a timer and several objects for each message; this is made once. A wait that
/// was given up must be the last.
/// </summary>
internal sealed class ReceiveWait : IValueTaskSource<ValueWebSocketReceiveResult>, IDisposable
{
    private const long NotWaiting = -1;

    private static readonly TimeSpan IdleCheckInterval = TimeSpan.FromSeconds(0.5);

    private readonly WebSocket _socket;
    private readonly PolledStream? _polled;
    private readonly TimeSpan _idle;
    private readonly CancellationToken _ending;
    private readonly CancellationTokenRegistration _onEnding;
    private readonly Timer _idleCheck;
    private readonly Action _onReadable;
    private readonly Action _onReceived;
    private ManualResetValueTaskSourceCore<ValueWebSocketReceiveResult> _outcome;
    private ValueTask<ValueWebSocketReceiveResult> _receiving;
    private Memory<byte> _buffer;
    private long _waitingSinceMs = NotWaiting;

    public ReceiveWait(WebSocket socket, PolledStream? polled, TimeSpan idle, CancellationToken ending)
    {
        (_socket, _polled, _idle, _ending) = (socket, polled, idle, ending);
        (_onReadable, _onReceived) = (OnReadable, OnReceived);
        _onEnding = ending.Register(GiveUpIfDue);
        _idleCheck = new Timer(_ => GiveUpIfDue(), null, idle, IdleCheckInterval);
    }

    /// <exception cref="RefusedException">The client is idle, or the service ending.</exception>
    public ValueTask<ValueWebSocketReceiveResult> ReceiveAsync(Memory<byte> buffer)
    {
        _outcome.Reset();
        _buffer = buffer;
        Interlocked.Exchange(ref _waitingSinceMs, Environment.TickCount64);

        // A receive that finds its bytes there costs far less than one that waits. If the latest went straight into
        // our buffer, the WebSocket has none left in its own, and the wait can come first.
        if (_polled is null || !_polled.LatestTarget.Span.Overlaps(buffer.Span)
            || !_polled.TryCallWhenReadable(_onReadable))
        {
            Receive();
        }

        if (_ending.IsCancellationRequested)
        {
            GiveUpIfDue();
        }

        return new(this, _outcome.Version);
    }

    public ValueWebSocketReceiveResult GetResult(short token) => _outcome.GetResult(token);

    public ValueTaskSourceStatus GetStatus(short token) => _outcome.GetStatus(token);

    public void OnCompleted(
        Action<object?> continuation, object? state, short token, ValueTaskSourceOnCompletedFlags flags) =>
        _outcome.OnCompleted(continuation, state, token, flags);

    public void Dispose()
    {
        _onEnding.Unregister();
        _idleCheck.Dispose();
    }

    private void OnReadable()
    {
        if (Volatile.Read(ref _waitingSinceMs) != NotWaiting)
        {
            Receive();
        }
    }

    [SuppressMessage("Reliability", "CA2012", Justification = "OnReceived takes the result, once.")]
    private void Receive()
    {
        try
        {
            _receiving = _socket.ReceiveAsync(_buffer, CancellationToken.None);
        }
        catch (Exception error)
        {
            _receiving = ValueTask.FromException<ValueWebSocketReceiveResult>(error);
        }

        if (_receiving.IsCompleted)
        {
            OnReceived();
        }
        else
        {
            _receiving.GetAwaiter().UnsafeOnCompleted(_onReceived);
        }
    }

    private void OnReceived()
    {
        bool isAwaited = Interlocked.Exchange(ref _waitingSinceMs, NotWaiting) != NotWaiting;
        ValueWebSocketReceiveResult received;
        try
        {
            received = _receiving.GetAwaiter().GetResult();
        }
        catch (Exception error)
        {
            if (isAwaited)
            {
                _outcome.SetException(error);
            }

            return;
        }

        if (isAwaited)
        {
            _outcome.SetResult(received);
        }
    }

    private void GiveUpIfDue()
    {
        long sinceMs = Volatile.Read(ref _waitingSinceMs);
        bool isEnding = _ending.IsCancellationRequested;
        if (sinceMs != NotWaiting
            && (isEnding || Environment.TickCount64 - sinceMs >= _idle.TotalMilliseconds)
            && Interlocked.CompareExchange(ref _waitingSinceMs, NotWaiting, sinceMs) == sinceMs)
        {
            _outcome.SetException(isEnding ? RefusedException.ShuttingDown() : RefusedException.Idle(_idle));
        }
    }
}
