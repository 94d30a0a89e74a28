using System.Globalization;
using System.Runtime.InteropServices;

namespace StreamingPitch.Perf;

/// <summary>The processor time of a served stream, beside that of another release and of the tracker alone.</summary>
internal sealed class CostRun : IPerfRun
{
    private const int WarmUpSeconds = 6;
    private const int TurnSeconds = 2;
    private const int MessageSamples = LoadSounds.RateHz / 50;
    private const int AloneSeconds = 200;

    public string Name => "cost";

    public string Description => "CPU for each stream of 20 ms messages, against another release. "
        + "PATH_OF_SPITCH [STREAMS,... 100] [SECONDS 10] [speech|pause|RECORDING...]";

    public async Task RunAsync(string[] arguments)
    {
        string release = arguments.FirstOrDefault() ?? throw new ArgumentException("Name the other release's spitch.");
        int[] counts = [.. (arguments.ElementAtOrDefault(1) ?? "100").Split(',').Select(Parse)];
        int seconds = Parse(arguments.ElementAtOrDefault(2) ?? "10");
        Console.WriteLine($"Percent of a core for each stream, over {seconds} s\n");
        Console.WriteLine("| Sound | Streams | Other release | This service | Ratio | Tracker alone |");
        Console.WriteLine("|---|---|---|---|---|---|");
        foreach (string name in arguments.Length > 3 ? arguments[3..] : ["speech", "pause"])
        {
            byte[] sound = name switch
            {
                "speech" => LoadSounds.Speech,
                "pause" => LoadSounds.Pause,
                _ => LoadSounds.Read(name),
            };
            double alone = MeasureTracker(sound);
            foreach (int streams in counts)
            {
                (double before, double now) = await MeasureServicesAsync(release, sound, streams, seconds);
                Console.WriteLine($"| {Path.GetFileName(name)} | {streams} | {100 * before:F2} % | {100 * now:F2} % | "
                    + $"{now / before:F2} | {100 * alone:F2} % |");
            }
        }

        static int Parse(string text) => int.Parse(text, CultureInfo.InvariantCulture);
    }

    // The two take short turns, so that a shared machine's slow spells hit both alike.
    private static async Task<(double Release, double Ours)> MeasureServicesAsync(
        string program, byte[] sound, int streams, int seconds)
    {
        using ServeProcess release = await ServeProcess.StartWarmAsync(program);
        using ServeProcess ours = await ServeProcess.StartWarmAsync();
        await MeasureAsync(release, WarmUpSeconds);
        await MeasureAsync(ours, WarmUpSeconds);
        List<(double Release, double Ours)> turns = [];
        while (turns.Count * TurnSeconds < seconds)
        {
            turns.Add((await MeasureAsync(release, TurnSeconds), await MeasureAsync(ours, TurnSeconds)));
        }

        return (turns.Average(turn => turn.Release), turns.Average(turn => turn.Ours));

        async Task<double> MeasureAsync(ServeProcess service, int turnSeconds)
        {
            CrowdResult result =
                await new Crowd(service, streams, warmUpSeconds: 1, turnSeconds) { Sound = sound }.RunAsync();
            return result.Kept == streams
                ? result.ServiceCores / streams
                : throw new InvalidOperationException($"Only {result.Kept} streams fit; ask for fewer.");
        }
    }

    private static double MeasureTracker(byte[] sound)
    {
        int soundSeconds = sound.Length / LoadSounds.BytesPerSecond;
        int loops = 1 + (AloneSeconds / soundSeconds);
        short[][] messages = [.. MemoryMarshal.Cast<byte, short>(sound).ToArray().Chunk(MessageSamples)];
        var tracker = new PitchTracker(LoadSounds.RateHz);
        TimeSpan start = default;

        // The first half warms up.
        for (int loop = -loops; loop < loops; loop++)
        {
            start = loop == 0 ? Environment.CpuUsage.TotalTime : start;
            Array.ForEach(messages, message => tracker.Push(message));
        }

        return (Environment.CpuUsage.TotalTime - start).TotalSeconds / (loops * soundSeconds);
    }
}
