namespace StreamingPitch.Host.Service.Polling;

/// <summary>
/// Counts a socket's events. The system reports only changes, so whoever finds the socket exhausted waits for the count
/// to pass what it was before the attempt.
/// </summary>
internal sealed class EventCount
{
    private readonly Lock _lock = new();
    private volatile int _value;
    private Action? _waiters;

    public int Value => _value;

    /// <summary>Calls those who wait, on this thread.</summary>
    public void Advance()
    {
        Action? waiters;
        lock (_lock)
        {
            _value++;
            (waiters, _waiters) = (_waiters, null);
        }

        waiters?.Invoke();
    }

    /// <returns>False, and no call, if the count has passed that value already.</returns>
    public bool TryCallAfter(int seen, Action waiter)
    {
        lock (_lock)
        {
            _waiters += _value == seen ? waiter : null;
            return _value == seen;
        }
    }

    public Task WaitAsync(int seen, CancellationToken cancellation)
    {
        var passed = new TaskCompletionSource();
        return TryCallAfter(seen, passed.SetResult) ? passed.Task.WaitAsync(cancellation) : Task.CompletedTask;
    }
}
