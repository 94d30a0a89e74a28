namespace StreamingPitch.Host.Service.Load;

/// <summary>
/// Works out from the last second or two how many streams fit, and how much time is left for work that can wait.
/// It counts time on the clock, not on the processor, so a core that is shared or throttled counts for what it gives.
/// </summary>
/// <param name="cores">How many threads track at once.</param>
/// <param name="clock">Tells the time in seconds.</param>
/// <param name="speakerCores">What the speakers on the RTP port take.</param>
internal sealed class LoadMeter(int cores, Func<double> clock, Func<double> speakerCores)
{
    // The rest is for bursts.
    private const double UsableShare = 0.8;

    // Work that can wait stops sooner: what it makes the system do is not counted.
    private const double SpareShare = 0.6;

    // So few streams are not what makes a machine slow, and turning them away would not help it.
    private const int FewStreams = 8;
    private const double SmallShare = 0.1;

    // Mean waits for a turn. Work that can wait is held back first, so that it never costs a stream its place.
    private const double PromptSeconds = 0.004;
    private const double SlowSeconds = 0.007;
    private const double LateSeconds = 0.010;

    // Streams that need this share of the cores, and are late for this long, will never catch up.
    private const double HopelessShare = 0.95;
    private const double HopelessSeconds = 2;

    // What slows the machine may pass, so only this share goes at a time.
    private const double MostShedShare = 0.25;

    private const double MemorySeconds = 1;
    private const double LeastSpareCores = 0.1;
    private const double SpareBurstSeconds = 0.01;

    // A longer turn was held up by something else.
    private const double LongestChargeSeconds = 0.05;

    private readonly Lock _lock = new();
    private readonly Ledger _ledger = new();
    private double _updatedSeconds = clock();
    private double _copingSeconds = clock();
    private double _spareSeconds;

    // What it lately took to receive a message before its turn, and to send the answer after it.
    private double _receiveSeconds;
    private double _sendSeconds;

    // Each of these is a rate: a sum that fades.
    private double _busyCores;
    private double _turns;
    private double _waitingTurns;

    public int Cores => cores;

    public double NowSeconds => clock();

    public int StreamCount => _ledger.Count;

    /// <summary>Whether there are more than a few live streams, so that other work has to mind them.</summary>
    public bool IsCrowded => _ledger.Count > FewStreams || speakerCores() > 0;

    /// <summary>The share of the usable time that is booked. The service is full at 1.</summary>
    public double Utilization => Read(static meter => 1 - (meter.FreeCores / (UsableShare * meter.Cores)));

    /// <summary>The mean wait of live audio for a thread.</summary>
    public double WaitSeconds => Read(static meter => meter.MeanWaitSeconds);

    /// <summary>The mean length of a live turn. Asked for each message, so it takes no lock and may be stale.</summary>
    public double TurnSeconds => _busyCores / (_turns + 1);

    public bool HasSpareTime => Read(static meter => meter._spareSeconds >= 0);

    /// <summary>What live audio leaves for work that can wait.</summary>
    public double SpareCores => Read(static meter => meter.CountSpareCores());

    private double FreeCores => (UsableShare * cores) - speakerCores() - _ledger.BookedCores;

    private double MeanWaitSeconds => _waitingTurns / (_turns + 1);

    /// <summary>How many more streams of a price fit.</summary>
    public int CountRoom(double priceCores) => Read(meter => meter.Room(priceCores));

    /// <returns>Null if the stream does not fit.</returns>
    public Booking? TryBook(Price price) => Read(meter =>
    {
        if (meter.Room(price.Cores) == 0)
        {
            return null;
        }

        var booking = new Booking(price);
        meter._ledger.Add(booking);
        return booking;
    });

    public void Release(Booking booking)
    {
        lock (_lock)
        {
            _ledger.Remove(booking);
        }
    }

