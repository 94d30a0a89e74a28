using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using NAudio.Codecs;
using StreamingPitch.Dsp;

namespace StreamingPitch.Audio;

/// <summary>Turns PCM bytes, cut anywhere, into interleaved floats: whole instants, of every channel.</summary>
internal sealed class PcmConverter(PcmFormat format)
{
    private const float Scale8 = 1f / (1 << 7);
    private const float Scale16 = 1f / (1 << 15);
    private const float Scale32 = 1f / (1L << 31);

    private readonly byte[] _partial = new byte[format.BytesPerInstant];

    /// <summary>The bytes that are held back until their instant is whole.</summary>
    public int PendingBytes { get; private set; }

    /// <summary>The most floats that this many bytes can complete.</summary>
    public int MaxOutputLength(int byteCount) => ((byteCount / _partial.Length) + 1) * format.Channels;

    /// <returns>The number of floats written.</returns>
    public int Convert(ReadOnlySpan<byte> bytes, Span<float> output)
    {
        int written = 0;
        if (PendingBytes > 0)
        {
            int taken = Math.Min(bytes.Length, _partial.Length - PendingBytes);
            bytes[..taken].CopyTo(_partial.AsSpan(PendingBytes));
            bytes = bytes[taken..];
            PendingBytes += taken;
            if (PendingBytes < _partial.Length)
            {
                return 0;
            }

            written = ConvertWhole(_partial, output);
        }

        PendingBytes = bytes.Length % _partial.Length;
        bytes[^PendingBytes..].CopyTo(_partial);
        return written + ConvertWhole(bytes[..^PendingBytes], output[written..]);
    }

    [MethodImpl(Simd.Kernel)]
    private static void ConvertS16(ReadOnlySpan<short> samples, Span<float> output)
    {
        ReadOnlySpan<Vector<short>> packed = MemoryMarshal.Cast<short, Vector<short>>(samples);
        Span<Vector<float>> wide = MemoryMarshal.Cast<float, Vector<float>>(output);
        for (int i = 0; i < packed.Length; i++)
        {
            Vector.Widen(packed[i], out Vector<int> low, out Vector<int> high);
            wide[2 * i] = Vector.ConvertToSingle(low) * Scale16;
            wide[(2 * i) + 1] = Vector.ConvertToSingle(high) * Scale16;
        }

        for (int n = packed.Length * Vector<short>.Count; n < samples.Length; n++)
        {
            output[n] = samples[n] * Scale16;
        }
    }

    private int ConvertWhole(ReadOnlySpan<byte> bytes, Span<float> output)
    {
        output = output[..(bytes.Length / format.BytesPerSample)];
        if (format is { Encoding: PcmEncoding.S16, IsBigEndian: false })
        {
            ConvertS16(MemoryMarshal.Cast<byte, short>(bytes), output);
        }
        else if (format is { Encoding: PcmEncoding.F32, IsBigEndian: false })
        {
            bytes.CopyTo(MemoryMarshal.AsBytes(output));
        }
        else
        {
            ConvertEach(bytes, output);
        }

        return output.Length;
    }

    [MethodImpl(Simd.Kernel)]
    private void ConvertEach(ReadOnlySpan<byte> bytes, Span<float> output)
    {
        (int width, PcmEncoding encoding, bool isBigEndian) =
            (format.BytesPerSample, format.Encoding, format.IsBigEndian);
        for (int n = 0; n < output.Length; n++)
        {
            ReadOnlySpan<byte> sample = bytes.Slice(n * width, width);
            long bits = 0;
            for (int i = 0; i < sample.Length; i++)
            {
                bits = (bits << 8) | sample[isBigEndian ? i : sample.Length - 1 - i];
            }

            output[n] = encoding switch
            {
                PcmEncoding.F32 => BitConverter.Int32BitsToSingle((int)bits),
                PcmEncoding.F64 => (float)BitConverter.Int64BitsToDouble(bits),
                PcmEncoding.U8 => (bits - 128) * Scale8,
                PcmEncoding.MuLaw => MuLawDecoder.MuLawToLinearSample((byte)bits) * Scale16,
                PcmEncoding.ALaw => ALawDecoder.ALawToLinearSample((byte)bits) * Scale16,
                _ => (int)(bits << (32 - (8 * width))) * Scale32,
            };
        }
    }
}
