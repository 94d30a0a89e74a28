using System.Numerics;
using System.Runtime.CompilerServices;

namespace StreamingPitch.Dsp;

/// <summary>Elementary functions to about five digits, at a fraction of the cost of the exact ones.</summary>
internal static class FastMath
{
    public const float Ln2 = 0.69314718f;

    // Adding this rounds to a whole number, and leaves it in the lowest bits. Taking it away again gives that number.
    private const float Shifter = 3 << 22;

    /// <summary>ln x for positive normal x, within 1e-5.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Log(Vector<float> x)
    {
        // x = 2^exponent · m with m in [√½, √2), and ln m = 2·atanh((m − 1) / (m + 1)).
        Vector<int> exponent = (Vector.AsVectorInt32(x) - new Vector<int>(0x3F3504F3)) >> 23;
        Vector<float> m = Vector.AsVectorSingle(Vector.AsVectorInt32(x) - (exponent << 23));
        Vector<float> z = (m - Vector<float>.One) / (m + Vector<float>.One);
        Vector<float> fit = Simd.MultiplyAdd(z * z, new(0.6817738f), new(1.999887f));
        return Simd.MultiplyAdd(z, fit, Vector.ConvertToSingle(exponent) * Ln2);
    }

    /// <summary>
    /// Turns whole vectors into a multiple of their logs. A loop that does more holds too few of them in flight.
    /// </summary>
    [MethodImpl(Simd.Kernel | MethodImplOptions.NoInlining)]
    public static void Log(Span<float> values, float factor)
    {
        foreach (ref Vector<float> value in Simd.Vectors(values))
        {
            value = factor * Log(value);
        }
    }

    /// <summary>e^x within a relative 1e-5; x is held to ±30, so products of results stay normal and finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Exp(Vector<float> x)
    {
        x = Vector.ClampNative(x, new(-30), new(30));
        Vector<float> shifter = new(Shifter), shifted = Simd.MultiplyAdd(x, new(1 / Ln2), shifter);
        Vector<float> r = Simd.MultiplyAdd(shifted - shifter, new(-Ln2), x);
        Vector<float> series = Simd.MultiplyAdd(r, new(1f / 120), new(1f / 24));
        series = Simd.MultiplyAdd(series, r, new(1f / 6));
        series = Simd.MultiplyAdd(series, r, new(0.5f));
        series = Simd.MultiplyAdd(series, r, Vector<float>.One);
        series = Simd.MultiplyAdd(series, r, Vector<float>.One);
        return Vector.AsVectorSingle(Vector.AsVectorInt32(series) + (Vector.AsVectorInt32(shifted) << 23));
    }

    /// <summary>The whole number nearest to a product that lies within ±4 million.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<int> Round(Vector<float> values, Vector<float> factor) =>
        Vector.AsVectorInt32(Simd.MultiplyAdd(values, factor, new(Shifter)))
        - Vector.AsVectorInt32(new Vector<float>(Shifter));

    /// <summary>The sine and cosine of 2π·<paramref name="turns"/>, within 1e-5.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void SinCosOfTurns<TLanes, TVector>(TVector turns, out TVector sine, out TVector cosine)
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        TVector shifter = TLanes.Broadcast(Shifter), whole = TLanes.Subtract(TLanes.Add(turns, shifter), shifter);
        SinCosOfHalfTurn<TLanes, TVector>(TLanes.Subtract(turns, whole), out sine, out cosine);
    }

    /// <summary>The same from −½ to ½, by minimax polynomials.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void SinCosOfHalfTurn<TLanes, TVector>(TVector turns, out TVector sine, out TVector cosine)
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        TVector square = TLanes.Multiply(turns, turns);
        TVector sin = TLanes.MultiplyAdd(square, TLanes.Broadcast(32.781472f), TLanes.Broadcast(-74.478064f));
        sin = TLanes.MultiplyAdd(sin, square, TLanes.Broadcast(81.366832f));
        sin = TLanes.MultiplyAdd(sin, square, TLanes.Broadcast(-41.331216f));
        sine = TLanes.Multiply(TLanes.MultiplyAdd(sin, square, TLanes.Broadcast(6.2830559f)), turns);
        TVector cos = TLanes.MultiplyAdd(square, TLanes.Broadcast(-21.068493f), TLanes.Broadcast(58.789128f));
        cos = TLanes.MultiplyAdd(cos, square, TLanes.Broadcast(-85.27142f));
        cos = TLanes.MultiplyAdd(cos, square, TLanes.Broadcast(64.928656f));
        cos = TLanes.MultiplyAdd(cos, square, TLanes.Broadcast(-19.738982f));
        cosine = TLanes.MultiplyAdd(cos, square, TLanes.Broadcast(0.99999928f));
    }

    /// <summary>1 / (1 + e^−x).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Sigmoid(Vector<float> x) => Vector<float>.One / (Vector<float>.One + Exp(-x));

    /// <summary>The same of one value, exactly down to −30.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Sigmoid(float x) => 1 / (1 + MathF.Exp(-Math.Max(x, -30)));

    /// <summary>The largest of whole vectors of finite values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Max(ReadOnlySpan<Vector<float>> values)
    {
        // Two chains halve the wait.
        Vector<float> largest = values[0], other = values[^1];
        for (int i = 1; i < values.Length - 1; i += 2)
        {
            largest = Vector.MaxNative(largest, values[i]);
            other = Vector.MaxNative(other, values[i + 1]);
        }

        return Shuffles.Max(Vector.MaxNative(largest, other));
    }

    /// <summary>The first place of the largest of whole vectors of finite values.</summary>
    [MethodImpl(Simd.Kernel)]
    public static int IndexOfMax(ReadOnlySpan<Vector<float>> values)
    {
        // A search that stops where it finds would mostly be mispredicted, so the places are counted from the end.
        int count = values.Length * Vector<float>.Count;
        Vector<float> largest = new(Max(values));
        Vector<int> fromEnd = new Vector<int>(count) - Vector<int>.Indices, first = default;
        foreach (Vector<float> value in values)
        {
            first = Vector.Max(first, fromEnd & Vector.Equals(value, largest));
            fromEnd -= new Vector<int>(Vector<int>.Count);
        }

        return (count - (int)Shuffles.Max(Vector.ConvertToSingle(first))) % count;
    }

    /// <summary>Turns whole vectors of scores into probabilities, in place.</summary>
    [MethodImpl(Simd.Kernel)]
    public static void Softmax(Span<float> scores)
    {
        Span<Vector<float>> values = Simd.Vectors(scores);
        Vector<float> largest = new(Max(values));
        Vector<float> sum = Vector<float>.Zero;
        foreach (ref Vector<float> value in values)
        {
            value = Exp(value - largest);
            sum += value;
        }

        float scale = 1 / Vector.Sum(sum);
        foreach (ref Vector<float> value in values)
        {
            value *= scale;
        }
    }
}