    /// <summary>Counts a socket's turn. One that came before it was due has a negative wait.</summary>
    public void AddTurn(
        Booking booking, double audioSeconds, double waitSeconds, double workSeconds, double trackingSeconds)
    {
        lock (_lock)
        {
            workSeconds = Math.Min(workSeconds + _receiveSeconds + _sendSeconds, LongestChargeSeconds);
            Update();
            _ledger.Charge(booking, audioSeconds, workSeconds, Math.Min(trackingSeconds, workSeconds));
            if (waitSeconds < 0)
            {
                Spend(workSeconds);
                return;
            }

            _turns += 1 / MemorySeconds;
            _waitingTurns += waitSeconds / MemorySeconds;
            _busyCores += workSeconds / MemorySeconds;
        }
    }

    /// <summary>Counts a round of receiving, of which each later turn is charged a message's share.</summary>
    public void AddReceiving(int messages, double workSeconds) => Share(ref _receiveSeconds, messages, workSeconds);

    /// <summary>The same of sending a batch's answers.</summary>
    public void AddSending(int messages, double workSeconds) => Share(ref _sendSeconds, messages, workSeconds);

    /// <summary>Counts work that could have waited.</summary>
    /// <returns>The pause that makes up for it.</returns>
    public TimeSpan SpendSpareTime(double workSeconds)
    {
        lock (_lock)
        {
            Update();
            Spend(Math.Min(workSeconds, LongestChargeSeconds));
            return TimeSpan.FromSeconds(Math.Max(0, -_spareSeconds) / CountSpareCores());
        }
    }

    private void Share(ref double messageSeconds, int messages, double workSeconds)
    {
        const double RememberedMessages = 2000;
        lock (_lock)
        {
            messageSeconds +=
                (Math.Min(workSeconds, LongestChargeSeconds) - (messages * messageSeconds)) / RememberedMessages;
        }
    }

    private void Spend(double workSeconds) =>
        _spareSeconds = _ledger.Count > 0 || IsCrowded ? _spareSeconds - workSeconds : 0;

    private T Read<T>(Func<LoadMeter, T> read)
    {
        lock (_lock)
        {
            Update();
            return read(this);
        }
    }

    private void Update()
    {
        double elapsedSeconds = clock() - _updatedSeconds;
        if (elapsedSeconds < 0.001)
        {
            return;
        }

        _updatedSeconds += elapsedSeconds;
        double kept = Math.Exp(-elapsedSeconds / MemorySeconds);
        (_busyCores, _turns, _waitingTurns) = (kept * _busyCores, kept * _turns, kept * _waitingTurns);
        _spareSeconds = Math.Min(_spareSeconds + (elapsedSeconds * CountSpareCores()), SpareBurstSeconds * cores);
        if (MeanWaitSeconds < PromptSeconds || _ledger.MeasuredCores + speakerCores() < HopelessShare * cores)
        {
            _copingSeconds = _updatedSeconds;
        }
        else if (_updatedSeconds - _copingSeconds > HopelessSeconds)
        {
            Shed();
        }
    }

    // The streams cost far more than their price, or the machine has slowed. Better that some move than all be late.
    private void Shed()
    {
        int fewest = Math.Max(FewStreams, (int)(_ledger.Count * (1 - MostShedShare)));
        while (FreeCores < 0 && _ledger.Count > fewest && _ledger.PriceCores > SmallShare * cores)
        {
            _ledger.ShedNewest();
        }

        _copingSeconds = _updatedSeconds;
    }

    private int Room(double priceCores)
    {
        double freeCores = Math.Max(
            MeanWaitSeconds > LateSeconds ? 0 : FreeCores, (SmallShare * cores) - _ledger.PriceCores);
        return Math.Max(Math.Max(FewStreams - _ledger.Count, (int)(freeCores / priceCores)), 0);
    }

    private double CountSpareCores()
    {
        double promptness =
            IsCrowded ? Math.Clamp((SlowSeconds - MeanWaitSeconds) / (SlowSeconds - PromptSeconds), 0, 1) : 1;
        return Math.Max(promptness * ((SpareShare * cores) - speakerCores() - _busyCores), LeastSpareCores);
    }
}
