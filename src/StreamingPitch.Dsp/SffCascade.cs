using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace StreamingPitch.Dsp;

/// <summary>
/// The filter of <see cref="SffBank"/> four times in series, read once a block, on 256 bins from 0 Hz to half the
/// sample rate. More poles lower the skirts, and the ratio of two stages tells the frequency that a bin hears.
/// </summary>
/// <remarks>
/// Stage s (from 0) has the response C(n+s, s)·pⁿ, so its bins are the Fourier transform of the whole past under that
/// window. Samples that lie 512 apart have the same phase in every bin, so each stage keeps their weighted sums in a
/// ring. A block ages the rings in one step, and only a stage that is read is transformed.
/// </remarks>
internal sealed class SffCascade(SffCascadeDesign design)
{
    public const int Stages = 4;
    public const int Bins = RealFourier.Bins;

    private const int RingLength = 2 * Bins;
    private const int Group = SffCascadeDesign.Group;

    // A ring full of these is still negligible, and none turns denormal before the next block passes it.
    private const float Faded = 1e-20f;

    // Each holds its even samples, then its odd ones.
    private readonly AlignedFloats _rings = new(Stages * RingLength);
    private int _nextPair;

    /// <summary>Filters one block of the design's length.</summary>
    public void Process(ReadOnlySpan<float> block)
    {
        if (Lanes512.IsWorthUsing())
        {
            Process<Lanes512, Vector512<float>>(block);
        }
        else if (Lanes256.IsSupported)
        {
            Process<Lanes256, Vector256<float>>(block);
        }
        else
        {
            Process<Lanes128, Vector128<float>>(block);
        }
    }

    /// <summary>The same at one width.</summary>
    [MethodImpl(Simd.Kernel), SkipLocalsInit]
    public void Process<TLanes, TVector>(ReadOnlySpan<float> block)
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        // The pairs are laid out from the start of the group in which the block begins.
        (int pairs, int lead) = (design.BlockLength / 2, _nextPair % Group);
        int length = (lead + pairs + Group - 1) / Group * Group;
        Span<float> parted = stackalloc float[2 * length];
        parted.Clear();
        Span<float> even = parted.Slice(lead, pairs), odd = parted.Slice(length + lead, even.Length);
        for (int pair = 0; pair < even.Length; pair++)
        {
            (even[pair], odd[pair]) = (block[2 * pair], block[(2 * pair) + 1]);
        }

