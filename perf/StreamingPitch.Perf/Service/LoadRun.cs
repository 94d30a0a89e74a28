using System.Globalization;

namespace StreamingPitch.Perf;

/// <summary>Offers the service a number of streams, or three times as many as it can carry.</summary>
internal sealed class LoadRun : IPerfRun
{
    private const int WarmUpSeconds = 6;
    private const double PromptMs = 50;

    public string Name => "load";

    public string Description => "Latency, loss and memory of the socket; 3x offers thrice its capacity. "
        + "[STREAMS,...|3x] [SECONDS 10] [FLOODERS 0] [MESSAGE_MS 20|10|40]";

    public async Task RunAsync(string[] arguments)
    {
        string streams = arguments.ElementAtOrDefault(0) ?? "3x";
        (int seconds, int flooders, int messageMs) = (Argument(1, 10), Argument(2, 0), Argument(3, 20));
        if (messageMs is not (10 or 20 or 40))
        {
            throw new ArgumentException("A message holds 10, 20 or 40 ms.");
        }

        Console.WriteLine($"{PitchMethod.Default.Name}, {seconds} s after {WarmUpSeconds} s of warm-up, "
            + $"messages of {messageMs} ms\n");
        int? capacity = streams == "3x" ? await FindCapacityAsync(messageMs) : null;
        Offer[] offers = capacity * 3 is int thrice
            ? [new(thrice, 0, flooders), new(thrice, 5, flooders), new(thrice, 5, 4)]
            : [.. streams.Split(',').Select(count => new Offer(Parse(count), 0, flooders))];
        Console.WriteLine("| Offered | Admitted | Shed | Frames lost | p50 | p99 | Service, cores | Generator, cores | "
            + "Memory by quarter, MB |\n|---|---|---|---|---|---|---|---|---|");
        foreach (Offer offer in offers)
        {
            using ServeProcess service = await ServeProcess.StartWarmAsync();
            await using Flood flood = await Flood.StartAsync(service, offer.Flooders, Math.Min(offer.Flooders, 4));
            CrowdResult result = await new Crowd(service, offer.Streams, WarmUpSeconds, seconds)
            {
                MessageMs = messageMs,
                ArrivalSeconds = offer.ArrivalSeconds,
            }.RunAsync();
            string share = capacity is int most ? $" ({100.0 * result.Kept / most:F0} %)" : "";
            Console.WriteLine($"| {offer} | {result.Admitted}{share} | {result.Shed} | {result.LostFrames} | "
                + $"{result.Ms(50):F1} ms | {result.Ms(99):F1} ms | "
                + $"{result.ServiceCores:F2} | {result.GeneratorCores:F2} | "
                + $"{string.Join(", ", result.MegabytesByQuarter.Select(megabytes => $"{megabytes:F0}"))} |");
        }

        int Argument(int index, int standard) =>
            arguments.ElementAtOrDefault(index) is { } text ? Parse(text) : standard;

        static int Parse(string text) => int.Parse(text, CultureInfo.InvariantCulture);
    }

    // The most streams that stay prompt. A service that is told of cores which are not there admits them all.
    private static async Task<int> FindCapacityAsync(int messageMs)
    {
        const int Overstated = 3;
        const int Trials = 5;
        using ServeProcess service = await ServeProcess.StartWarmAsync(variables: new()
        {
            ["DOTNET_PROCESSOR_COUNT"] = $"{Overstated * Environment.ProcessorCount}",
        });
        (int prompt, int late) = (0, (int)await service.ReadMetricAsync("spitch_streams_headroom") * 2 / Overstated);
        await new Crowd(service, late / 4, 0, WarmUpSeconds) { MessageMs = messageMs }.RunAsync();
        for (int trial = 0; trial < Trials; trial++)
        {
            // One hiccup of the machine must not pass for its limit.
            int streams = (prompt + late) / 2;
            (prompt, late) =
                await IsPromptAsync(streams) || await IsPromptAsync(streams) ? (streams, late) : (prompt, streams);
        }

        Console.WriteLine($"\nCapacity, with p99 under {PromptMs} ms: {prompt} streams\n");
        return prompt > 0 ? prompt : throw new InvalidOperationException("The machine is too busy to measure on.");

        async Task<bool> IsPromptAsync(int streams)
        {
            // Lets the service forget the trial before.
            while (await service.ReadMetricAsync("spitch_turn_wait_seconds") > 0.005)
            {
                await Task.Delay(TimeSpan.FromSeconds(0.5));
            }

            CrowdResult result = await new Crowd(service, streams, 1, 3) { MessageMs = messageMs }.RunAsync();
            Console.WriteLine($"{result.Kept} streams without admission: p99 {result.Ms(99):F1} ms");
            return result.Kept == streams && result.Ms(99) < PromptMs;
        }
    }

    private sealed record Offer(int Streams, int ArrivalSeconds, int Flooders)
    {
        public override string ToString() => $"{Streams} " + (ArrivalSeconds > 0 ? $"in {ArrivalSeconds} s" : "at once")
            + (Flooders > 0 ? $", beside {Flooders} floods and {Math.Min(Flooders, 4)} uploads" : "");
    }
}
