using System.Numerics;
using System.Runtime.CompilerServices;

namespace StreamingPitch.Dsp;

/// <summary>
/// Fourth-order gammatone filters (Lin, eqs. 1-3), one band a vector lane. Four equal complex poles in cascade have
/// the impulse response (n+1)(n+2)(n+3)·pⁿ, whose real part is the sampled gammatone. The gain at each centre is 1.
/// </summary>
internal sealed class GammatoneBank
{
    private const int Order = 4;

    // Makes the filter's equivalent rectangular bandwidth that of the ear (the bracket of eq. 8).
    private const double DecayPerErb = 1.019;

    // The widest band cannot decay from negligible to denormal in this many samples.
    private const int SamplesPerFlush = 32;

    private readonly float[] _poleReal;
    private readonly float[] _poleImaginary;
    private readonly float[] _gain;
    private readonly Vector<float>[] _state;

    public GammatoneBank(int sampleRateHz, ReadOnlySpan<double> centresHz)
    {
        BandCount = centresHz.Length;
        Stride = Simd.Padded(BandCount);
        (_poleReal, _poleImaginary, _gain) = (new float[Stride], new float[Stride], new float[Stride]);
        _state = new Vector<float>[2 * Order * Stride / Vector<float>.Count];
        for (int band = 0; band < BandCount; band++)
        {
            double radius = Math.Exp(-DecayPerSecond(centresHz[band]) / sampleRateHz);
            Complex pole = Complex.FromPolarCoordinates(radius, 2 * Math.PI * centresHz[band] / sampleRateHz);
            (_poleReal[band], _poleImaginary[band]) = ((float)pole.Real, (float)pole.Imaginary);

            // Twice, as the complex filter passes only the positive half of a real tone.
            _gain[band] = (float)(2 * Math.Pow(1 - radius, Order));
        }
    }

    public int BandCount { get; }

    /// <summary>The floats that one sample takes in the output: the bands, then zeros up to a whole vector.</summary>
    public int Stride { get; }

    /// <summary>The ear's equivalent rectangular bandwidth at a frequency (eq. 4).</summary>
    public static double ErbHz(double frequencyHz) => 24.7 + (0.108 * frequencyHz);

    /// <summary>The group delay of a band at its centre.</summary>
    public static double DelaySeconds(double centreHz) => Order / DecayPerSecond(centreHz);

    /// <summary>Filters a block. Sample n of band b goes to <c>output[n * Stride + b]</c>.</summary>
    public void Process(ReadOnlySpan<float> block, Span<float> output)
    {
        for (int start = 0; start < block.Length; start += SamplesPerFlush)
        {
            int length = Math.Min(SamplesPerFlush, block.Length - start);
            Filter(block.Slice(start, length), Simd.Vectors(output.Slice(start * Stride, length * Stride)));
        }
    }

    public void Reset() => Array.Clear(_state);

    private static double DecayPerSecond(double centreHz) => 2 * Math.PI * DecayPerErb * ErbHz(centreHz);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector<float> Real, Vector<float> Imaginary) Rotate(
        Vector<float> c, Vector<float> s, Vector<float> re, Vector<float> im, Vector<float> inRe, Vector<float> inIm) =>
        (Simd.MultiplyAdd(c, re, Simd.MultiplyAdd(-s, im, inRe)),
            Simd.MultiplyAdd(c, im, Simd.MultiplyAdd(s, re, inIm)));

    [MethodImpl(Simd.Kernel)]
    private void Filter(ReadOnlySpan<float> block, Span<Vector<float>> output)
    {
        int groups = Stride / Vector<float>.Count;
        for (int group = 0; group < groups; group++)
        {
            Vector<float> c = Simd.Vectors(_poleReal)[group], s = Simd.Vectors(_poleImaginary)[group];
            Vector<float> gain = Simd.Vectors(_gain)[group];
            Span<Vector<float>> state = _state.AsSpan(2 * Order * group, 2 * Order);
            Vector<float> re0 = state[0], im0 = state[1], re1 = state[2], im1 = state[3];
            Vector<float> re2 = state[4], im2 = state[5], re3 = state[6], im3 = state[7];
            for (int n = 0; n < block.Length; n++)
            {
                (re0, im0) = Rotate(c, s, re0, im0, new(block[n]), Vector<float>.Zero);
                (re1, im1) = Rotate(c, s, re1, im1, re0, im0);
                (re2, im2) = Rotate(c, s, re2, im2, re1, im1);
                (re3, im3) = Rotate(c, s, re3, im3, re2, im2);
                output[(n * groups) + group] = re3 * gain;
            }

            (state[0], state[1], state[2], state[3]) = (re0, im0, re1, im1);
            (state[4], state[5], state[6], state[7]) = (re2, im2, re3, im3);
        }

        foreach (ref Vector<float> values in _state.AsSpan())
        {
            values = Simd.FlushTiny(values);
        }
    }
}
