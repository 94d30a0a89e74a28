using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using StreamingPitch.Dsp;

namespace StreamingPitch.Audio.Files;

/// <summary>
/// The bits of one FLAC frame. A frame does not tell its length, so they are looked at as they are needed, and stay in
/// the input for the search that follows if the frame is bad.
/// </summary>
internal ref struct FlacBits(InputBuffer input, int startByte, int limitBytes)
{
    // What is left of eight bytes, wherever in the first the position is.
    private const int WindowBits = 57;

    private ReadOnlySpan<byte> _bytes;
    private int _position = 8 * startByte;

    /// <summary>Whether the input or the limit was passed. Only ones are read then, which ends every code.</summary>
    public bool IsExhausted { get; private set; }

    /// <summary>The bytes that have been read, with a last one that was begun.</summary>
    public readonly int ByteCount => (_position + 7) / 8;

    /// <summary>Reads a number of 1 to 31 bits.</summary>
    public int ReadUnsigned(int count) => (int)(Take(count) >> (64 - count));

    /// <summary>Reads a number of 0 to 33 bits in two's complement.</summary>
    public long ReadSigned(int count) => count == 0 ? 0 : (long)Take(count) >> (64 - count);

    /// <summary>Counts the zeros before the next one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int ReadUnary()
    {
        int start = _position;
        int zeros;
        while ((zeros = BitOperations.LeadingZeroCount(Window())) >= WindowBits)
        {
            _position += WindowBits;
        }

        _position += zeros + 1;
        return _position - 1 - start;
    }

    /// <summary>Reads Rice codes: a quotient in unary, then so many low bits, with the sign folded in.</summary>
    [MethodImpl(Simd.Kernel)]
    public void ReadRice(Span<long> values, int lowBits)
    {
        foreach (ref long value in values)
        {
            ulong folded = (ulong)ReadUnary() << lowBits;
            folded |= Take(lowBits) >> 1 >> (63 - lowBits);
            value = (long)(folded >> 1) ^ -(long)(folded & 1);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong Take(int count)
    {
        ulong window = Window();
        _position += count;
        return window;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong Window() => (_position >> 3) + sizeof(ulong) <= _bytes.Length
        ? BinaryPrimitives.ReadUInt64BigEndian(_bytes[(_position >> 3)..]) << (_position & 7)
        : LookFurther();

    private ulong LookFurther()
    {
        int at = _position >> 3;
        _bytes = at < limitBytes ? input.Peek(at + sizeof(ulong)) : [];
        IsExhausted |= at >= _bytes.Length;
        Span<byte> padded = stackalloc byte[sizeof(ulong)];
        padded.Fill(0xFF);
        _bytes[Math.Min(at, _bytes.Length)..Math.Min(at + padded.Length, _bytes.Length)].CopyTo(padded);
        return BinaryPrimitives.ReadUInt64BigEndian(padded) << (_position & 7);
    }
}
