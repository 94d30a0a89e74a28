using System.Numerics;
using System.Runtime.CompilerServices;

namespace StreamingPitch.Dsp;

/// <summary>What the harmonics of a sound say about a guess at its pitch.</summary>
/// <param name="Offset">The pitch less the guess, as a share of the guess.</param>
/// <param name="Spread">How much the harmonics disagree about that.</param>
/// <param name="Harmonicity">The share of the window's energy that lies in the probed harmonics.</param>
internal readonly record struct ProbeReading(float Offset, float Spread, float Harmonicity);

/// <summary>
/// Measures the instantaneous frequency of each harmonic of a guessed pitch, on a time axis warped so that a gliding
/// pitch stands still. The Hann window spans whole periods, so that no harmonic leaks into another, and a second
/// sum under the window's derivative gives each harmonic's offset (frequency reassignment).
/// </summary>
internal sealed class HarmonicProbe(int sampleRateHz, int maxLength)
{
    // A harmonic with this share of the energy, or this far from the guess, counts half.
    private const float FaintShare = 0.001f;
    private const float FarOffset = 0.06f;

    private readonly float[] _samples = new float[Simd.Padded(maxLength)];
    private readonly float[] _windowed = new float[Simd.Padded(maxLength)];
    private readonly float[] _sloped = new float[Simd.Padded(maxLength)];
    private readonly float[] _twoCosines = new float[Simd.Padded(maxLength)];
    private readonly Phasor[] _oddHarmonic = new Phasor[Simd.Padded(maxLength) / Vector<float>.Count];
    private readonly Phasor[] _evenHarmonic = new Phasor[Simd.Padded(maxLength) / Vector<float>.Count];


    /// <summary>Probes a stretch of samples.</summary>
    /// <param name="samples">Covers the window; the rest is ignored.</param>
    /// <param name="centre">The position of the window's centre in <paramref name="samples"/>.</param>
    /// <param name="f0Hz">The guess at the centre.</param>
    /// <param name="glide">The pitch's relative change in one sample.</param>
    /// <param name="periods">The window's length; 2 or more.</param>
    /// <param name="harmonics">How many to probe.</param>
    [MethodImpl(Simd.Kernel)]
    public ProbeReading Read(
        ReadOnlySpan<float> samples, float centre, float f0Hz, float glide, int periods, int harmonics)
    {
        int count = Simd.Padded(samples.Length) / Vector<float>.Count;
        samples.CopyTo(_samples);
        _samples.AsSpan(samples.Length, (count * Vector<float>.Count) - samples.Length).Clear();
        float energy = Prepare(count, centre, f0Hz / sampleRateHz, glide, periods);

        Span<Vector<float>> windowed = Simd.Vectors(_windowed)[..count], sloped = Simd.Vectors(_sloped)[..count];
        Span<Vector<float>> twoCosines = Simd.Vectors(_twoCosines)[..count];
        float windowSum = 0.5f * periods * sampleRateHz / f0Hz;
        float perPower = 2 / ((windowSum * energy) + 1e-30f);
        (float weights, float moment, float square, float harmonicity) = (1e-30f, 0, 0, 0);
        for (int harmonic = 1; harmonic <= harmonics; harmonic++)
        {
            Span<Phasor> phasors = (harmonic % 2 == 1 ? _oddHarmonic : _evenHarmonic).AsSpan(0, count);
            Span<Phasor> others = (harmonic % 2 == 1 ? _evenHarmonic : _oddHarmonic).AsSpan(0, count);
            Vector<float> re = default, im = default, slopeRe = default, slopeIm = default;
            for (int i = 0; i < count; i++)
            {
                (Vector<float> cos, Vector<float> sin) = (phasors[i].Cos, phasors[i].Sin);
                re = Simd.MultiplyAdd(windowed[i], cos, re);
                im = Simd.MultiplyAdd(windowed[i], sin, im);
                slopeRe = Simd.MultiplyAdd(sloped[i], cos, slopeRe);
                slopeIm = Simd.MultiplyAdd(sloped[i], sin, slopeIm);

                // Chebyshev's recurrence turns the harmonic before this one into the one after.
                others[i].Cos = (twoCosines[i] * cos) - others[i].Cos;
                others[i].Sin = (twoCosines[i] * sin) - others[i].Sin;
            }

            (float a, float b) = (Vector.Sum(re), Vector.Sum(im));
            float power = (a * a) + (b * b) + 1e-30f;
            float offset = ((Vector.Sum(slopeIm) * a) - (Vector.Sum(slopeRe) * b)) / (power * periods * harmonic);
            offset = float.ClampNative(offset, -0.1f, 0.1f);

            // Loud and high harmonics measure best; a faint one, or one far from the guess, is likely noise.
            float share = power * perPower;
            float weight = harmonic * MathF.Sqrt(share) * share
                / ((share + FaintShare) * (1 + (offset * offset / (FarOffset * FarOffset))));
            weights += weight;
            moment += weight * offset;
            square += weight * offset * offset;
            harmonicity += share;
        }

        float mean = moment / weights;
        return new ProbeReading(mean, MathF.Sqrt(Math.Max((square / weights) - (mean * mean), 0)), harmonicity);
    }

    /// <summary>
    /// Windows the samples, starts the phasors at the first harmonic, and returns the windowed energy.
    /// </summary>
    [MethodImpl(Simd.Kernel)]
    private float Prepare(int count, float centre, float cyclesPerSample, float glide, int periods)
    {
        Span<Vector<float>> samples = Simd.Vectors(_samples), windowed = Simd.Vectors(_windowed);
        Span<Vector<float>> sloped = Simd.Vectors(_sloped), twoCosines = Simd.Vectors(_twoCosines);
        Vector<float> time = Vector<float>.Indices - new Vector<float>(centre);
        Vector<float> energy = Vector<float>.Zero;
        for (int i = 0; i < count; i++, time += new Vector<float>(Vector<float>.Count))
        {
            Vector<float> cycles = time * cyclesPerSample * (Vector<float>.One + (time * (0.5f * glide)));
            Vector<float> place = cycles * (1f / periods);
            (Vector<float> windowSin, Vector<float> windowCos) = FastMath.SinCosOfTurns(place);
            (Vector<float> sin, Vector<float> cos) = FastMath.SinCosOfTurns(cycles);
            Vector<float> inside = Vector.ConditionalSelect(
                Vector.LessThan(Vector.Abs(place), new Vector<float>(0.5f)), samples[i], Vector<float>.Zero);

            // Half the rate at which warped time passes.
            Vector<float> weighted = inside * (new Vector<float>(0.5f) + (time * (0.5f * glide)));
            windowed[i] = weighted * (Vector<float>.One + windowCos);
            sloped[i] = weighted * -windowSin;
            twoCosines[i] = cos + cos;
            _oddHarmonic[i] = new Phasor { Cos = cos, Sin = sin };
            _evenHarmonic[i] = new Phasor { Cos = Vector<float>.One };
            energy += windowed[i] * inside;
        }

        return Vector.Sum(energy);
    }

    private struct Phasor
    {
        public Vector<float> Cos;
        public Vector<float> Sin;
    }
}
