using System.Numerics.Tensors;
using StreamingPitch.Dsp;

namespace StreamingPitch.Methods.Sff;

/// <summary>
/// Envelopes, the strongest instant of each frame, the root cepstrum's peak and a median (section 3).
/// </summary>
internal sealed class SffEstimator : IPitchEstimator
{
    private const int RateHz = 8000;
    private const int HopLength = RateHz / HopFramer.HopsPerSecond;

    // The filters look back: on a glide, a spectrum shows the pitch of this share of their time constant ago.
    private const double AgeInTimeConstants = 0.4;

    // Shorter lags are taken closer than a sample, or the parabola would misplace a high voice by ten cents.
    private const double FirstWholeLag = 64;

    // The height of the cepstral peak, over that at lag 0, at which a frame is as likely voiced as not.
    private const float EvenOddsPeak = 0.09f;
    private const float LoudShare = 0.5f;

    private readonly DcBlocker _dcBlocker = new(cornerHz: 5, RateHz);
    private readonly float[] _hop = new float[HopLength];
    private readonly SffBank _bank;
    private readonly double[] _periodsSeconds;
    private readonly RootCepstrum _cepstrum;
    private readonly MedianSmoother _smoother;
    private readonly RecentPeak _loudest = new();
    private readonly int _subsonicBins;
    private readonly double _voicingThreshold;

    public SffEstimator(SffMethod method, MethodSettings settings)
    {
        int age = Math.Max((HopLength / 2) + (int)Math.Round(AgeInTimeConstants / (1 - method.PoleRadius)), HopLength);
        int allowed = settings.AllowedLookaheadSamples(RateHz, age, int.MaxValue);
        int reach = Math.Min((method.MedianLength - 1) / 2, (allowed - age) / HopLength);
        LookaheadSamples = age + (reach * HopLength);
        _smoother = new MedianSmoother(reach);
        _voicingThreshold = method.VoicingThreshold;
        _subsonicBins = (int)Math.Ceiling(Math.Min(PitchOptions.LowestF0Hz, settings.MinF0Hz) / method.SpacingHz);
        _bank = new SffBank(RateHz, method.SpacingHz, method.PoleRadius);
        IEnumerable<double> lags = Lags(RateHz / settings.SearchedMaxF0Hz, RateHz / settings.SearchedMinF0Hz);
        _periodsSeconds = [.. lags.Select(lag => lag / RateHz)];
        _cepstrum = new RootCepstrum(method.SpacingHz, _periodsSeconds);
    }

    public int SampleRateHz => RateHz;

    public int LookaheadSamples { get; }

    public PitchEstimate Analyze(ReadOnlySpan<float> hop)
    {
        _dcBlocker.Process(hop, _hop);
        ReadOnlySpan<float> spectrum = _bank.StrongestSpectrum(_hop, out int instant); // eqs. 1-7
        Span<float> cepstrum = stackalloc float[_periodsSeconds.Length];
        _cepstrum.Transform(spectrum, cepstrum);
        (float position, float height) = Peaks.Highest(cepstrum, 1, cepstrum.Length - 2);
        int below = (int)position;
        double periodSeconds = double.Lerp(_periodsSeconds[below], _periodsSeconds[below + 1], position - below);

        // Between words the filters ring on and pick up hum, so a frame far below the voice counts for less.
        float loudness = Math.Min(_loudest.Share(TensorPrimitives.Norm<float>(_hop)) / LoudShare, 1);

        // A thump or a step of DC lifts the whole cepstrum, by as much as it holds below any pitch.
        float peak = height - TensorPrimitives.Sum(spectrum[.._subsonicBins]);
        float evidence = MathF.Sqrt(loudness) * peak / (TensorPrimitives.Sum(spectrum) + Simd.Negligible);
        (float f0Hz, evidence) = _smoother.Smooth(
            position > 0 ? (float)(1 / periodSeconds) : 0, evidence, ((instant + 0.5f) / HopLength) - 0.5f);
        float confidence = Odds.Confidence(evidence, EvenOddsPeak);
        return new PitchEstimate(f0Hz, confidence, confidence >= _voicingThreshold);
    }

    public void Reset()
    {
        _dcBlocker.Reset();
        _bank.Reset();
        _smoother.Reset();
        _loudest.Reset();
    }

    // Goes one past each end of the range, so that a peak can lie on it.
    private static IEnumerable<double> Lags(double shortest, double longest)
    {
        static double Step(double lag) => Math.Min(lag / FirstWholeLag, 1);
        for (double lag = shortest - Step(shortest); lag < longest + (2 * Step(longest)); lag += Step(lag))
        {
            yield return lag;
        }
    }
}
