using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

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

    // Every sum is kept in this many parts, so that the vectors' width does not change its rounding.
    private const int Parts = 16;

    // The windowed and the sloped samples, each against a harmonic's cosine and sine.
    private const int SumsPerHarmonic = 4;

    private static ReadOnlySpan<float> Ramp => [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];

    /// <summary>Probes a stretch of samples.</summary>
    /// <param name="samples">Covers the window; the rest is ignored. Each takes up to 28 bytes of the stack.</param>
    /// <param name="centre">The position of the window's centre in <paramref name="samples"/>.</param>
    /// <param name="f0Hz">The guess at the centre.</param>
    /// <param name="glide">The pitch's relative change in one sample.</param>
    /// <param name="periods">The window's length; 2 or more.</param>
    /// <param name="harmonics">How many to probe.</param>
    public ProbeReading Read(
        ReadOnlySpan<float> samples, float centre, float f0Hz, float glide, int periods, int harmonics) =>
        Lanes512.IsWorthUsing() ? Read<Lanes512, Vector512<float>>(samples, centre, f0Hz, glide, periods, harmonics)
        : Lanes256.IsSupported ? Read<Lanes256, Vector256<float>>(samples, centre, f0Hz, glide, periods, harmonics)
        : Read<Lanes128, Vector128<float>>(samples, centre, f0Hz, glide, periods, harmonics);

    /// <summary>The same at one width.</summary>
    [MethodImpl(Simd.Kernel), SkipLocalsInit]
    public ProbeReading Read<TLanes, TVector>(
        ReadOnlySpan<float> samples, float centre, float f0Hz, float glide, int periods, int harmonics)
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        // Each part of the sums takes its own stretches, which lie a group of samples apart.
        int groups = (samples.Length + Parts - 1) / Parts, pairs = (harmonics + 1) / 2;
        int sumsLength = (1 + (2 * pairs * SumsPerHarmonic)) * Parts;
        int stretchesLength = groups * Unsafe.SizeOf<Stretch<TVector>>() / sizeof(float);
        Span<float> scratch = Scratch.Align(stackalloc float[sumsLength + stretchesLength + Scratch.Slack]);
        Span<Stretch<TVector>> stretches = MemoryMarshal.Cast<float, Stretch<TVector>>(scratch[sumsLength..]);
        Span<float> last = stackalloc float[Parts];
        last.Clear();
        samples[(samples.Length / Parts * Parts)..].CopyTo(last);
        var warp = new Warp(centre, f0Hz / sampleRateHz, glide, periods);
        for (int part = 0; part < Parts; part += TLanes.Count)
        {
            Prepare<TLanes, TVector>(samples, last, part, warp, stretches, ref scratch[part]);
            for (int pair = 0; pair < pairs; pair++)
            {
                SumPair<TLanes, TVector>(stretches, ref scratch[((1 + (2 * pair * SumsPerHarmonic)) * Parts) + part]);
            }
        }

        return Weigh(scratch, f0Hz, periods, harmonics);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Total(Span<float> sums, int index)
    {
        Span<Vector<float>> parts = Simd.Vectors(sums.Slice(index * Parts, Parts));
        Vector<float> total = parts[0];
        for (int i = 1; i < parts.Length; i++)
        {
            total += parts[i];
        }

        return total;
    }

    /// <summary>Reads the sums: the windowed energy, then those of each harmonic.</summary>
    [MethodImpl(Simd.Kernel)]
    private ProbeReading Weigh(Span<float> sums, float f0Hz, int periods, int harmonics)
    {
        float windowSum = 0.5f * periods * sampleRateHz / f0Hz;
        float perPower = 2 / ((windowSum * Vector.Sum(Total(sums, 0))) + 1e-30f);
        (float weights, float moment, float square, float harmonicity) = (1e-30f, 0, 0, 0);
        for (int harmonic = 1; harmonic <= harmonics; harmonic++)
        {
            int first = 1 + ((harmonic - 1) * SumsPerHarmonic);
            Vector128<float> totals = Shuffles.SumEach(
                Total(sums, first), Total(sums, first + 1), Total(sums, first + 2), Total(sums, first + 3));
            (float re, float im, float slopeRe, float slopeIm) = (totals[0], totals[1], totals[2], totals[3]);
            float power = (re * re) + (im * im) + 1e-30f;
            float offset = ((slopeRe * im) - (slopeIm * re)) / (power * periods * harmonic);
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

    /// <summary>Windows one part of the samples, sums its energy, and starts its phasors.</summary>
    [MethodImpl(Simd.Kernel)]
    private static void Prepare<TLanes, TVector>(
        ReadOnlySpan<float> samples, Span<float> last, int part, Warp warp, Span<Stretch<TVector>> stretches,
        ref float energySum)
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        TVector one = TLanes.Broadcast(1), half = TLanes.Broadcast(0.5f), energy = default;
        TVector halfGlide = TLanes.Broadcast(0.5f * warp.Glide), perPeriods = TLanes.Broadcast(1f / warp.Periods);
        TVector place = TLanes.Load(ref MemoryMarshal.GetReference(Ramp), part);
        TVector centre = TLanes.Broadcast(warp.Centre), cyclesPerSample = TLanes.Broadcast(warp.CyclesPerSample);
        ref float source = ref MemoryMarshal.GetReference(samples), rest = ref MemoryMarshal.GetReference(last);
        int whole = samples.Length / Parts;
        for (int i = 0; i < stretches.Length; i++, place = TLanes.Add(place, TLanes.Broadcast(Parts)))
        {
            TVector time = TLanes.Subtract(place, centre);
            TVector cycles =
                TLanes.Multiply(TLanes.Multiply(time, cyclesPerSample), TLanes.MultiplyAdd(time, halfGlide, one));
            ref Stretch<TVector> stretch = ref stretches[i];
            FastMath.SinCosOfTurns<TLanes, TVector>(cycles, out TVector sin, out TVector cos);
            (stretch.TwoCosines, stretch.OddCos, stretch.OddSin) = (TLanes.Add(cos, cos), cos, sin);
            (stretch.EvenCos, stretch.EvenSin) = (one, default);

            TVector turns = TLanes.Multiply(cycles, perPeriods);
            FastMath.SinCosOfHalfTurn<TLanes, TVector>(turns, out sin, out cos);
            TVector inside = TLanes.WhereSmaller(
                turns, half, TLanes.Load(ref i < whole ? ref Unsafe.Add(ref source, i * Parts) : ref rest, part));

            // Half the rate at which warped time passes.
            TVector weighted = TLanes.Multiply(inside, TLanes.MultiplyAdd(time, halfGlide, half));
            stretch.Windowed = TLanes.MultiplyAdd(weighted, cos, weighted);
            stretch.Sloped = TLanes.Multiply(weighted, sin);
            energy = TLanes.MultiplyAdd(stretch.Windowed, inside, energy);
        }

        TLanes.Store(energy, ref energySum, 0);
    }

    /// <summary>
    /// Sums the next odd and even harmonic. Chebyshev's recurrence turns the harmonic before one into the one after.
    /// It leaves every other pair of phasors negative here, which changes neither a power nor an offset.
    /// </summary>
    [MethodImpl(Simd.Kernel)]
    private static void SumPair<TLanes, TVector>(Span<Stretch<TVector>> stretches, ref float sums)
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        TVector oddRe = default, oddIm = default, oddSlopeRe = default, oddSlopeIm = default;
        TVector evenRe = default, evenIm = default, evenSlopeRe = default, evenSlopeIm = default;
        foreach (ref Stretch<TVector> stretch in stretches)
        {
            TVector windowed = stretch.Windowed, sloped = stretch.Sloped;
            TVector oddCos = stretch.OddCos, oddSin = stretch.OddSin;
            oddRe = TLanes.MultiplyAdd(windowed, oddCos, oddRe);
            oddIm = TLanes.MultiplyAdd(windowed, oddSin, oddIm);
            oddSlopeRe = TLanes.MultiplyAdd(sloped, oddCos, oddSlopeRe);
            oddSlopeIm = TLanes.MultiplyAdd(sloped, oddSin, oddSlopeIm);

            TVector turn = TLanes.Subtract(default, stretch.TwoCosines);
            TVector evenCos = TLanes.MultiplyAdd(turn, oddCos, stretch.EvenCos);
            TVector evenSin = TLanes.MultiplyAdd(turn, oddSin, stretch.EvenSin);
            evenRe = TLanes.MultiplyAdd(windowed, evenCos, evenRe);
            evenIm = TLanes.MultiplyAdd(windowed, evenSin, evenIm);
            evenSlopeRe = TLanes.MultiplyAdd(sloped, evenCos, evenSlopeRe);
            evenSlopeIm = TLanes.MultiplyAdd(sloped, evenSin, evenSlopeIm);

            stretch.EvenCos = evenCos;
            stretch.EvenSin = evenSin;
            stretch.OddCos = TLanes.MultiplyAdd(stretch.TwoCosines, evenCos, oddCos);
            stretch.OddSin = TLanes.MultiplyAdd(stretch.TwoCosines, evenSin, oddSin);
        }

        TLanes.Store(oddRe, ref sums, 0);
        TLanes.Store(oddIm, ref sums, Parts);
        TLanes.Store(oddSlopeRe, ref sums, 2 * Parts);
        TLanes.Store(oddSlopeIm, ref sums, 3 * Parts);
        TLanes.Store(evenRe, ref sums, 4 * Parts);
        TLanes.Store(evenIm, ref sums, 5 * Parts);
        TLanes.Store(evenSlopeRe, ref sums, 6 * Parts);
        TLanes.Store(evenSlopeIm, ref sums, 7 * Parts);
    }

    private readonly record struct Warp(float Centre, float CyclesPerSample, float Glide, int Periods);

    /// <summary>One vector of samples, with the phasors of the latest even and odd harmonic.</summary>
    private struct Stretch<TVector>
    {
        public TVector Windowed;
        public TVector Sloped;
        public TVector TwoCosines;
        public TVector EvenCos;
        public TVector EvenSin;
        public TVector OddCos;
        public TVector OddSin;
    }
}
