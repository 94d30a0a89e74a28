using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using StreamingPitch.Dsp;

namespace StreamingPitch;

/// <summary>The level of the two hops around the instant that an estimator describes, without DC.</summary>
internal sealed class LevelMeter(int hopLength, int lookaheadSamples)
{
    private readonly SampleHistory _history = new(Math.Max(lookaheadSamples, hopLength) + 1 + hopLength);

    [MethodImpl(Simd.Kernel)]
    public float MeasureDb(ReadOnlySpan<float> hop)
    {
        _history.Append(hop);
        ReadOnlySpan<Vector<float>> window =
            MemoryMarshal.Cast<float, Vector<float>>(_history.Samples[..(2 * hopLength)]);
        int length = window.Length * Vector<float>.Count;

        Vector<float> sum = Vector<float>.Zero;
        foreach (Vector<float> values in window)
        {
            sum += values;
        }

        Vector<float> mean = new(Vector.Sum(sum) / length);
        Vector<float> energy = Vector<float>.Zero;
        foreach (Vector<float> values in window)
        {
            energy += (values - mean) * (values - mean);
        }

        return Math.Max(10 * MathF.Log10(Vector.Sum(energy) / length), PitchFrame.SilenceDb);
    }

    public void Reset() => _history.Reset();
}
