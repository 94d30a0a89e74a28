namespace StreamingPitch.Dsp;

/// <summary>Fills the tables that a tracker builds at its start.</summary>
internal static class Table
{
    /// <summary>
    /// The value at each index. Enumerable.Range with Select gives the same, but leaves a dozen methods to the JIT
    /// compiler for each type of value, also in the precompiled tool.
    /// </summary>
    public static T[] Of<T>(int length, Func<int, T> valueAt)
    {
        var values = new T[length];
        for (int i = 0; i < length; i++)
        {
            values[i] = valueAt(i);
        }

        return values;
    }
}
