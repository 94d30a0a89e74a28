namespace StreamingPitch.Host.Service.Load;

/// <summary>One socket's place in the <see cref="Ledger"/>.</summary>
internal sealed class Booking(Price price)
{
    public double PriceCores => price.Cores;

    /// <summary>The time that a second of its latest audio took.</summary>
    public double MeasuredCores { get; set; } = price.Cores;

    /// <summary>The part of that time that went into tracking.</summary>
    public double TrackingCores { get; set; } = price.TrackingCores;

    /// <summary>A pause is cheap, but a choir comes in together. So a silent stream keeps the time to speak.</summary>
    public double BookedCores => MeasuredCores + Math.Max(0, price.TrackingCores - TrackingCores);

    /// <summary>Whether it has lost its place, and must move to another replica.</summary>
    public bool IsShed { get; set; }
}

/// <summary>Sums what the open sockets cost. One thread at a time may use it.</summary>
internal sealed class Ledger
{
    private const double MemorySeconds = 1;

    private readonly List<Booking> _oldestFirst = [];

    public int Count => _oldestFirst.Count;

    public double PriceCores { get; private set; }

    public double MeasuredCores { get; private set; }

    public double BookedCores { get; private set; }

    public void Add(Booking booking)
    {
        _oldestFirst.Add(booking);
        Sum(booking, 1);
    }

    public void Remove(Booking booking)
    {
        if (_oldestFirst.Remove(booking))
        {
            Sum(booking, -1);
        }
    }

    public void ShedNewest()
    {
        _oldestFirst[^1].IsShed = true;
        Remove(_oldestFirst[^1]);
    }

    public void Charge(Booking booking, double audioSeconds, double workSeconds, double trackingSeconds)
    {
        if (!booking.IsShed)
        {
            Sum(booking, -1);
            booking.MeasuredCores += (workSeconds - (booking.MeasuredCores * audioSeconds)) / MemorySeconds;
            booking.TrackingCores += (trackingSeconds - (booking.TrackingCores * audioSeconds)) / MemorySeconds;
            Sum(booking, 1);
        }
    }

    private void Sum(Booking booking, int sign)
    {
        PriceCores += sign * booking.PriceCores;
        MeasuredCores += sign * booking.MeasuredCores;
        BookedCores += sign * booking.BookedCores;
    }
}
