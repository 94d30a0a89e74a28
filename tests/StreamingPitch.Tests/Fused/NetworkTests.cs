using StreamingPitch.Methods.Fused;
using StreamingPitch.Methods.Fused.Evidence;
using StreamingPitch.Methods.Fused.Network;

namespace StreamingPitch.Tests.Fused;

public class NetworkTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void The_network_gives_what_the_trained_one_gave(int head)
    {
        using var sample =
            new BinaryReader(File.OpenRead(Path.Combine(AppContext.BaseDirectory, "Fused", "network-sample.bin")));
        var network = new PitchNetwork(NetworkWeights.Embedded, head);
        var evidence = new EvidenceFrame(new float[EvidenceFrame.Length]);
        float surest = float.MinValue;
        while (sample.BaseStream.Position < sample.BaseStream.Length)
        {
            for (int row = 0; row < EvidenceFrame.MeasuredRowCount; row++)
            {
                ReadEvidence(sample, evidence[(EvidenceRow)row]);
            }

            ReadEvidence(sample, evidence.Summary);
            evidence.LogLevel = sample.ReadSingle();
            float echoLogOdds = sample.ReadSingle();
            float[] expected = Enumerable.Range(0, 4 * NetworkWeights.HeadCount).Select(_ => sample.ReadSingle())
                .Chunk(4).ToArray()[head];

            network.Step(evidence);
            Assert.Equal(expected[0], network.Head.Likeliest.Bin, 0.002);
            Assert.All(expected[1..].Zip(network.Head.Opinion[^3..].ToArray()),
                logOdds => Assert.Equal(logOdds.First, logOdds.Second, 0.004));
            Assert.Equal(echoLogOdds, network.EchoLogOdds, 0.004);
            surest = Math.Max(surest, expected[2]);
        }

        Assert.True(surest > 0, "The sample holds no voice.");
    }

    [Theory]
    [InlineData(-6, 0.012f, 0.5f)]
    [InlineData(3, 0.001f, 0.5f)]
    [InlineData(3, 0.012f, 0)]
    public void In_an_echo_a_clear_measurement_counts_only_on_a_held_note(float echoLogOdds, float unrest, float move)
    {
        var measured = new Measurement((float)PitchGrid.ToHz(80.5), Spread: 0, Harmonicity: 1, 0, 0, unrest, 8);

        float bin = new Referee(NetworkWeights.Embedded, head: 2)
            .Rule(new float[Head.OpinionLength], echoLogOdds, coarseBin: 80, measured);

        Assert.Equal(80 + move, bin, 0.001);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(PitchGrid.Bins - 5)]
    public void The_history_gives_back_the_window_of_each_age_and_holds_the_largest_value(int lowestBin)
    {
        const int Size = Survey.Channels * PitchGrid.Bins;
        const float Largest = 15.937f;
        float[][] hops = [.. Signals.Noise(8, 1).Select(Math.Abs).Chunk(Size).Take(7)];
        var history = new DescriptionHistory();
        Array.ForEach(hops, hop => history.Append(hop));
        float[] window = [.. Enumerable.Range(0, DescriptionHistory.WindowLength / Layer.Width).SelectMany(Pick)];

        float[] expected =
        [
            .. from channel in Enumerable.Range(0, Survey.Channels)
               from age in (int[])[0, 1, 2, 4]
               from bin in Enumerable.Range(lowestBin, 5)
               select Math.Min(hops[6 - age][(channel * PitchGrid.Bins) + bin], Largest),
        ];
        Assert.Contains(Largest, expected);
        Assert.All(expected, (value, i) => Assert.Equal(value, window[i], 2.5e-4));

        float[] Pick(int part)
        {
            float[] sums = new float[2 * Layer.Width];
            history.AddWindows(
                DescriptionHistory.Pack((input, output) => input == (part * Layer.Width) + output ? 1 : 0),
                [3, lowestBin], sums);
            return sums[Layer.Width..];
        }
    }

    [Fact]
    public void The_weights_are_under_100_KB()
    {
        using Stream weights = typeof(PitchTracker).Assembly.GetManifestResourceStream(NetworkWeights.ResourceName)!;
        Assert.InRange(weights.Length, 1, 100_000);
    }

    [Theory]
    [InlineData(12, 12)]
    [InlineData(19, 12)]
    [InlineData(20, 20)]
    [InlineData(30, 30)]
    [InlineData(100, 30)]
    public void The_delay_is_the_longest_that_fits(int askedMs, int expectedMs) => Assert.Equal(
        TimeSpan.FromMilliseconds(expectedMs),
        new PitchTracker(48_000, Fused.Usual with { Delay = TimeSpan.FromMilliseconds(askedMs) }).Delay);

    [Fact]
    public void It_is_the_default_at_30_ms_over_50_to_1100_Hz()
    {
        var tracker = new PitchTracker(48_000);
        Assert.Equal(
            ("fused", 30, 50, 1100),
            (tracker.Options.Method.Name, tracker.Delay.TotalMilliseconds, tracker.Options.MinF0Hz,
                tracker.Options.MaxF0Hz));
    }

    private static void ReadEvidence(BinaryReader sample, Span<float> values)
    {
        foreach (ref float value in values)
        {
            value = sample.ReadSByte() / 32f;
        }
    }
}
