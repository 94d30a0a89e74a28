using StreamingPitch.Host.Service.Polling;

namespace StreamingPitch.Host.Service.Load;

/// <summary>
/// The threads that track the sockets' audio, one a core. One takes the messages in batches, and others join when it
/// falls behind.
/// </summary>
internal sealed class TrackingThreads : IDisposable
{
    private const int NotYetDueRestMs = 2;
    private const double LongestBatchSeconds = 0.002;

    [ThreadStatic]
    private static List<Ticket>? _batch;

    [ThreadStatic]
    private static SendBatch? _answers;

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
        lock (_gate)
        {
            _queue.Add(ticket);
            CallForHelp();
        }
    }

    /// <summary>
    /// Lets the caller stand in for a sleeping thread, which saves waking it for the tickets that the caller is about
    /// to add. If it may, it must then call <see cref="WorkAndLeave"/>.
    /// </summary>
    public bool TryJoin()
    {
        lock (_gate)
        {
            bool hasRoom = _awake < Load.Cores;
            _awake += hasRoom ? 1 : 0;
            return hasRoom;
        }
    }

    /// <summary>Tracks what is waiting, and hands on what is left at a time.</summary>
    public void WorkAndLeave(double untilSeconds)
    {
        while (Load.NowSeconds < untilSeconds && Take() is { } first)
        {
            RunBatch(first);
        }

        lock (_gate)
        {
            _awake--;
            CallForHelp();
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
        if (_awake < Load.Cores && _queue.NeedsMoreThan(_awake))
        {
            _awake++;
            Monitor.Pulse(_gate);
        }
    }

    private void Work()
    {
        while (WaitForTurn() is { } first)
        {
            RunBatch(first);
        }
    }

    // The answers of a batch go out together. Sending drives the tracker out of the caches, and wakes the receiver.
    private void RunBatch(Ticket first)
    {
        List<Ticket> batch = _batch ??= [];
        for (Ticket? ticket = first; ticket is not null;)
        {
            ticket.Track();
            batch.Add(ticket);
            ticket = Load.NowSeconds - first.StartSeconds < LongestBatchSeconds ? Take() : null;
        }

        (_answers ??= new()).Open(batch.Count);
        batch.ForEach(static ticket => ticket.Resume());
        double sendingSeconds = Load.NowSeconds;
        _answers.Send();
        Load.AddSending(batch.Count, Load.NowSeconds - sendingSeconds);
        batch.Clear();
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
