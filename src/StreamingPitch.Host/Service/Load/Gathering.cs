namespace StreamingPitch.Host.Service.Load;

/// <summary>
/// Makes a crowd's messages come in rounds. Waking threads for each one, with cold caches, costs more than tracking
/// it. So a thread that polls the sockets rests between rounds, while the messages collect in the system.
/// </summary>
internal struct Gathering
{
    // A few streams gain nothing by waiting for each other.
    private const int StreamsPerMs = 8;
    private const int LongestRoundMs = 5;

    // Messages that were waiting follow each other sooner than this.
    private const double LeastIdleMs = 0.2;

    private double _roundMs;
    private double _messageMs;

    /// <summary>Takes a message, and says how long to rest: until the next round if this one's work was done.</summary>
    public int RestMs(double nowMs, int streams)
    {
        int restMs = 0;
        if (nowMs - _messageMs > LeastIdleMs)
        {
            double leftMs = _roundMs + Math.Min(streams / StreamsPerMs, LongestRoundMs) - nowMs;
            restMs = (int)Math.Round(Math.Max(leftMs, 0));
            _roundMs = nowMs + restMs;
        }

        _messageMs = nowMs;
        return restMs;
    }

    /// <summary>A rest takes longer than was asked, and that is no idleness.</summary>
    public void EndRest(double nowMs) => _roundMs = _messageMs = nowMs;
}
