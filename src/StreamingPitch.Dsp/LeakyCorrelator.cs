using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace StreamingPitch.Dsp;

/// <summary>
/// Normalised autocorrelation under a window that fades into the past, summed over channels:
/// r[k] = Σ λ^age·x[n]·x[n−k] / √(e[0]·e[k]), where e[k] is the energy under the same window k samples ago.
/// Only the new block is multiplied, so the cost does not depend on the window's length.
/// </summary>
internal sealed class LeakyCorrelator
{
    // Vectors of lags that one pass keeps in registers.
    private const int Chains = 5;

    private readonly int _blockLength;
    private readonly int _lagCount;
    private readonly int _stride;
    private readonly float _leak;
    private readonly float _blockLeak;
    private readonly float[] _fade;
    private readonly float[] _history;
    private readonly float[] _energies;
    private readonly float[] _sums;
    private readonly float[] _result;

    public LeakyCorrelator(int channels, int blockLength, int maxLag, double timeConstantSamples)
    {
        _blockLength = blockLength;
        _lagCount = Chains * Simd.Padded((maxLag + Chains) / Chains);
        _stride = _lagCount - 1 + blockLength;
        _leak = (float)Math.Exp(-1 / timeConstantSamples);
        _blockLeak = MathF.Pow(_leak, blockLength);
        _fade = Table.Of(blockLength, n => MathF.Pow(_leak, blockLength - 1 - n));
        _history = new float[channels * _stride];
        _energies = new float[_stride];
        (_sums, _result) = (new float[_lagCount], new float[_lagCount]);
    }

    /// <summary>The result runs from this lag down to lag 0.</summary>
    public int LongestLag => _lagCount - 1;

    /// <summary>Takes a block, where sample n of channel c is at n·<paramref name="step"/> + c.</summary>
    public ReadOnlySpan<float> Process(ReadOnlySpan<float> samples, int step) =>
        _lagCount % (Chains * Lanes512.Count) == 0 && Lanes512.IsWorthUsing()
            ? Process<Lanes512, Vector512<float>>(samples, step)
        : Lanes256.IsSupported ? Process<Lanes256, Vector256<float>>(samples, step)
        : Process<Lanes128, Vector128<float>>(samples, step);

    [MethodImpl(Simd.Kernel), SkipLocalsInit]
    public ReadOnlySpan<float> Process<TLanes, TVector>(ReadOnlySpan<float> samples, int step)
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        Span<float> faded = stackalloc float[_history.Length / _stride * _blockLength];
        Append(samples, step, faded);
        Correlate<TLanes, TVector>(faded);
        Span<Vector<float>> sums = Simd.Vectors(_sums), result = Simd.Vectors(_result);
        Span<Vector<float>> energies = Simd.Vectors(_energies.AsSpan(_blockLength - 1));
        float scale = 1 / MathF.Sqrt(_energies[^1]);
        for (int i = 0; i < result.Length; i++)
        {
            Vector<float> sum = (sums[i] * _blockLeak) + result[i];
            sums[i] = Vector.ConditionalSelect(
                Vector.GreaterThan(Vector.Abs(sum), new Vector<float>(1e-30f)), sum, Vector<float>.Zero);
            result[i] = sums[i] * scale / Vector.SquareRoot(energies[i] + new Vector<float>(1e-30f));
        }

        return _result;
    }

    public void Prefetch() => Simd.Prefetch(_history);

    public void Reset()
    {
        Array.Clear(_history);
        Array.Clear(_energies);
        Array.Clear(_sums);
    }

    [MethodImpl(Simd.Kernel)]
    private void Append(ReadOnlySpan<float> samples, int step, Span<float> fadedChannels)
    {
        // One move shifts every channel; what spills over from the next channel is overwritten below.
        _history.AsSpan(_blockLength).CopyTo(_history);
        Span<float> power = stackalloc float[_blockLength];
        ReadOnlySpan<float> fade = _fade.AsSpan(0, power.Length);
        for (int channel = 0; channel * _stride < _history.Length; channel++)
        {
            Span<float> newest = _history.AsSpan((channel * _stride) + LongestLag, power.Length);
            Span<float> faded = fadedChannels.Slice(channel * _blockLength, power.Length);
            for (int n = 0; n < power.Length; n++)
            {
                float sample = samples[(n * step) + channel];
                newest[n] = sample;
                faded[n] = sample * fade[n];
                power[n] += sample * sample;
            }
        }

        float energy = _energies[^1];
        _energies.AsSpan(_blockLength).CopyTo(_energies);
        Span<float> energies = _energies.AsSpan(LongestLag, power.Length);
        for (int n = 0; n < power.Length; n++)
        {
            energies[n] = energy = Simd.MultiplyAdd(energy, _leak, power[n] + 1e-30f);
        }
    }

    /// <summary>Leaves the new block's share of each lag in the result.</summary>
    [MethodImpl(Simd.Kernel)]
    private void Correlate<TLanes, TVector>(Span<float> fadedChannels)
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        int lanes = TLanes.Count;
        for (int firstLag = 0; firstLag < _lagCount; firstLag += Chains * lanes)
        {
            // Every bound is checked before the sums begin: precompiled code would keep them in memory around a check.
            _ = _history.AsSpan(_history.Length - _stride + firstLag, _blockLength - 1 + (Chains * lanes));
            ref float sums = ref MemoryMarshal.GetReference(_result.AsSpan(firstLag, Chains * lanes));
            ref float history = ref _history[firstLag], faded = ref fadedChannels[0];
            TVector s0 = default, s1 = default, s2 = default, s3 = default, s4 = default;
            for (int start = 0; start < _history.Length; start += _stride)
            {
                ref float past = ref Unsafe.Add(ref history, start);
                for (int left = _blockLength; left > 0; left--)
                {
                    TVector now = TLanes.Broadcast(faded);
                    s0 = TLanes.MultiplyAdd(now, TLanes.Load(ref past, 0), s0);
                    s1 = TLanes.MultiplyAdd(now, TLanes.Load(ref past, lanes), s1);
                    s2 = TLanes.MultiplyAdd(now, TLanes.Load(ref past, 2 * lanes), s2);
                    s3 = TLanes.MultiplyAdd(now, TLanes.Load(ref past, 3 * lanes), s3);
                    s4 = TLanes.MultiplyAdd(now, TLanes.Load(ref past, 4 * lanes), s4);
                    past = ref Unsafe.Add(ref past, 1);
                    faded = ref Unsafe.Add(ref faded, 1);
                }
            }

            TLanes.Store(s0, ref sums, 0);
            TLanes.Store(s1, ref sums, lanes);
            TLanes.Store(s2, ref sums, 2 * lanes);
            TLanes.Store(s3, ref sums, 3 * lanes);
            TLanes.Store(s4, ref sums, 4 * lanes);
        }
    }
}
