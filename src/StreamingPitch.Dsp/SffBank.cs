using System.Numerics;
using System.Runtime.CompilerServices;

namespace StreamingPitch.Dsp;

/// <summary>
/// Single frequency filtering (Pannala et al., eqs. 1-6): the envelope of a signal at evenly spaced frequencies.
/// Shifting by fs/2 − f and filtering at z = −r has the same envelope as one complex pole at r·e^(jω), so each
/// bin is y[n] = r·e^(jω)·y[n−1] + x[n]: no oscillator is needed and no phase drifts.
/// </summary>
internal sealed class SffBank
{
    private readonly float[] _poleReal;
    private readonly float[] _poleImaginary;
    private readonly float[] _real;
    private readonly float[] _imaginary;
    private float[] _current;
    private float[] _strongest;

    public SffBank(int sampleRateHz, double spacingHz, double radius)
    {
        BinCount = (int)((sampleRateHz / 2.0 / spacingHz) + 1e-9) + 1;
        int padded = Simd.Padded(BinCount);
        (_poleReal, _poleImaginary) = (new float[padded], new float[padded]);
        (_real, _imaginary) = (new float[padded], new float[padded]);
        (_current, _strongest) = (new float[padded], new float[padded]);
        for (int bin = 0; bin < BinCount; bin++)
        {
            Complex pole = Complex.FromPolarCoordinates(radius, 2 * Math.PI * bin * spacingHz / sampleRateHz);
            (_poleReal[bin], _poleImaginary[bin]) = ((float)pole.Real, (float)pole.Imaginary);
        }
    }

    /// <summary>Bins from 0 Hz to half the sample rate.</summary>
    public int BinCount { get; }

    /// <summary>Filters a block and returns the envelopes at the instant where their sum (eq. 7) is largest.</summary>
    public ReadOnlySpan<float> StrongestSpectrum(ReadOnlySpan<float> block, out int instant)
    {
        float largest = -1;
        instant = 0;
        for (int n = 0; n < block.Length; n++)
        {
            // The padding lanes have no pole, so each adds |x| to the sum.
            float sum = Step(block[n]) - ((_current.Length - BinCount) * Math.Abs(block[n]));
            if (sum > largest)
            {
                (largest, instant) = (sum, n);
                (_current, _strongest) = (_strongest, _current);
            }
        }

        FlushTiny(_real);
        FlushTiny(_imaginary);
        return _strongest.AsSpan(0, BinCount);
    }

    public void Reset()
    {
        Array.Clear(_real);
        Array.Clear(_imaginary);
    }

    private static void FlushTiny(float[] state)
    {
        foreach (ref Vector<float> values in Simd.Vectors(state))
        {
            values = Simd.FlushTiny(values);
        }
    }

    [MethodImpl(Simd.Kernel)]
    private float Step(float sample)
    {
        Span<Vector<float>> envelopes = Simd.Vectors(_current);
        Span<Vector<float>> real = Simd.Vectors(_real)[..envelopes.Length];
        Span<Vector<float>> imaginary = Simd.Vectors(_imaginary)[..envelopes.Length];
        Span<Vector<float>> poleReal = Simd.Vectors(_poleReal)[..envelopes.Length];
        Span<Vector<float>> poleImaginary = Simd.Vectors(_poleImaginary)[..envelopes.Length];
        Vector<float> input = new(sample);
        Vector<float> sum = Vector<float>.Zero;
        for (int i = 0; i < envelopes.Length; i++)
        {
            (Vector<float> c, Vector<float> s) = (poleReal[i], poleImaginary[i]);
            Vector<float> re = Simd.MultiplyAdd(c, real[i], input - (s * imaginary[i]));
            Vector<float> im = Simd.MultiplyAdd(s, real[i], c * imaginary[i]);
            Vector<float> envelope = Vector.SquareRoot(Simd.MultiplyAdd(re, re, im * im));
            real[i] = re;
            imaginary[i] = im;
            envelopes[i] = envelope;
            sum += envelope;
        }

        return Vector.Sum(sum);
    }
}
