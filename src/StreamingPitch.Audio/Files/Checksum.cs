using System.Runtime.CompilerServices;
using StreamingPitch.Dsp;

namespace StreamingPitch.Audio.Files;

/// <summary>A cyclic redundancy check as Ogg and FLAC use it: from zero, highest bit first, nothing inverted.</summary>
internal sealed class Checksum(int width, uint polynomial)
{
    // The remainder is kept at the top of the word, so that one loop serves every width.
    private readonly uint[] _table =
        [.. Enumerable.Range(0, 256).Select(value => DivideByte(value, polynomial << (32 - width)))];

    /// <summary>The checksum of these bytes, behind those that gave an earlier one.</summary>
    [MethodImpl(Simd.Kernel)]
    public uint Of(ReadOnlySpan<byte> bytes, uint earlier = 0)
    {
        uint remainder = earlier << (32 - width);
        foreach (byte next in bytes)
        {
            remainder = (remainder << 8) ^ _table[(remainder >> 24) ^ next];
        }

        return remainder >> (32 - width);
    }

    private static uint DivideByte(int value, uint divisor)
    {
        uint remainder = (uint)value << 24;
        for (int bit = 0; bit < 8; bit++)
        {
            remainder = (remainder << 1) ^ (remainder >> 31 == 1 ? divisor : 0);
        }

        return remainder;
    }
}
