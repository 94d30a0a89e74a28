using System.Numerics;
using System.Runtime.CompilerServices;
using StreamingPitch.Dsp;
using StreamingPitch.Methods.Gammatone;

namespace StreamingPitch.Methods.Fused.Evidence;

/// <summary>
/// Evidence from gammatone subbands: their running correlogram. Each band is rectified and brought to
/// the same level, so a clean band counts as much as a noisy one, and harmonics too close to resolve still beat at
/// the pitch.
/// </summary>
internal sealed class SubbandEvidence
{
    /// <summary>The bins up to half the rate of the rectified bands.</summary>
    public const int FilledBins = 128;

    private const int BandCount = 8;
    private const int Decimation = 5;
    private const int RateHz = EvidenceExtractor.RateHz / Decimation;
    private const int BlockLength = EvidenceExtractor.HopLength / Decimation;

    // One-pole coefficients: 900 Hz smoothing before decimation; a 30 Hz mean and a 20 ms level after it.
    private const float Smoothing = 0.43f;
    private const float MeanRate = 0.09f;
    private const float LevelRate = 0.025f;

    // A band 35 dB under the average holds leakage from its neighbours, and is not raised further.
    private const float LeastLevelShare = 3e-4f;

    // A high tone leaves a steady band with a faint alias on top, which must not be raised to pass for a pitch.
    private const float LeastDepth = 0.15f;

    // The longest period of the grid.
    private const int LagCount = 80;

    private static readonly int Stride = Simd.Padded(BandCount);
    private static readonly GridSampler Sampler = new(LagCount, FilledBins, hz => LagCount - 1 - (RateHz / hz));

    private readonly GammatoneBank _bank =
        new(EvidenceExtractor.RateHz, FrequencyCoverage.CentresHz(250, 2500, BandCount));

    private readonly LeakyCorrelator _correlator =
        new(BandCount, BlockLength, LagCount - 1, timeConstantSamples: 0.011 * RateHz);

    private readonly float[] _smoothed = new float[Stride];
    private readonly float[] _means = new float[Stride];
    private readonly float[] _levels = new float[Stride];

    [MethodImpl(Simd.Kernel), SkipLocalsInit]
    public void Extract(ReadOnlySpan<float> hop, EvidenceFrame frame)
    {
        Span<float> bands = Scratch.Align(stackalloc float[(EvidenceExtractor.HopLength * Stride) + Scratch.Slack]);
        Span<float> levelled = Scratch.Align(stackalloc float[(BlockLength * Stride) + Scratch.Slack]);
        _correlator.Prefetch();
        _bank.Process(hop, bands);
        float depth = RectifyAndLevel(Simd.Vectors(bands), Simd.Vectors(levelled));
        Span<float> correlation = bands[..(_correlator.LongestLag + 1)];
        _correlator.Process(levelled, correlation);
        Write(correlation, depth, frame[EvidenceRow.Subbands]);
    }

    public void Reset()
    {
        _bank.Reset();
        _correlator.Reset();
        Array.Clear(_smoothed);
        Array.Clear(_means);
        Array.Clear(_levels);
    }

    [MethodImpl(Simd.Kernel)]
    private static void Write(ReadOnlySpan<float> correlation, float depth, Span<float> row)
    {
        Sampler.Sample(correlation[^LagCount..], row);
        foreach (ref Vector<float> value in Simd.Vectors(row[..FilledBins]))
        {
            value = 2.5f * depth * Vector.ClampNative(value, -Vector<float>.One, Vector<float>.One);
        }
    }

    /// <summary>Returns how deeply the bands swing, from 0 to 1.</summary>
    [MethodImpl(Simd.Kernel)]
    private float RectifyAndLevel(Span<Vector<float>> bands, Span<Vector<float>> levelled)
    {
        Span<Vector<float>> smoothed = Simd.Vectors(_smoothed), means = Simd.Vectors(_means),
            levels = Simd.Vectors(_levels);
        Vector<float> total = Vector<float>.Zero;
        foreach (Vector<float> level in levels)
        {
            total += level;
        }

        Vector<float> least = new(Vector.Sum(total) * LeastLevelShare / BandCount);
        Vector<float> swinging = Vector<float>.Zero, sounding = new(1e-6f / Vector<float>.Count);
        int width = levels.Length;
        for (int i = 0; i < width; i++)
        {
            (Vector<float> smooth, Vector<float> mean, Vector<float> level) = (smoothed[i], means[i], levels[i]);
            for (int n = 0; n < BlockLength; n++)
            {
                Vector<float> sum = -mean;
                for (int sample = n * Decimation; sample < (n + 1) * Decimation; sample++)
                {
                    smooth = Smooth(smooth, bands[(sample * width) + i]);
                    sum += smooth;
                }

                Vector<float> swing = Simd.FlushTiny(sum);
                mean += swing * MeanRate;
                level = (level * (1 - LevelRate)) + ((swing * swing * LevelRate) + new Vector<float>(1e-32f));
                levelled[(n * width) + i] = swing / Vector.SquareRoot(level + least + (mean * mean * LeastDepth));
            }

            (smoothed[i], means[i], levels[i]) = (smooth, mean, level);
            Vector<float> steady = mean * mean * LeastDepth;
            swinging += level / (level + least + steady);
            sounding += (level + steady) / (level + least + steady);
        }

        return Vector.Sum(swinging) / Vector.Sum(sounding);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Smooth(Vector<float> previous, Vector<float> band) => Simd.MultiplyAdd(
        previous, new(1 - Smoothing), Vector.MaxNative(band, new(Simd.Negligible)) * Smoothing);
}
