using StreamingPitch.Host.Service.Load;

namespace StreamingPitch.Host.Service;

/// <summary>What a client keeps open.</summary>
internal enum StreamKind
{
    Socket,
    Upload,
    Live,
}

/// <summary>Admits streams by load and by their limits, and tells them when the service shuts down.</summary>
internal sealed class Admission(ServiceSettings settings, LoadMeter load, Prices prices) : IDisposable
{
    private readonly int[] _open = new int[Enum.GetValues<StreamKind>().Length];
    private readonly CancellationTokenSource _ending = new();
    private volatile bool _draining;

    public HandshakePace Handshakes { get; } = new(load);

    /// <summary>Whether the service has been told to stop, and takes no new streams.</summary>
    public bool IsDraining => _draining;

    /// <summary>Cancelled when the open streams must send their last frames.</summary>
    public CancellationToken Ending => _ending.Token;

    /// <summary>How many more sockets with the default settings would be admitted now.</summary>
    public int Headroom => IsDraining
        ? 0
        : Math.Clamp(settings.MaxStreams - CountOpen(StreamKind.Socket), 0, load.CountRoom(prices.UsualCores));

    /// <summary>Why a new socket would be refused; null if it would not.</summary>
    public RefusedException? Unreadiness => IsDraining ? RefusedException.ShuttingDown() : Headroom > 0 ? null : Full();

    /// <summary>
    /// The refusal for any socket while the load leaves no room. Crowds get it, so it costs no exception and no line in
    /// the log; <see cref="Book"/> still has the last word.
    /// </summary>
    public RefusedException? Overload => load.CountRoom(prices.UsualCores) == 0 ? Full() : null;

    public int CountOpen(StreamKind kind) => Volatile.Read(ref _open[(int)kind]);

    /// <exception cref="RefusedException">The service is shutting down.</exception>
    public void ThrowIfDraining()
    {
        if (IsDraining)
        {
            throw RefusedException.ShuttingDown();
        }
    }

    /// <exception cref="RefusedException">The limit is reached.</exception>
    public void Enter(StreamKind kind)
    {
        // A balancer cannot send a large body again, so uploads are taken for as long as the service listens.
        if (kind != StreamKind.Upload)
        {
            ThrowIfDraining();
        }

        (int limit, string noun) = kind switch
        {
            StreamKind.Socket => (settings.MaxStreams, "streams"),
            StreamKind.Upload => (settings.MaxUploads, "uploads"),
            _ => (int.MaxValue, "listeners"),
        };
        if (Interlocked.Increment(ref _open[(int)kind]) > limit)
        {
            Interlocked.Decrement(ref _open[(int)kind]);
            throw Refusal.Busy.Because($"The service is at its limit of {limit} {noun}; try again later.");
        }
    }

    public void Leave(StreamKind kind) => Interlocked.Decrement(ref _open[(int)kind]);

    /// <summary>Books time for a socket that has entered, now that its settings are known.</summary>
    /// <exception cref="RefusedException">It does not fit.</exception>
    public Booking Book(PitchMethod method, bool isOpus) => load.TryBook(prices.Of(method, isOpus)) ?? throw Full();

    public void Release(Booking booking) => load.Release(booking);

    /// <summary>Gives a balancer time to see /readyz fail, so that the clients do not come back here.</summary>
    public async Task DrainAsync(TimeSpan notice)
    {
        _draining = true;
        await Task.Delay(notice);
        await _ending.CancelAsync();
    }

    public void Dispose() => _ending.Dispose();

    private static RefusedException Full() =>
        Refusal.Busy.Because("The service has no room for another stream; try again later.");
}
