using StreamingPitch.Pipeline;

namespace StreamingPitch.TestSupport;

/// <summary>Reads a whole sound, runs a tracker over it and reads its frames.</summary>
public static class Tracking
{
    public static float[] ReadAll(this IAudioSource source)
    {
        List<float> samples = [];
        float[] block = new float[1000];
        while (source.Read(block) is > 0 and int count)
        {
            samples.AddRange(block.AsSpan(0, count));
        }

        return [.. samples];
    }

    public static List<PitchFrame> Track(this float[] samples, int rateHz = 16_000, PitchOptions? options = null)
    {
        var tracker = new PitchTracker(rateHz, options);
        return [.. tracker.Push(samples), .. tracker.Flush()];
    }

    /// <summary>
    /// The frames from one time up to another; there must be some, so that no check passes on nothing.
    /// </summary>
    public static List<PitchFrame> Between(this IEnumerable<PitchFrame> frames, double fromSeconds, double toSeconds)
    {
        List<PitchFrame> chosen =
            [.. frames.Where(frame => frame.TimeSeconds >= fromSeconds && frame.TimeSeconds < toSeconds)];
        Assert.NotEmpty(chosen);
        return chosen;
    }

    public static double Cents(double f0Hz, double referenceHz) => 1200 * Math.Log2(f0Hz / referenceHz);

    /// <summary>Asserts that every frame is voiced and near the contour.</summary>
    public static void AssertFollows(
        this IEnumerable<PitchFrame> frames, Func<double, double> contourHz, double toleranceCents) =>
        Assert.All(frames, frame => Assert.True(
            frame.Voiced && Math.Abs(Cents(frame.F0Hz, contourHz(frame.TimeSeconds))) <= toleranceCents,
            $"expected {contourHz(frame.TimeSeconds):F2} Hz within {toleranceCents} cents: {frame}"));
}
