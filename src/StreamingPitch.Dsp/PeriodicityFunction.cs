using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace StreamingPitch.Dsp;

/// <summary>
/// The periodicity function of a frame (Stone et al., eqs. 6-8): near 0 at a period, near 1 elsewhere. The two
/// segments of each lag lie about the frame's centre, so that every lag describes the same instant.
/// </summary>
internal sealed class PeriodicityFunction
{
    /// <summary>Keeps eq. 6 at 1 for a signal so smooth that only rounding errors tell its lags apart.</summary>
    public const float Floor = 1e-4f;

    private const int LagsPerPass = 8;
    private const int WidestVector = 16;

    private readonly int _centredStart;
    private readonly double[] _energyBefore;
    private readonly float[] _correlation;
    private readonly float[] _scale;
    private readonly float[] _values;

    /// <param name="integrationLength">N of eq. 7; rounded up to whole vectors.</param>
    /// <param name="maxLag">The last lag needed.</param>
    /// <param name="frameLength">The length of a frame, which grows if the lags do not fit.</param>
    public PeriodicityFunction(int integrationLength, int maxLag, int frameLength = 0)
    {
        int lagCount = ((maxLag / LagsPerPass) + 1) * LagsPerPass;
        IntegrationLength = (integrationLength + WidestVector - 1) / WidestVector * WidestVector;
        FrameLength = Math.Max(frameLength, IntegrationLength + lagCount);
        _centredStart = (FrameLength - IntegrationLength) / 2;
        _energyBefore = new double[FrameLength + 1];
        (_correlation, _scale, _values) = (new float[lagCount], new float[lagCount], new float[lagCount]);
    }

    public int IntegrationLength { get; }

    public int FrameLength { get; }

    /// <summary>φ of eq. 7 for the last frame, by lag.</summary>
    public ReadOnlySpan<float> Correlation => _correlation;

    /// <summary>
    /// Where a lag's earlier segment starts. It moves in steps of four, so that lags share their loads.
    /// </summary>
    public int SegmentStart(int lag) => _centredStart - (((lag + 4) >> 3) << 2);

    /// <summary>Returns p by lag, valid until the next call.</summary>
    [MethodImpl(Simd.Kernel)]
    public ReadOnlySpan<float> Compute(ReadOnlySpan<float> frame)
    {
        frame = frame[..FrameLength];
        Span<float> correlation = _correlation, scale = _scale, values = _values;
        for (int lag = 0; lag < correlation.Length; lag += LagsPerPass)
        {
            CorrelateEightLags(frame, lag);
        }

        Span<double> before = _energyBefore;
        double energy = 0;
        for (int n = 0; n < frame.Length; n++)
        {
            energy += (double)frame[n] * frame[n];
            before[n + 1] = energy;
        }

        ReadOnlySpan<double> through = before[IntegrationLength..];
        for (int lag = 0; lag < scale.Length; lag++)
        {
            int start = SegmentStart(lag);
            double product = (through[start] - before[start]) * (through[start + lag] - before[start + lag]); // eq. 8
            scale[lag] = (float)(product + (Simd.Negligible * Simd.Negligible));
        }

        TensorPrimitives.Sqrt(scale, scale);
        TensorPrimitives.Divide(correlation, scale, correlation); // eq. 7

        float sum = 0;
        values[0] = scale[0] = 1;
        for (int lag = 1; lag < values.Length; lag++)
        {
            // Rounding can lift φ over 1 where one segment is nearly silent.
            float difference = MathF.Abs(1 - correlation[lag]) + Floor;
            sum += difference;
            (values[lag], scale[lag]) = (lag * difference, sum);
        }

        TensorPrimitives.Divide(values, scale, values); // eq. 6
        return values;
    }

    // Two early segments against four late ones: six loads feed eight sums.
    [MethodImpl(Simd.Kernel)]
    private void CorrelateEightLags(ReadOnlySpan<float> frame, int lag)
    {
        int start = SegmentStart(lag);
        ref float early = ref MemoryMarshal.GetReference(frame.Slice(start - 4, IntegrationLength + 4));
        ref float late = ref MemoryMarshal.GetReference(frame.Slice(start + lag, IntegrationLength + 3));
        Vector<float> s0 = default, s1 = default, s2 = default, s3 = default;
        Vector<float> s4 = default, s5 = default, s6 = default, s7 = default;
        for (nuint n = 0, end = (nuint)IntegrationLength; n < end; n += (nuint)Vector<float>.Count)
        {
            Vector<float> near = Vector.LoadUnsafe(ref early, n + 4), far = Vector.LoadUnsafe(ref early, n);
            Vector<float> x = Vector.LoadUnsafe(ref late, n);
            (s0, s4) = (Simd.MultiplyAdd(near, x, s0), Simd.MultiplyAdd(far, x, s4));
            x = Vector.LoadUnsafe(ref late, n + 1);
            (s1, s5) = (Simd.MultiplyAdd(near, x, s1), Simd.MultiplyAdd(far, x, s5));
            x = Vector.LoadUnsafe(ref late, n + 2);
            (s2, s6) = (Simd.MultiplyAdd(near, x, s2), Simd.MultiplyAdd(far, x, s6));
            x = Vector.LoadUnsafe(ref late, n + 3);
            (s3, s7) = (Simd.MultiplyAdd(near, x, s3), Simd.MultiplyAdd(far, x, s7));
        }

        Span<float> sums = _correlation.AsSpan(lag, LagsPerPass);
        (sums[0], sums[1], sums[2], sums[3]) = (Vector.Sum(s0), Vector.Sum(s1), Vector.Sum(s2), Vector.Sum(s3));
        (sums[4], sums[5], sums[6], sums[7]) = (Vector.Sum(s4), Vector.Sum(s5), Vector.Sum(s6), Vector.Sum(s7));
    }
}
