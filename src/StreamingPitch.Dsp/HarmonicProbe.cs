using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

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
internal sealed class HarmonicProbe(int sampleRateHz)
{
    // A harmonic with this share of the energy, or this far from the guess, counts half.
    private const float FaintShare = 0.001f;
    private const float FarOffset = 0.06f;

    /// <summary>Probes a stretch of samples.</summary>
    /// <param name="samples">Covers the window; the rest is ignored. Each takes 28 bytes of the stack.</param>
    /// <param name="centre">The position of the window's centre in <paramref name="samples"/>.</param>
    /// <param name="f0Hz">The guess at the centre.</param>
    /// <param name="glide">The pitch's relative change in one sample.</param>
    /// <param name="periods">The window's length; 2 or more.</param>
    /// <param name="harmonics">How many to probe.</param>
    [MethodImpl(Simd.Kernel), SkipLocalsInit]
    public ProbeReading Read(
        ReadOnlySpan<float> samples, float centre, float f0Hz, float glide, int periods, int harmonics)
    {
        int count = Simd.Padded(samples.Length) / Vector<float>.Count;
        Span<float> scratch = Scratch.Align(
            stackalloc float[(count * Unsafe.SizeOf<Stretch>() / sizeof(float)) + Scratch.Slack]);
        Span<Stretch> stretches = MemoryMarshal.Cast<float, Stretch>(scratch);
        float energy = Prepare(samples, stretches, centre, f0Hz / sampleRateHz, glide, periods);

        float windowSum = 0.5f * periods * sampleRateHz / f0Hz;
        float perPower = 2 / ((windowSum * energy) + 1e-30f);
        (float weights, float moment, float square, float harmonicity) = (1e-30f, 0, 0, 0);
        for (int harmonic = 1; harmonic <= harmonics; harmonic++)
        {
            bool isOdd = harmonic % 2 == 1;
            Vector<float> re = default, im = default, slopeRe = default, slopeIm = default;
            foreach (ref Stretch stretch in stretches)
            {
                ref Phasor phasor = ref isOdd ? ref stretch.Odd : ref stretch.Even;
                (Vector<float> cos, Vector<float> sin) = (phasor.Cos, phasor.Sin);
                re = Simd.MultiplyAdd(stretch.Windowed, cos, re);
                im = Simd.MultiplyAdd(stretch.Windowed, sin, im);
                slopeRe = Simd.MultiplyAdd(stretch.Sloped, cos, slopeRe);
                slopeIm = Simd.MultiplyAdd(stretch.Sloped, sin, slopeIm);

                // Chebyshev's recurrence turns the harmonic before this one into the one after.
                ref Phasor other = ref isOdd ? ref stretch.Even : ref stretch.Odd;
                other.Cos = Simd.MultiplyAdd(stretch.TwoCosines, cos, -other.Cos);
                other.Sin = Simd.MultiplyAdd(stretch.TwoCosines, sin, -other.Sin);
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
    private static float Prepare(
        ReadOnlySpan<float> samples, Span<Stretch> stretches, float centre, float cyclesPerSample, float glide,
        int periods)
    {
        ReadOnlySpan<Vector<float>> whole = MemoryMarshal.Cast<float, Vector<float>>(samples);
        Span<float> rest = stackalloc float[Vector<float>.Count];
        samples[(whole.Length * rest.Length)..].CopyTo(rest);
        Vector<float> time = Vector<float>.Indices - new Vector<float>(centre);
        Vector<float> energy = Vector<float>.Zero;
        for (int i = 0; i < stretches.Length; i++, time += new Vector<float>(Vector<float>.Count))
        {
            Vector<float> cycles = time * cyclesPerSample * (Vector<float>.One + (time * (0.5f * glide)));
            Vector<float> place = cycles * (1f / periods);
            (Vector<float> windowSin, Vector<float> windowCos) = FastMath.SinCosOfTurns(place);
            (Vector<float> sin, Vector<float> cos) = FastMath.SinCosOfTurns(cycles);
            Vector<float> inside = Vector.ConditionalSelect(Vector.LessThan(Vector.Abs(place), new Vector<float>(0.5f)),
                i < whole.Length ? whole[i] : Simd.First(rest), Vector<float>.Zero);

            // Half the rate at which warped time passes.
            Vector<float> weighted = inside * (new Vector<float>(0.5f) + (time * (0.5f * glide)));
            ref Stretch stretch = ref stretches[i];
            stretch.Windowed = weighted * (Vector<float>.One + windowCos);
            stretch.Sloped = weighted * -windowSin;
            stretch.TwoCosines = cos + cos;
            stretch.Odd = new Phasor { Cos = cos, Sin = sin };
            stretch.Even = new Phasor { Cos = Vector<float>.One };
            energy += stretch.Windowed * inside;
        }

        return Vector.Sum(energy);
    }

    /// <summary>One vector of samples, with the phasors of the latest even and odd harmonic.</summary>
    private struct Stretch
    {
        public Vector<float> Windowed;
        public Vector<float> Sloped;
        public Vector<float> TwoCosines;
        public Phasor Even;
        public Phasor Odd;
    }

    private struct Phasor
    {
        public Vector<float> Cos;
        public Vector<float> Sin;
    }
}
