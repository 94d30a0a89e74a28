using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;

namespace StreamingPitch.Host.Service.Load;

/// <summary>
/// A stream awaits this to have its message tracked in its turn. It then goes on, on the tracking thread, until it
/// next has to wait.
/// </summary>
/// <param name="threads">Where it queues.</param>
/// <param name="booking">The stream's place.</param>
/// <param name="track">Tracks the latest message. What it throws comes out of the await.</param>
internal sealed class Ticket(TrackingThreads threads, Booking booking, Action track) : Turn(booking), INotifyCompletion
{
    private Action? _continuation;
    private ExceptionDispatchInfo? _failure;

    public bool IsCompleted { get; }

    /// <summary>How long the latest message took to track.</summary>
    public double TrackingSeconds { get; private set; }

    public Ticket GetAwaiter() => this;

    public void GetResult() => _failure?.Throw();

    public void OnCompleted(Action continuation)
    {
        _continuation = continuation;
        threads.Add(this);
    }

    public void Track()
    {
        try
        {
            track();
        }
        catch (Exception error)
        {
            _failure = ExceptionDispatchInfo.Capture(error);
        }

        TrackingSeconds = threads.Load.NowSeconds - StartSeconds;
    }

    public void Resume()
    {
        // The rest of the batch is not this stream's cost.
        StartSeconds = threads.Load.NowSeconds - TrackingSeconds;
        _continuation!();
    }

    public void End(double positionSeconds) => End(threads.Load, positionSeconds, TrackingSeconds);
}
