namespace StreamingPitch.Host.Service.Load;

/// <summary>
/// The threads that track the sockets' audio, one a core. One takes the messages in batches, and others join when it
/// falls behind.
/// </summary>
internal sealed class TrackingThreads : IDisposable
{
    private const int NotYetDueRestMs = 2;
    private const double HelpAfterSeconds = 0.003;
    private const double LongestBatchSeconds = 0.002;

    [ThreadStatic]
    private static bool _isTrackingThread;

    [ThreadStatic]
    private static Gathering _gathering;

    private readonly TurnQueue<Ticket> _queue;
    private readonly object _gate = new();
    private int _awake;
    private bool _disposed;

    public TrackingThreads(LoadMeter load)
    {
        (Load, _queue, _awake) = (load, new(load), load.Cores);
        for (int core = 0; core < load.Cores; core++)
        {
            new Thread(Work) { IsBackground = true, Name = "pitch tracking" }.UnsafeStart();
        }
    }

    public LoadMeter Load { get; }

    public void Add(Ticket ticket)
    {
        // The only other threads that bring messages are those that poll the sockets. Windows has none.
        if (!_isTrackingThread && !Thread.CurrentThread.IsThreadPoolThread
            && _gathering.RestMs(1000 * Load.NowSeconds, Load.StreamCount) is > 0 and int restMs)
        {
            Thread.Sleep(restMs);
            _gathering.EndRest(1000 * Load.NowSeconds);
        }

        lock (_gate)
        {
            _queue.Add(ticket);
            if (_awake == 0)
            {
                WakeOne();
            }
            else
            {
                CallForHelp();
            }
        }
    }

    public void Dispose()
    {
        lock (_gate)
        {
            _disposed = true;
            Monitor.PulseAll(_gate);
        }
    }

    private void CallForHelp()
    {
        if (_awake < Load.Cores
            && _queue.OverdueSeconds is var overdueSeconds
            && (overdueSeconds > HelpAfterSeconds || (overdueSeconds < 0 && _queue.Count > 1 && Load.HasSpareTime)))
        {
            WakeOne();
        }
    }

    private void WakeOne()
    {
        _awake++;
        Monitor.Pulse(_gate);
    }

    // The answers of a batch go out together. Sending drives the tracker out of the caches, and wakes the receiver.
    private void Work()
    {
        _isTrackingThread = true;
        List<Ticket> batch = [];
        while (WaitForTurn() is { } first)
        {
            for (Ticket? ticket = first; ticket is not null;)
            {
                ticket.Track();
                batch.Add(ticket);
                ticket = Load.NowSeconds - first.StartSeconds < LongestBatchSeconds ? Take() : null;
            }

            batch.ForEach(static ticket => ticket.Resume());
            batch.Clear();
        }
    }

    private Ticket? Take()
    {
        lock (_gate)
        {
            Ticket? ticket = _queue.Take();
            if (ticket is not null)
            {
                CallForHelp();
            }

            return ticket;
        }
    }

    private Ticket? WaitForTurn()
    {
        while (true)
        {
            lock (_gate)
            {
                Ticket? ticket = Take();
                if (ticket is not null || _disposed)
                {
                    return ticket;
                }

                // The last thread stays up for turns that are not yet due.
                if (_awake > 1 || _queue.Count == 0)
                {
                    _awake--;
                    Monitor.Wait(_gate);
                    continue;
                }
            }

            Thread.Sleep(NotYetDueRestMs);
        }
    }
}
