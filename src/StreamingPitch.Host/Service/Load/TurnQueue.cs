namespace StreamingPitch.Host.Service.Load;

/// <summary>One stream's standing in the <see cref="TurnQueue{T}"/>.</summary>
internal class Turn(Booking booking)
{
    // An empty message is work too, and a long gap in Opus is little.
    private const double LeastChargeSeconds = 0.002;
    private const double MostChargeSeconds = 0.12;

    // Lets a client with a fast clock stay live, and one that fell behind catch up.
    private const double FastestPace = 1.05;

    private double _positionSeconds;

    /// <summary>When real time catches up with the audio that was tracked as live.</summary>
    public double? PaceSeconds { get; set; }

    /// <summary>How long the turn had been due when it began; negative if it takes spare time.</summary>
    public double WaitSeconds { get; set; }

    public double StartSeconds { get; set; }

    public bool IsShed => booking.IsShed;

    /// <summary>Ends the turn, and has it charged.</summary>
    /// <param name="load">The meter that booked the stream.</param>
    /// <param name="positionSeconds">The length of the audio that the stream has had tracked.</param>
    /// <param name="trackingSeconds">The part of the turn that the tracker took.</param>
    public void End(LoadMeter load, double positionSeconds, double trackingSeconds)
    {
        double audioSeconds = Math.Clamp(positionSeconds - _positionSeconds, LeastChargeSeconds, MostChargeSeconds);
        _positionSeconds = positionSeconds;
        PaceSeconds += WaitSeconds < 0 ? 0 : audioSeconds / FastestPace;
        load.AddTurn(booking, audioSeconds, WaitSeconds, load.NowSeconds - StartSeconds, trackingSeconds);
    }
}

/// <summary>
/// Decides whose audio is tracked next. Audio is due when it arrives, but no sooner than real time would bring it.
/// What is due goes first, and the rest takes spare time. So a client that is ahead is slowed, to real time at worst.
/// One thread at a time may use it.
/// </summary>
internal sealed class TurnQueue<T>(LoadMeter load)
    where T : Turn
{
    // Audio that the network or a stall held up is still live when it comes in a lump. A new stream has little credit,
    // as it may be a flood.
    private const double FirstCreditSeconds = 0.3;
    private const double MostCreditSeconds = 5;

    // Two virtual cores are often halves of one, so a thread that was not needed nearly doubles the cost.
    private const double LongestWaitSeconds = 0.007;

    private readonly PriorityQueue<T, double> _waiting = new();

    public int Count => _waiting.Count;

    /// <summary>Whether it is worth waking a thread beside those that are at work.</summary>
    public bool NeedsMoreThan(int threads)
    {
        if (!_waiting.TryPeek(out _, out double dueSeconds) || threads == 0)
        {
            return Count > 0;
        }

        double overdueSeconds = load.NowSeconds - dueSeconds;
        return overdueSeconds >= 0
            ? overdueSeconds + (Count * load.TurnSeconds / threads) > LongestWaitSeconds
            : Count > 1 && load.HasSpareTime;
    }

    public void Add(T turn)
    {
        double nowSeconds = load.NowSeconds;
        turn.PaceSeconds =
            Math.Max(turn.PaceSeconds ?? (nowSeconds - FirstCreditSeconds), nowSeconds - MostCreditSeconds);
        _waiting.Enqueue(turn, Math.Max(turn.PaceSeconds.Value, nowSeconds));
    }

    /// <returns>The next turn, which has begun, or null if none may run now.</returns>
    public T? Take()
    {
        double nowSeconds = load.NowSeconds;
        if (!_waiting.TryPeek(out T? turn, out double dueSeconds) || (dueSeconds > nowSeconds && !load.HasSpareTime))
        {
            return null;
        }

        (turn.StartSeconds, turn.WaitSeconds) = (nowSeconds, nowSeconds - dueSeconds);
        return _waiting.Dequeue();
    }
}
