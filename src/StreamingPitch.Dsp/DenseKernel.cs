using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace StreamingPitch.Dsp;

/// <summary>
/// A layer of a network, applied once: output[o] = bias[o] + Σ weights[i][o] · input[i], for
/// <see cref="LayerKernel.Outputs"/> outputs. Fetching the weights is all its cost, so both factors are 16-bit whole
/// numbers, which keeps about four digits.
/// </summary>
internal static class DenseKernel
{
    /// <summary>Two of the widest vectors.</summary>
    public const int Block = 32;

    private const int Outputs = LayerKernel.Outputs;

    // Leaves room for rounding.
    private const float WholeLength = 32_700;

    /// <summary>No sum can pass the product of the input's length and that of its weights.</summary>
    /// <param name="inputs">How many there are.</param>
    /// <param name="weightOf">The weight from an input to an output.</param>
    public static PairMatrix Pack(int inputs, Func<int, int, float> weightOf) => new(
        (inputs + 1) / 2,
        (input, output) => input < inputs ? weightOf(input, output) : 0,
        static weights =>
        {
            float squares = 0;
            foreach (float weight in weights)
            {
                squares += weight * weight;
            }

            return MathF.Sqrt(squares) / (2 * WholeLength);
        });

    /// <summary>Turns the first values of a buffer into whole numbers, in their own place.</summary>
    /// <param name="buffer">Has room for a multiple of <see cref="Block"/> values.</param>
    /// <param name="inputs">How many count.</param>
    [MethodImpl(Simd.Kernel)]
    public static RoundedInput Round(Span<float> buffer, int inputs)
    {
        Span<float> input = buffer[..(2 * Simd.Padded((inputs + 1) / 2))];
        input[inputs..].Clear();

        // The floor keeps every product normal.
        float unit = (MathF.Sqrt(Simd.Dot(input, input)) + 1e-6f) / WholeLength;
        Vector<float> perUnit = new(1 / unit);
        Span<Vector<float>> values = Simd.Vectors(input);
        for (int i = 0; i < values.Length / 2; i++)
        {
            values[i] = Vector.AsVectorSingle(
                Vector.Narrow(FastMath.Round(values[2 * i], perUnit), FastMath.Round(values[(2 * i) + 1], perUnit)));
        }

        return new(input[..(input.Length / 2)], unit);
    }

    public static void Apply(PairMatrix weights, ReadOnlySpan<float> bias, RoundedInput input, Span<float> output)
    {
        if (Lanes512.IsWorthUsing())
        {
            Apply<Lanes512, Vector512<float>>(weights, bias, input, output);
        }
        else if (Lanes256.IsSupported)
        {
            Apply<Lanes256, Vector256<float>>(weights, bias, input, output);
        }
        else
        {
            Apply<Lanes128, Vector128<float>>(weights, bias, input, output);
        }
    }

    [MethodImpl(Simd.Kernel)]
    public static void Apply<TLanes, TVector>(
        PairMatrix weights, ReadOnlySpan<float> bias, RoundedInput input, Span<float> output)
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        ReadOnlySpan<float> words = input.Words[..(weights.Words.Length / Outputs)];
        ref float firstBias = ref MemoryMarshal.GetReference(bias[..Outputs]), target = ref output[..Outputs][0];
        ref float firstWeight = ref weights.Words.Span[0], units = ref weights.Units[0];
        TVector unit = TLanes.Broadcast(input.Unit);
        for (nint o = 0; o < Outputs; o += 3 * TLanes.Count)
        {
            TVector a = default, b = default, c = default;
            ref float weight = ref Unsafe.Add(ref firstWeight, o);
            foreach (ref readonly float word in words)
            {
                TVector pair = TLanes.Broadcast(word);
                a = TLanes.MultiplyAddPairs(pair, TLanes.Load(ref weight, 0), a);
                b = TLanes.MultiplyAddPairs(pair, TLanes.Load(ref weight, TLanes.Count), b);
                c = TLanes.MultiplyAddPairs(pair, TLanes.Load(ref weight, 2 * TLanes.Count), c);
                weight = ref Unsafe.Add(ref weight, Outputs);
            }

            Store(a, unit, ref units, ref firstBias, ref target, o);
            Store(b, unit, ref units, ref firstBias, ref target, o + TLanes.Count);
            Store(c, unit, ref units, ref firstBias, ref target, o + (2 * TLanes.Count));
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static void Store(TVector sum, TVector unit, ref float units, ref float bias, ref float target, nint at)
        {
            TVector scale = TLanes.Multiply(unit, TLanes.Load(ref units, at));
            TLanes.Store(TLanes.MultiplyAdd(TLanes.ToFloats(sum), scale, TLanes.Load(ref bias, at)), ref target, at);
        }
    }
}

/// <summary>A layer's input as 16-bit whole numbers, two in each word, and what one of them is worth.</summary>
internal readonly ref struct RoundedInput(ReadOnlySpan<float> words, float unit)
{
    public ReadOnlySpan<float> Words { get; } = words;

    public float Unit { get; } = unit;
}
