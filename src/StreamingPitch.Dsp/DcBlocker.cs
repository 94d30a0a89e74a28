using System.Runtime.CompilerServices;

namespace StreamingPitch.Dsp;

/// <summary>First-order high-pass: y[n] = x[n] − x[n−1] + p·y[n−1].</summary>
internal sealed class DcBlocker(double cornerHz, int sampleRateHz)
{
    private readonly float _pole = (float)Math.Exp(-2 * Math.PI * cornerHz / sampleRateHz);
    private float _lastInput;
    private float _lastOutput;

    /// <summary>Filters a block; the output may be the input itself.</summary>
    [MethodImpl(Simd.Kernel)]
    public void Process(ReadOnlySpan<float> input, Span<float> output)
    {
        (float x, float y) = (_lastInput, _lastOutput);
        for (int n = 0; n < input.Length; n++)
        {
            y = Simd.MultiplyAdd(_pole, y, input[n] - x);
            x = input[n];
            output[n] = y;
        }

        (_lastInput, _lastOutput) = (x, Simd.FlushTiny(y));
    }

    public void Reset() => _lastInput = _lastOutput = 0;
}
