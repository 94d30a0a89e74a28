using System.Diagnostics;

namespace StreamingPitch.Host.Service.Load;

/// <summary>
/// Times a method on this machine, so that a crowd which comes before any audio can be judged too. It also has the
/// method compiled before a tracking thread needs it.
/// </summary>
internal sealed class CostTrial
{
    private const int RateHz = 48_000;
    private const int MessagesPerSecond = 50;
    private const int MessagesPerRound = 15;

    // The best of these counts. A neighbour can take half the core for seconds, and the price allows for that already.
    private const int KeptRounds = 8;

    // The first rounds come quickly, while the runtime optimises the code. Later ones follow the machine's speed.
    private const double FirstRestSeconds = 0.1;
    private const double LongestRestSeconds = 10;

    private static readonly float[] Sawtooth =
        [.. Enumerable.Range(0, RateHz / MessagesPerSecond).Select(n => (n % 240 / 480f) - 0.25f)];

    private readonly Lock _running = new();
    private readonly double[] _coresOfLastRounds = [.. Enumerable.Repeat(double.MaxValue, KeptRounds)];
    private readonly Lazy<PitchTracker> _triedTracker;
    private int _rounds;
    private long _roundTimestamp;
    private double _cores;

    public CostTrial(PitchMethod method) =>
        _triedTracker = new(() => AddRound(new PitchTracker(RateHz, new PitchOptions { Method = method })));

    /// <summary>
    /// The share of a core that tracking a voice takes. Callers wait only for the first round, which takes a few ms.
    /// Later ones run beside them.
    /// </summary>
    public double MeasureCores()
    {
        PitchTracker tracker = _triedTracker.Value;
        double restSeconds = Math.Min(Math.ScaleB(FirstRestSeconds, _rounds - 1), LongestRestSeconds);
        long timestamp = Volatile.Read(ref _roundTimestamp);
        if (Stopwatch.GetElapsedTime(timestamp).TotalSeconds > restSeconds
            && Interlocked.CompareExchange(ref _roundTimestamp, Stopwatch.GetTimestamp(), timestamp) == timestamp)
        {
            _ = Task.Run(() => AddRound(tracker));
        }

        return Volatile.Read(ref _cores);
    }

    private PitchTracker AddRound(PitchTracker tracker)
    {
        lock (_running)
        {
            _coresOfLastRounds[_rounds++ % _coresOfLastRounds.Length] = RunRound(tracker);
            Volatile.Write(ref _cores, _coresOfLastRounds.Min());
            return tracker;
        }
    }

    private static double RunRound(PitchTracker tracker)
    {
        Span<double> seconds = stackalloc double[MessagesPerRound];
        foreach (ref double messageSeconds in seconds)
        {
            long start = Stopwatch.GetTimestamp();
            tracker.Push(Sawtooth);
            messageSeconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        }

        // The median leaves out the compiler, and other processes.
        seconds.Sort();
        return MessagesPerSecond * seconds[seconds.Length / 2];
    }
}
