using StreamingPitch.Host.Service.Load;

namespace StreamingPitch.Host.Tests.Service;

/// <summary>Does what a tracking thread and the sockets do, on a clock of its own.</summary>
internal sealed class SimulatedCore
{
    private const double MessageSeconds = 0.02;

    private readonly TurnQueue<SimulatedClient> _queue;
    private readonly PriorityQueue<SimulatedClient, double> _onTheirWay = new();

    public SimulatedCore()
    {
        Load = new LoadMeter(cores: 1, () => NowSeconds, () => SpeakerCores);
        _queue = new(Load);
    }

    public LoadMeter Load { get; }

    public List<SimulatedClient> Clients { get; } = [];

    public double NowSeconds { get; set; }

    public double SpeakerCores { get; set; }

    /// <returns>How many were admitted.</returns>
    public int Offer(int count, double priceCores, double? trueCores = null, bool floods = false)
    {
        var price = new Price(priceCores, TrackingCores: priceCores / 2);
        int admitted = 0;
        for (; admitted < count && Load.TryBook(price) is { } booking; admitted++)
        {
            var client = new SimulatedClient(booking, floods)
            {
                Cores = trueCores ?? priceCores,
                ServingCores = price.Cores - price.TrackingCores,
                SentSeconds = NowSeconds + (admitted * 0.0037 % MessageSeconds),
            };
            Clients.Add(client);
            _onTheirWay.Enqueue(client, client.SentSeconds);
        }

        return admitted;
    }

    /// <returns>The longest that a message of a real-time client waited.</returns>
    public double Run(double seconds)
    {
        double worstSeconds = 0;
        for (double endSeconds = NowSeconds + seconds; NowSeconds < endSeconds;)
        {
            while (_onTheirWay.TryPeek(out _, out double sentSeconds) && sentSeconds <= NowSeconds)
            {
                _queue.Add(_onTheirWay.Dequeue());
            }

            if (_queue.Take() is { } client)
            {
                worstSeconds = Math.Max(worstSeconds, client.Floods ? 0 : NowSeconds - client.SentSeconds);
                Track(client);
            }
            else
            {
                NowSeconds = Math.Min(NowSeconds + 0.0005, endSeconds);
            }
        }

        return worstSeconds;
    }

    private void Track(SimulatedClient client)
    {
        double audioSeconds = client.Floods ? 0.1 : MessageSeconds;
        NowSeconds += client.Cores * audioSeconds;
        client.TrackedSeconds += audioSeconds;
        client.SentSeconds += client.Floods ? 0 : audioSeconds;
        client.End(Load, client.TrackedSeconds, Math.Max(0, client.Cores - client.ServingCores) * audioSeconds);
        if (!client.IsShed)
        {
            _onTheirWay.Enqueue(client, client.SentSeconds);
        }
    }
}

internal sealed class SimulatedClient(Booking booking, bool floods) : Turn(booking)
{
    public bool Floods => floods;

    public double ServingCores { get; init; }

    public double Cores { get; set; }

    public double SentSeconds { get; set; }

    public double TrackedSeconds { get; set; }
}
