using System.Text.Json;
using StreamingPitch.Methods.Fused;
using StreamingPitch.Methods.Fused.Evidence;
using StreamingPitch.Training.Synthesis;

namespace StreamingPitch.Training;

/// <summary>Runs a clip through the product's own resampler, and hands each hop on with its labels.</summary>
internal static class ExampleRecorder
{
    public const int FrameCount = Clip.Milliseconds / 10;
    public const int FrameBytes = (EvidenceFrame.MeasuredRowCount * PitchGrid.Bins) + EvidenceFrame.SummaryLength;

    /// <summary>Evidence lies within ±4 and is stored in signed bytes.</summary>
    public const int StepsPerUnit = 32;

    /// <summary>What training/examples.py must know to read the examples.</summary>
    public static string DescribeLayout() => JsonSerializer.Serialize(new
    {
        frames = FrameCount,
        rows = Enum.GetNames<EvidenceRow>(),
        fixed_rows = Enum.GetValues<EvidenceRow>()[EvidenceFrame.MeasuredRowCount..]
            .Select(row => new EvidenceFrame(new float[EvidenceFrame.Length])[row].ToArray()),
        summary = EvidenceFrame.SummaryLength,
        loudness = EvidenceFrame.LoudnessIndex,
        steps_per_unit = StepsPerUnit,
        survey_views = EvidenceFrame.SurveyViews.Select(view => new[] { (int)view.Row, view.ShiftBins }),
        close_views = EvidenceFrame.CloseViews.Select(view => new[] { (int)view.Row, view.ShiftBins }),
    });

    /// <summary>
    /// The evidence of each frame; and its log level, whether the room echoes, then <see cref="Label"/> for each
    /// lookahead.
    /// </summary>
    public static (byte[] Evidence, float[] Labels) Record(Clip clip)
    {
        var extractor = new EvidenceExtractor();
        byte[] evidence = new byte[FrameCount * FrameBytes];
        List<float> labels = [];
        Play(clip, (hop, frame) =>
        {
            extractor.Filter(hop);
            var seen = new EvidenceFrame(stackalloc float[EvidenceFrame.Length]);
            extractor.Extract(seen);
            Store(seen, evidence.AsSpan(frame * FrameBytes, FrameBytes));
            labels.AddRange(seen.LogLevel, clip.Echoes ? 1 : 0);
            labels.AddRange(FusedEstimator.LookaheadsSamples.SelectMany(lookahead => Label(clip, frame, lookahead)));
        });
        return (evidence, [.. labels]);
    }

    public static void Play(Clip clip, Action<ReadOnlySpan<float>, int> onHop)
    {
        // With a lookahead of one hop less a sample, the first hop holds the clip's first samples and no padding.
        var framer = new HopFramer(Clip.RateHz, Clip.RateHz, EvidenceExtractor.HopLength - 1, new Sink(onHop));
        framer.Push(Array.ConvertAll(clip.Samples, sample => (float)sample));
        framer.PushSilence(Clip.SamplesPerMs);
    }

    /// <summary>The true pitch as a bin of the grid; how sure that is, 0 where unvoiced; and the role.</summary>
    public static float[] Label(Clip clip, int frame, int lookaheadSamples)
    {
        int sample = ((frame + 1) * EvidenceExtractor.HopLength) - 1 - lookaheadSamples;
        int ms = Math.Clamp(sample / Clip.SamplesPerMs, 0, Clip.Milliseconds - 1);
        if (sample < 0 || clip.F0Hz[ms] == 0)
        {
            return [0, 0, (float)clip.Roles[ms]];
        }

        // A label stands for the middle of its millisecond, and the sample is that millisecond's last.
        double nextHz = clip.F0Hz[Math.Min(ms + 1, Clip.Milliseconds - 1)];
        double f0Hz = Math.Abs((nextHz / clip.F0Hz[ms]) - 1) < 0.02
            ? double.Lerp(clip.F0Hz[ms], nextHz, 0.4)
            : clip.F0Hz[ms];
        return [(float)PitchGrid.ToBin(f0Hz), (float)clip.Sureness[ms], (float)clip.Roles[ms]];
    }

    private static void Store(EvidenceFrame frame, Span<byte> output)
    {
        for (int row = 0; row < EvidenceFrame.MeasuredRowCount; row++)
        {
            Quantize(frame[(EvidenceRow)row], output[(row * PitchGrid.Bins)..]);
        }

        Quantize(frame.Summary, output[^EvidenceFrame.SummaryLength..]);
    }

    private static void Quantize(ReadOnlySpan<float> values, Span<byte> output)
    {
        for (int i = 0; i < values.Length; i++)
        {
            output[i] = (byte)float.ConvertToIntegerNative<int>(
                float.ClampNative(MathF.Round(values[i] * StepsPerUnit), -127, 127));
        }
    }

    private sealed class Sink(Action<ReadOnlySpan<float>, int> onHop) : IHopSink
    {
        public void OnHop(ReadOnlySpan<float> hop, long frameIndex) => onHop(hop, (int)frameIndex);
    }
}
