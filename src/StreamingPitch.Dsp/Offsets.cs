namespace StreamingPitch.Dsp;

/// <summary>Where each input of a kernel lies after a place, with the bounds worked out once.</summary>
internal sealed class Offsets
{
    private readonly int[] _values;

    public Offsets(int[] values)
    {
        _values = values;
        foreach (int value in values)
        {
            ArgumentOutOfRangeException.ThrowIfNegative(value, nameof(values));
            Reach = Math.Max(Reach, value + 1);
        }
    }

    public ReadOnlySpan<int> Values => _values;

    public int Reach { get; }
}
