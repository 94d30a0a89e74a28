using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace StreamingPitch.Dsp;

/// <summary>
/// Normalised autocorrelation under a window that fades into the past, summed over channels:
/// r[k] = Σ λ^age·x[n]·x[n−k] / √(e[0]·e[k]), where e[k] is the energy under the same window k samples ago.
/// Only the new block is multiplied, so the cost does not depend on the window's length.
/// </summary>
internal sealed class LeakyCorrelator
{
    // Lags that one pass keeps in registers.
    private const int Chains = 8;

    private readonly int _stride;
    private readonly int _lagCount;
    private readonly float _leak;
    private readonly float _blockLeak;
    private readonly float[] _fade;
    private readonly AlignedFloats _history;
    private readonly float[] _energies;
    private readonly float[] _sums;

    public LeakyCorrelator(int channels, int blockLength, int maxLag, double timeConstantSamples)
    {
        _stride = Simd.Padded(channels);
        _lagCount = Simd.Padded((maxLag + Chains) / Chains * Chains);
        _leak = (float)Math.Exp(-1 / timeConstantSamples);
        _blockLeak = MathF.Pow(_leak, blockLength);
        _fade = Table.Of(blockLength, n => MathF.Pow(_leak, blockLength - 1 - n));
        _history = new((LongestLag + blockLength) * _stride);
        _energies = new float[LongestLag + blockLength];
        _sums = new float[_lagCount];
    }

    /// <summary>The result runs from this lag down to lag 0.</summary>
    public int LongestLag => _lagCount - 1;

    /// <summary>Takes a block, in which each sample's channels are followed by zeros up to a whole vector.</summary>
    [MethodImpl(Simd.Kernel), SkipLocalsInit]
    public void Process(Span<float> block, Span<float> correlation)
    {
        Span<float> faded = Scratch.Align(stackalloc float[(_fade.Length * _stride) + Scratch.Slack]);
        Append(Simd.Vectors(block), Simd.Vectors(faded));
        Correlate(Simd.Vectors(faded), correlation);
        Span<Vector<float>> sums = Simd.Vectors(_sums), result = Simd.Vectors(correlation)[..sums.Length];
        Span<Vector<float>> energies = Simd.Vectors(_energies.AsSpan(_fade.Length - 1));
        float scale = 1 / MathF.Sqrt(_energies[^1]);
        for (int i = 0; i < result.Length; i++)
        {
            Vector<float> sum = (sums[i] * _blockLeak) + result[i];
            sums[i] = Vector.ConditionalSelect(
                Vector.GreaterThan(Vector.Abs(sum), new Vector<float>(1e-30f)), sum, Vector<float>.Zero);
            result[i] = sums[i] * scale / Vector.SquareRoot(energies[i] + new Vector<float>(1e-30f));
        }
    }

    public void Prefetch() => Simd.Prefetch(_history);

    public void Reset()
    {
        _history.Span.Clear();
        Array.Clear(_energies);
        Array.Clear(_sums);
    }

    [MethodImpl(Simd.Kernel)]
    private void Append(Span<Vector<float>> block, Span<Vector<float>> faded)
    {
        (float energy, int width) = (_energies[^1], _stride / Vector<float>.Count);
        Simd.Copy(_history.AsSpan(_fade.Length * _stride), _history);
        Simd.Copy(_energies.AsSpan(_fade.Length), _energies);
        Span<Vector<float>> newest = Simd.Vectors(_history.AsSpan(LongestLag * _stride));
        Span<float> energies = _energies.AsSpan(LongestLag);
        for (int n = 0, i = 0; n < energies.Length; n++)
        {
            Vector<float> power = default;
            for (int end = i + width; i < end; i++)
            {
                Vector<float> samples = newest[i] = block[i];
                faded[i] = samples * _fade[n];
                power = Simd.MultiplyAdd(samples, samples, power);
            }

            energies[n] = energy = Simd.MultiplyAdd(energy, _leak, Shuffles.Sum(power) + 1e-30f);
        }
    }

    /// <summary>The new block's share of each lag: its dot product with a stretch of the history.</summary>
    [MethodImpl(Simd.Kernel)]
    private void Correlate(Span<Vector<float>> faded, Span<float> shares)
    {
        // These check every bound before the sums begin: precompiled code would keep them in memory around a check.
        ref float target = ref shares[.._lagCount][0], history = ref _history.Span[0];
        nuint step = (nuint)_stride;
        for (nuint lag = 0; lag < (nuint)_lagCount; lag += Chains)
        {
            ref float near = ref Unsafe.Add(ref history, lag * step), far = ref Unsafe.Add(ref near, 4 * step);
            Vector<float> s0 = default, s1 = default, s2 = default, s3 = default;
            Vector<float> s4 = default, s5 = default, s6 = default, s7 = default;
            foreach (Vector<float> now in faded)
            {
                s0 = Simd.MultiplyAdd(now, Vector.LoadUnsafe(ref near), s0);
                s1 = Simd.MultiplyAdd(now, Vector.LoadUnsafe(ref near, step), s1);
                s2 = Simd.MultiplyAdd(now, Vector.LoadUnsafe(ref near, 2 * step), s2);
                s3 = Simd.MultiplyAdd(now, Vector.LoadUnsafe(ref near, 3 * step), s3);
                s4 = Simd.MultiplyAdd(now, Vector.LoadUnsafe(ref far), s4);
                s5 = Simd.MultiplyAdd(now, Vector.LoadUnsafe(ref far, step), s5);
                s6 = Simd.MultiplyAdd(now, Vector.LoadUnsafe(ref far, 2 * step), s6);
                s7 = Simd.MultiplyAdd(now, Vector.LoadUnsafe(ref far, 3 * step), s7);
                near = ref Unsafe.Add(ref near, Vector<float>.Count);
                far = ref Unsafe.Add(ref far, Vector<float>.Count);
            }

            Shuffles.SumEach(s0, s1, s2, s3).StoreUnsafe(ref target, lag);
            Shuffles.SumEach(s4, s5, s6, s7).StoreUnsafe(ref target, lag + 4);
        }
    }
}