        Age<TLanes, TVector>();
        Enter<TLanes, TVector>(parted, lead);
        _nextPair = (_nextPair + pairs) % Bins;
    }

    /// <summary>A stage's lowest envelopes, in whole vectors. A tone of amplitude 2 on a bin reads 1.</summary>
    [MethodImpl(Simd.Kernel), SkipLocalsInit]
    public void Envelopes(int stage, Span<float> output)
    {
        Span<float> imaginary = Scratch.Align(stackalloc float[output.Length + Scratch.Slack]);
        Transform(stage, output, imaginary);
        WriteMagnitudes(output, imaginary);
    }

    /// <summary>The last stage's envelopes, and how far above each bin the frequency lies that dominates it.</summary>
    [MethodImpl(Simd.Kernel), SkipLocalsInit]
    public void EnvelopesAndOffsetsHz(Span<float> envelopes, Span<float> offsetsHz)
    {
        int count = envelopes.Length;
        Span<float> imaginaries = Scratch.Align(stackalloc float[(2 * count) + Scratch.Slack]);
        Transform(Stages - 2, offsetsHz[..count], imaginaries[count..]);
        Transform(Stages - 1, envelopes, imaginaries[..count]);
        Span<Vector<float>> real = Simd.Vectors(envelopes), imaginary = Simd.Vectors(imaginaries)[..real.Length];
        Span<Vector<float>> inReal = Simd.Vectors(offsetsHz)[..real.Length];
        Span<Vector<float>> inImaginary = Simd.Vectors(imaginaries[count..])[..real.Length];
        float cornerHz = design.CornerHz;
        for (int i = 0; i < real.Length; i++)
        {
            // A tone δ off the bin has input / output = (1 − r·e^(−jδ)) / (1 − r), whose imaginary part grows with δ.
            Vector<float> power = (real[i] * real[i]) + (imaginary[i] * imaginary[i]) + new Vector<float>(1e-30f);
            inReal[i] = ((inImaginary[i] * real[i]) - (inReal[i] * imaginary[i])) / power * cornerHz;
        }

        offsetsHz[0] = offsetsHz[1];
        WriteMagnitudes(envelopes, imaginaries);
    }

    public void Reset()
    {
        _rings.Span.Clear();
        _nextPair = 0;
    }

    [MethodImpl(Simd.Kernel)]
    private static void WriteMagnitudes(Span<float> realParts, Span<float> imaginaryParts)
    {
        Span<Vector<float>> real = Simd.Vectors(realParts), imaginary = Simd.Vectors(imaginaryParts)[..real.Length];
        for (int i = 0; i < real.Length; i++)
        {
            real[i] = Vector.SquareRoot((real[i] * real[i]) + (imaginary[i] * imaginary[i]));
        }

        // Bin 0 hears no tone, and repeats its neighbour.
        realParts[0] = realParts[1];
    }

    [MethodImpl(Simd.Kernel)]
    private void Transform(int stage, Span<float> real, Span<float> imaginary) =>
        RealFourier.Transform(_rings.AsSpan(stage * RingLength, RingLength), real, imaginary);

    [MethodImpl(Simd.Kernel)]
    private void Age<TLanes, TVector>()
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        Vector4 carries = design.Carries;
        ref float rings = ref _rings.Span[0];
        TVector same = TLanes.Broadcast(carries.X), oneBack = TLanes.Broadcast(carries.Y);
        TVector twoBack = TLanes.Broadcast(carries.Z), threeBack = TLanes.Broadcast(carries.W);
        for (nint at = 0; at < RingLength; at += TLanes.Count)
        {
            ref float first = ref Unsafe.Add(ref rings, at);
            TVector s0 = TLanes.Load(ref first, 0), s1 = TLanes.Load(ref first, RingLength);
            TVector s2 = TLanes.Load(ref first, 2 * RingLength), s3 = TLanes.Load(ref first, 3 * RingLength);
            TVector earlier = TLanes.MultiplyAdd(s2, oneBack, Mix(s1, twoBack, s0, threeBack));
            TLanes.Store(TLanes.MultiplyAdd(s3, same, earlier), ref first, 3 * RingLength);
            TLanes.Store(TLanes.MultiplyAdd(s2, same, Mix(s1, oneBack, s0, twoBack)), ref first, 2 * RingLength);
            TLanes.Store(Mix(s1, same, s0, oneBack), ref first, RingLength);
            TLanes.Store(TLanes.Multiply(s0, same), ref first, 0);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static TVector Mix(TVector first, TVector firstWeight, TVector second, TVector secondWeight) =>
            TLanes.MultiplyAdd(first, firstWeight, TLanes.Multiply(second, secondWeight));
    }

    [MethodImpl(Simd.Kernel)]
    private void Enter<TLanes, TVector>(Span<float> parted, int lead)
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        (int length, nint start) = (parted.Length / 2, _nextPair - lead);
        for (int row = 0; row < 2 * Stages; row++)
        {
            ref float ring = ref _rings.AsSpan(row * Bins, Bins)[0], samples = ref parted[(row & 1) * length];
            ref float window = ref design.Windows.AsSpan((row * design.WindowStride) + Group - lead, length)[0];
            TVector faded = TLanes.Broadcast(Faded);
            for (nint i = 0; i < length; i += TLanes.Count)
            {
                nint at = (start + i) & (Bins - 1);
                TVector sum = TLanes.MultiplyAdd(
                    TLanes.Load(ref samples, i), TLanes.Load(ref window, i), TLanes.Load(ref ring, at));
                TLanes.Store(TLanes.WhereSmaller(faded, sum, sum), ref ring, at);
            }
        }
    }
}
