using System.Globalization;
using StreamingPitch.Host.Shared.Recordings;
using StreamingPitch.Host.Shared.Settings;

namespace StreamingPitch.Host.Tests.Methods;

/// <summary>Guards the figures of docs/accuracy.md on real recordings.</summary>
public sealed class DefaultMethodCorpusTests
{
    private const string Range = "--fmin {min} --fmax {max}";

    // A little under what is measured, since processors round differently.
    private static readonly Dictionary<string, double> LeastF1 = new()
    {
        ["speech"] = 89,
        ["speech+any@10"] = 87,
        ["speech+any@0"] = 78.3,
        ["speech+room+any@20"] = 77.1,
        ["speech+phone+any@20"] = 86.5,
        ["singing"] = 95.9,
        ["singing+any@5"] = 94.1,
        ["instruments"] = 98,
    };

    public static TheoryData<string> Sets => [.. LeastF1.Keys];

    [Theory]
    [MemberData(nameof(Sets))]
    public void Each_set_keeps_its_F1(string set) => Assert.InRange(Scorer.Score(Range, set).F1, LeastF1[set], 100);

    [Fact]
    public void The_mean_F1_is_88_or_more() =>
        Assert.InRange(LeastF1.Keys.Average(set => Scorer.Score(Range, set).F1), 88, 100);

    [Theory]
    [InlineData(20, 87.2)]
    [InlineData(12, 85)]
    public void A_shorter_delay_keeps_its_mean_F1(int delayMs, double least) =>
        Assert.InRange(LeastF1.Keys.Average(set => Scorer.Score($"{Range} --delay {delayMs}", set).F1), least, 100);

    [Theory]
    [InlineData("singing+backing@5", 92.5, 92.5)]
    [InlineData("singing+room+household@20", 90.5, 90.5)]
    [InlineData("speech+talker@10", 80.5, 78.5)]
    [InlineData("speech+household@10", 87.5, 87.5)]
    [InlineData("ringing", 99, 99)]
    [InlineData("household", 97.5, 97)]
    public void Each_everyday_set_keeps_its_F1(string set, double leastWithItsSound, double leastByDefault)
    {
        Assert.InRange(Scorer.Score($"{Range} --sound {{sound}}", set).F1, leastWithItsSound, 100);
        Assert.InRange(Scorer.Score(Range, set).F1, leastByDefault, 100);
    }

    [Fact]
    public void About_80_percent_of_the_frames_with_a_confidence_near_0_8_are_right()
    {
        bool[] right =
        [
            .. from set in LeastF1.Keys
               from recording in Scorer.List(set)
               from isRight in FramesNearEightTenths(recording)
               select isRight,
        ];

        double percent = 100.0 * right.Count(isRight => isRight) / right.Length;
        TestContext.Current.TestOutputHelper?.WriteLine($"Of {right.Length} frames near 0.8, {percent:F1} % are right");
        Assert.InRange(percent, 75, 85);
    }

    private static IEnumerable<bool> FramesNearEightTenths(ScoredRecording recording)
    {
        using FileStream audio = File.OpenRead(recording.AudioPath);
        var options = new PitchOptions { MinF0Hz = recording.MinF0Hz, MaxF0Hz = recording.MaxF0Hz };
        IReadOnlyList<PitchFrame> frames =
            Contour.Load(audio, TrackingSettings.Parse(_ => []) with { Options = options }).Frames;
        return
            from line in File.ReadLines(recording.ReferencePath).Skip(1)
            let row = Array.ConvertAll(line.Split(','), text => double.Parse(text, CultureInfo.InvariantCulture))
            let frame = frames[Math.Min((int)Math.Round(100 * row[0]), frames.Count - 1)]
            where row[1] >= 0 && Math.Abs(frame.TimeSeconds - row[0]) < 0.0035 && Math.Abs(
                frame.Confidence - 0.8) < 0.05
            select row[1] > 0 && Math.Abs(Tracking.Cents(frame.F0Hz, row[1])) < 50;
    }
}
