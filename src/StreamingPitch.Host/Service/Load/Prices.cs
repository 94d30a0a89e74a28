namespace StreamingPitch.Host.Service.Load;

/// <summary>What a speaking stream is expected to cost, before it has sent anything.</summary>
/// <param name="Cores">All of it.</param>
/// <param name="TrackingCores">The part that a pause can save.</param>
internal readonly record struct Price(double Cores, double TrackingCores);

/// <summary>Gives each kind of stream its <see cref="Price"/>.</summary>
/// <param name="trackingCores">What a method alone takes on this machine.</param>
internal sealed class Prices(Func<PitchMethod, double> trackingCores)
{
    // A trial has the caches and the core to itself, and a stream among hundreds does not.
    private const double CrowdFactor = 1.5;

    // What the socket costs in a virtual machine, where system calls are dear. A processor on which tracking takes
    // four times as long serves in only twice the time, so a part is fixed. It errs high, as a stream's own cost
    // replaces it within seconds.
    private const double FixedServingCores = 0.0015;

    // Both are in units of the default method's trial.
    private const double ServingCost = 0.5;
    private const double OpusCost = 3;

    private const int WarmUpRounds = 5;

    private static readonly TimeSpan WarmUpRest = TimeSpan.FromSeconds(0.4);

    /// <summary>Of a socket with the default settings.</summary>
    public double UsualCores => Of(PitchMethod.Default, isOpus: false).Cores;

    /// <summary>Of a speaker on the RTP port.</summary>
    public double SpeakerCores => Of(PitchMethod.Default, isOpus: true).Cores;

    public static Prices ByTrial()
    {
        var trials = PitchMethod.All.ToDictionary(method => method.Name, method => new CostTrial(method));
        return new(method => trials[method.Name].MeasureCores());
    }

    public Price Of(PitchMethod method, bool isOpus)
    {
        double unit = trackingCores(PitchMethod.Default);
        double tracking = CrowdFactor * (method == PitchMethod.Default ? unit : trackingCores(method));
        double decoding = isOpus ? OpusCost * unit : 0;

        // A turn times decoding together with tracking.
        return new(tracking + decoding + FixedServingCores + (ServingCost * unit), tracking + decoding);
    }

    /// <summary>Gets the default method optimised and priced before the first crowd comes.</summary>
    public async Task WarmUpAsync()
    {
        for (int round = 0; round < WarmUpRounds; round++)
        {
            _ = UsualCores;
            await Task.Delay(WarmUpRest);
        }
    }
}
