namespace StreamingPitch.Dsp;

/// <summary>The latest samples of a stream as one contiguous span, oldest first. It starts as silence.</summary>
internal sealed class SampleHistory(int length)
{
    // The span slides along, and is moved back only when it has reached the end.
    private readonly float[] _samples = new float[2 * length];
    private int _start;

    public ReadOnlySpan<float> Samples => _samples.AsSpan(_start, length);

    /// <summary>Appends a block that is no longer than the history.</summary>
    public void Append(ReadOnlySpan<float> block)
    {
        _start += block.Length;
        if (_start > length)
        {
            Simd.Copy(_samples.AsSpan(_start, length - block.Length), _samples);
            _start = 0;
        }

        block.CopyTo(_samples.AsSpan(_start + length - block.Length));
    }

    public void Reset() => Array.Clear(_samples);
}
