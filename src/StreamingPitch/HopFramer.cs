using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using StreamingPitch.Dsp;

namespace StreamingPitch;

/// <summary>Receives a stream one hop at a time.</summary>
internal interface IHopSink
{
    /// <summary>
    /// The hop's newest sample lies one lookahead past frame <paramref name="frameIndex"/>, which starts negative.
    /// </summary>
    void OnHop(ReadOnlySpan<float> hop, long frameIndex);
}

/// <summary>Turns blocks of any length and content into 10 ms hops of finite samples at a method's own rate.</summary>
internal sealed class HopFramer
{
    public const int HopsPerSecond = 100;

    // Admits floats that were written on a 16-bit scale, and keeps every energy finite.
    private const float LargestSample = 32768;

    private readonly Resampler _resampler;
    private readonly IHopSink _sink;
    private readonly int _inputRateHz;
    private readonly int _lookaheadSamples;
    private readonly float[] _hop;
    private int _hopFill;
    private long _frameIndex;

    public HopFramer(int inputRateHz, int analysisRateHz, int lookaheadSamples, IHopSink sink)
    {
        _resampler = new Resampler(inputRateHz, analysisRateHz);
        _hop = new float[analysisRateHz / HopsPerSecond];
        _lookaheadSamples = lookaheadSamples;
        _sink = sink;
        Delay = Resampler.Delay + TimeSpan.FromTicks(TimeSpan.TicksPerSecond * lookaheadSamples / analysisRateHz);
        _inputRateHz = inputRateHz;
        Reset();
    }

    /// <summary>The resampler's delay and the lookahead together.</summary>
    public TimeSpan Delay { get; }

    /// <summary>The input that brings out all that lies up to a time back.</summary>
    public int SamplesToCover(TimeSpan time) => (int)Math.Ceiling(time.TotalSeconds * _inputRateHz) + 1;

    [MethodImpl(Simd.Kernel), SkipLocalsInit]
    public void Push(ReadOnlySpan<float> samples)
    {
        Span<float> block = stackalloc float[Resampler.MaxBlockLength];
        while (!samples.IsEmpty)
        {
            int length = Math.Min(samples.Length, block.Length);
            samples[..length].CopyTo(block);
            Sanitize(block[..Simd.Padded(length)]);
            Deliver(block[..length]);
            samples = samples[length..];
        }
    }

    [MethodImpl(Simd.Kernel), SkipLocalsInit]
    public void Push(ReadOnlySpan<short> samples)
    {
        Span<float> block = stackalloc float[Resampler.MaxBlockLength];
        while (!samples.IsEmpty)
        {
            int length = Math.Min(samples.Length, block.Length);
            ConvertToFloat(samples[..length], block);
            Deliver(block[..length]);
            samples = samples[length..];
        }
    }

    public void PushSilence(long sampleCount)
    {
        ReadOnlySpan<float> block = stackalloc float[Resampler.MaxBlockLength];
        for (; sampleCount > 0; sampleCount -= block.Length)
        {
            Deliver(block[..(int)Math.Min(sampleCount, block.Length)]);
        }
    }

    public void Reset()
    {
        _resampler.Reset();
        Array.Clear(_hop);

        // Leading silence lines the hops up so that each ends one lookahead past a frame.
        _hopFill = _hop.Length - 1 - (_lookaheadSamples % _hop.Length);
        _frameIndex = -(_lookaheadSamples / _hop.Length);
    }

    [MethodImpl(Simd.Kernel)]
    private static void Sanitize(Span<float> samples)
    {
        foreach (ref Vector<float> values in Simd.Vectors(samples))
        {
            Vector<float> finite = Vector.ConditionalSelect(Vector.IsFinite(values), values, Vector<float>.Zero);
            values = Simd.FlushTiny(Vector.ClampNative(finite, new(-LargestSample), new(LargestSample)));
        }
    }

    [MethodImpl(Simd.Kernel)]
    private static void ConvertToFloat(ReadOnlySpan<short> samples, Span<float> output)
    {
        const float Scale = 1f / 32768;
        ReadOnlySpan<Vector<short>> packed = MemoryMarshal.Cast<short, Vector<short>>(samples);
        Span<Vector<float>> wide = Simd.Vectors(output);
        for (int i = 0; i < packed.Length; i++)
        {
            Vector.Widen(packed[i], out Vector<int> low, out Vector<int> high);
            wide[2 * i] = Vector.ConvertToSingle(low) * Scale;
            wide[(2 * i) + 1] = Vector.ConvertToSingle(high) * Scale;
        }

        for (int n = packed.Length * Vector<short>.Count; n < samples.Length; n++)
        {
            output[n] = samples[n] * Scale;
        }
    }

    [MethodImpl(Simd.Kernel), SkipLocalsInit]
    private void Deliver(ReadOnlySpan<float> block)
    {
        Span<float> resampled = stackalloc float[_resampler.MaxOutputLength];
        ReadOnlySpan<float> rest = resampled[.._resampler.Process(block, resampled)];
        while (!rest.IsEmpty)
        {
            int length = Math.Min(rest.Length, _hop.Length - _hopFill);
            rest[..length].CopyTo(_hop.AsSpan(_hopFill));
            rest = rest[length..];
            _hopFill += length;
            if (_hopFill == _hop.Length)
            {
                _hopFill = 0;
                _sink.OnHop(_hop, _frameIndex++);
            }
        }
    }
}
