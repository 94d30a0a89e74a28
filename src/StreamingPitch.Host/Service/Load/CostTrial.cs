using System.Diagnostics;

namespace StreamingPitch.Host.Service.Load;

/// <summary>
/// Times a method on this machine, so that a crowd which comes before any audio can be judged too. It also has the
/// method compiled before a tracking thread needs it.
/// </summary>
internal sealed class CostTrial(PitchMethod method)
{
    private const int RateHz = 48_000;
    private const int MessagesPerSecond = 50;
    private const int MessagesPerRound = 15;

    // The first rounds come quickly, while the runtime optimises the code. Later ones follow the machine's speed.
    private const double FirstRestSeconds = 0.1;
    private const double LongestRestSeconds = 10;

    private static readonly float[] Sawtooth =
        [.. Enumerable.Range(0, RateHz / MessagesPerSecond).Select(n => (n % 240 / 480f) - 0.25f)];

    private readonly Lock _running = new();
    private readonly double[] _coresOfLastRounds = [double.MaxValue, double.MaxValue, double.MaxValue];
    private PitchTracker? _tracker;
    private int _rounds;
    private long _roundTimestamp;
    private double _cores;

    /// <summary>
    /// The share of a core that tracking a voice takes. Callers wait only for the first round, which takes a few ms.
    /// Later ones run beside them.
    /// </summary>
    public double MeasureCores()
    {
        double restSeconds = Math.Min(Math.ScaleB(FirstRestSeconds, _rounds - 1), LongestRestSeconds);
        long timestamp = Volatile.Read(ref _roundTimestamp);
        if (Volatile.Read(ref _cores) == 0)
        {
            AddRound(isFirst: true);
        }
        else if (Stopwatch.GetElapsedTime(timestamp).TotalSeconds > restSeconds
            && Interlocked.CompareExchange(ref _roundTimestamp, Stopwatch.GetTimestamp(), timestamp) == timestamp)
        {
            _ = Task.Run(() => AddRound(isFirst: false));
        }

        return Volatile.Read(ref _cores);
    }

    private void AddRound(bool isFirst)
    {
        lock (_running)
        {
            // A whole crowd may have waited here for the first round.
            if (!isFirst || _rounds == 0)
            {
                _coresOfLastRounds[_rounds++ % _coresOfLastRounds.Length] = RunRound();
                Volatile.Write(ref _cores, _coresOfLastRounds.Min());
            }
        }
    }

    private double RunRound()
    {
        _tracker ??= new PitchTracker(RateHz, new PitchOptions { Method = method });
        Span<double> seconds = stackalloc double[MessagesPerRound];
        foreach (ref double messageSeconds in seconds)
        {
            long start = Stopwatch.GetTimestamp();
            _tracker.Push(Sawtooth);
            messageSeconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        }

        // The median leaves out the compiler, and other processes.
        seconds.Sort();
        return MessagesPerSecond * seconds[seconds.Length / 2];
    }
}
