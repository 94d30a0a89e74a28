using StreamingPitch.Methods;
using StreamingPitch.Methods.Fused;
using StreamingPitch.Methods.Fused.Network;
using StreamingPitch.Training.Synthesis;

namespace StreamingPitch.Training;

/// <summary>Runs the product's own estimator with a trained network, and keeps what its referee is told.</summary>
internal static class Hearing
{
    /// <summary>For each frame that reached the referee: its input and its label.</summary>
    public static float[] Record(Clip clip, NetworkWeights weights, int head)
    {
        var options = new PitchOptions
        {
            MinF0Hz = PitchOptions.ExtendedLowestF0Hz,
            MaxF0Hz = PitchOptions.ExtendedHighestF0Hz,
            Delay = TimeSpan.FromSeconds((double)FusedEstimator.LookaheadsSamples[head] / Clip.RateHz)
                + TimeSpan.FromMilliseconds(2),
        };
        var estimator = new FusedEstimator(new FusedMethod(), new MethodSettings(options), weights);
        List<float> records = [];
        ExampleRecorder.Play(clip, (hop, frame) =>
        {
            estimator.Analyze(hop);
            if (!estimator.RefereeInput.IsEmpty)
            {
                records.AddRange(estimator.RefereeInput);
                records.AddRange(ExampleRecorder.Label(clip, frame, estimator.LookaheadSamples));
            }
        });
        return [.. records];
    }
}
