namespace StreamingPitch.Host.Service.Load;

/// <summary>
/// Spreads a storm of handshakes over the time that live audio leaves. Each costs as much as half a second of a stream,
/// also when it ends in a refusal.
/// </summary>
internal sealed class HandshakePace(LoadMeter load)
{
    private const double HandshakeSeconds = 0.0015;

    // A client might give up during a longer pause, so it is answered at once.
    private const double LongestPauseSeconds = 5;

    private readonly Lock _lock = new();
    private double _freeSeconds;

    /// <summary>Takes the next place, and says how long it is until then.</summary>
    public TimeSpan Reserve()
    {
        (double nowSeconds, double spareCores) = (load.NowSeconds, load.SpareCores);
        lock (_lock)
        {
            double pauseSeconds = Math.Max(0, _freeSeconds - nowSeconds);
            if (pauseSeconds > LongestPauseSeconds)
            {
                return TimeSpan.Zero;
            }

            _freeSeconds = nowSeconds + pauseSeconds + (HandshakeSeconds / spareCores);
            return TimeSpan.FromSeconds(pauseSeconds);
        }
    }
}
