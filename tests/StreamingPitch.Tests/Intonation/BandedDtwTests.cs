using StreamingPitch.Intonation;

namespace StreamingPitch.Tests.Intonation;

public sealed class BandedDtwTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    [InlineData(14)]
    [InlineData(333)]
    public void The_cost_is_the_least_within_the_band_and_the_path_has_it(int length)
    {
        var warping = new BandedDtw(length, TestContext.Current.CancellationToken);
        (WarpLine model, WarpLine take) = warping.Lines(length);
        var random = new Random(length);
        foreach (ArraySegment<float> line in new[] { model.Semitones, take.Semitones, model.NearPause, take.NearPause })
        {
            Enumerable.Range(0, length).Select(_ => 8 * random.NextSingle()).ToArray().CopyTo(line.AsSpan());
        }

        Dictionary<(int, int), double> least = new() { [(-1, -1)] = 0 };
        for (int i = 0, reach = (int)(0.15 * length); i < length; i++)
        {
            for (int j = Math.Max(0, i - reach); j <= Math.Min(length - 1, i + reach); j++)
            {
                double warped = Math.Min(At(i - 1, j - 2), At(i - 2, j - 1) + Cost(Math.Max(i - 1, 0), j));
                least[(i, j)] = Math.Min(At(i - 1, j - 1), warped + BandedDtw.WarpCostSemitones) + Cost(i, j);
            }
        }

        double cost = warping.Align(length, out ReadOnlySpan<int> matches);

        int[] path = [-1, .. matches];
        Assert.Equal(At(length - 1, length - 1), cost, 1e-9);
        Assert.Equal(cost, Enumerable.Range(0, length).Sum(i =>
            Cost(i, path[i + 1]) + (path[i + 1] == path[i] + 1 ? 0.0 : BandedDtw.WarpCostSemitones)), 1e-9);

        double At(int i, int j) => least.GetValueOrDefault((i, j), double.PositiveInfinity);

        float Cost(int i, int j) => Math.Abs(model.NearPause[i] - take.NearPause[j])
            + Math.Min(Math.Abs(take.Semitones[j] - model.Semitones[i]), 6);
    }
}
