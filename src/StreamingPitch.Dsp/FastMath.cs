using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace StreamingPitch.Dsp;

/// <summary>Elementary functions to about five digits, at a fraction of the cost of the exact ones.</summary>
internal static class FastMath
{
    private const float Ln2 = 0.69314718f;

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
        Vector<float> z2 = z * z;
        return (Vector.ConvertToSingle(exponent) * Ln2)
            + (z * (new Vector<float>(2) + (z2 * (new Vector<float>(2f / 3) + (z2 * 0.4f)))));
    }

    /// <summary>e^x within a relative 1e-5; x is held to ±30, so products of results stay normal and finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Exp(Vector<float> x)
    {
        x = Vector.ClampNative(x, new(-30), new(30));
        Vector<float> shifter = new(Shifter), shifted = (x * (1 / Ln2)) + shifter;
        Vector<float> r = x - ((shifted - shifter) * Ln2);
        Vector<float> series = Simd.MultiplyAdd(r, new(1f / 120), new(1f / 24));
        series = Simd.MultiplyAdd(series, r, new(1f / 6));
        series = Simd.MultiplyAdd(series, r, new(0.5f));
        series = Simd.MultiplyAdd(series, r, Vector<float>.One);
        series = Simd.MultiplyAdd(series, r, Vector<float>.One);
        return Vector.AsVectorSingle(Vector.AsVectorInt32(series) + (Vector.AsVectorInt32(shifted) << 23));
    }

    /// <summary>The sine and cosine of 2π·<paramref name="turns"/>, within 1e-5.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void SinCosOfTurns<TLanes, TVector>(TVector turns, out TVector sine, out TVector cosine)
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        TVector shifter = TLanes.Broadcast(Shifter), whole = TLanes.Subtract(TLanes.Add(turns, shifter), shifter);

        // Series for the half angle, which lies within ±π/2, then the double-angle formulas.
        TVector x = TLanes.Multiply(TLanes.Subtract(turns, whole), TLanes.Broadcast(MathF.PI));
        TVector x2 = TLanes.Multiply(x, x);
        TVector sin = TLanes.MultiplyAdd(x2, TLanes.Broadcast(1f / 362880), TLanes.Broadcast(-1f / 5040));
        sin = TLanes.MultiplyAdd(sin, x2, TLanes.Broadcast(1f / 120));
        sin = TLanes.MultiplyAdd(sin, x2, TLanes.Broadcast(-1f / 6));
        sin = TLanes.Multiply(TLanes.MultiplyAdd(sin, x2, TLanes.Broadcast(1)), x);
        TVector cos = TLanes.MultiplyAdd(x2, TLanes.Broadcast(-1f / 3628800), TLanes.Broadcast(1f / 40320));
        cos = TLanes.MultiplyAdd(cos, x2, TLanes.Broadcast(-1f / 720));
        cos = TLanes.MultiplyAdd(cos, x2, TLanes.Broadcast(1f / 24));
        cos = TLanes.MultiplyAdd(cos, x2, TLanes.Broadcast(-0.5f));
        cos = TLanes.MultiplyAdd(cos, x2, TLanes.Broadcast(1));
        sine = TLanes.Multiply(TLanes.Add(sin, sin), cos);
        cosine = TLanes.Subtract(TLanes.Multiply(cos, cos), TLanes.Multiply(sin, sin));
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
        Vector<float> largest = values[0];
        foreach (Vector<float> value in values)
        {
            largest = Vector.MaxNative(largest, value);
        }

        float result = largest[0];
        for (int lane = 1; lane < Vector<float>.Count; lane++)
        {
            result = Simd.Max(result, largest[lane]);
        }

        return result;
    }

    /// <summary>The first place of the largest of whole vectors of finite values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int IndexOfMax(ReadOnlySpan<Vector<float>> values)
    {
        float largest = Max(values);
        for (int i = 0; i < values.Length; i++)
        {
            // Vector.IndexOf asks for AVX-512, which would void its caller's precompiled code.
            if (Vector.EqualsAny(values[i], new(largest)))
            {
                ReadOnlySpan<float> lanes = MemoryMarshal.Cast<Vector<float>, float>(values.Slice(i, 1));
                int lane = 0;
                while (lanes[lane] != largest)
                {
                    lane++;
                }

                return (i * Vector<float>.Count) + lane;
            }
        }

        return 0;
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
