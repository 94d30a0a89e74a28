using System.Runtime.CompilerServices;
using StreamingPitch.Dsp;

namespace StreamingPitch.Audio.Files;

/// <summary>The samples of one FLAC frame (RFC 9639, 9.2): a prediction for each channel, and what it missed.</summary>
internal sealed class FlacFrame
{
    private const int ChecksumBytes = 2;
    private const int MaxOrder = 32;

    private static readonly Checksum Crc16 = new(width: 16, polynomial: 0x8005);

    // The weights of the samples before, oldest first.
    private static readonly long[][] FixedPredictors = [[], [1], [-1, 2], [1, -3, 3], [-1, 4, -6, 4]];

    // Channel after channel. The difference of two 32-bit channels has 33 bits.
    private long[] _samples = [];

    public FlacFrameHeader Header { get; private set; }

    /// <summary>Decodes the frame that stands here and passes it, if it is whole and its checksum is right.</summary>
    public bool TryRead(InputBuffer input, FlacFrameHeader header)
    {
        int total = header.Channels * header.SampleCount;
        _samples = _samples.Length < total ? new long[total] : _samples;
        Header = header;

        // An encoder stores samples plainly before it lets their codes grow to twice that size.
        var bits = new FlacBits(input, header.Bytes, limitBytes: (total * header.Bits / 4) + (16 * 1024));
        for (int channel = 0; channel < header.Channels; channel++)
        {
            bool isSide = header.Stereo != FlacStereo.Independent
                && channel == (header.Stereo == FlacStereo.SideRight ? 0 : 1);
            if (!ReadSubframe(ref bits, Channel(channel), header.Bits + (isSide ? 1 : 0)) || bits.IsExhausted)
            {
                return false;
            }
        }

        int length = bits.ByteCount + ChecksumBytes;
        ReadOnlySpan<byte> bytes = input.Peek(length);
        if (bytes.Length < length || Crc16.Of(bytes[..length]) != 0)
        {
            return false;
        }

        input.Advance(length);
        if (header.Stereo != FlacStereo.Independent)
        {
            RestoreStereo(Channel(0), Channel(1), header.Stereo);
        }

        return true;
    }

    /// <summary>Fills a span of whole instants, from this sample of each channel on.</summary>
    [MethodImpl(Simd.Kernel)]
    public void CopyTo(Span<float> interleaved, int firstSample)
    {
        (int channels, float scale) = (Header.Channels, 1f / (1L << (Header.Bits - 1)));
        for (int channel = 0; channel < channels; channel++)
        {
            ReadOnlySpan<long> samples = Channel(channel).Slice(firstSample, interleaved.Length / channels);
            for (int n = 0; n < samples.Length; n++)
            {
                interleaved[(n * channels) + channel] = samples[n] * scale;
            }
        }
    }

    [MethodImpl(Simd.Kernel)]
    private static bool ReadSubframe(ref FlacBits bits, Span<long> samples, int depth)
    {
        int kind = bits.ReadUnsigned(7);
        int wastedBits = bits.ReadUnsigned(1) == 0 ? 0 : bits.ReadUnary() + 1;
        depth -= wastedBits;

        // Each kind begins with plain samples: one for a constant, all of them, or those that start a predictor.
        int plainCount = kind switch
        {
            0 => 1,
            1 => samples.Length,
            >= 8 and <= 12 => kind - 8,
            >= 32 and < 64 => kind - 31,
            _ => -1,
        };
        if (depth < 1 || plainCount < 0 || plainCount > samples.Length)
        {
            return false;
        }

        foreach (ref long sample in samples[..plainCount])
        {
            sample = bits.ReadSigned(depth);
        }

        if (kind == 0)
        {
            samples.Fill(samples[0]);
        }
        else if (kind > 1 && !ReadPredicted(ref bits, samples, order: plainCount, isFixed: kind < 32))
        {
            return false;
        }

        for (int n = 0; wastedBits > 0 && n < samples.Length; n++)
        {
            samples[n] <<= wastedBits;
        }

        return true;
    }

    private static bool ReadPredicted(ref FlacBits bits, Span<long> samples, int order, bool isFixed)
    {
        Span<long> weights = (stackalloc long[MaxOrder])[..order];
        int shift = 0;
        if (isFixed)
        {
            FixedPredictors[order].CopyTo(weights);
        }
        else
        {
            int precision = bits.ReadUnsigned(4) + 1;
            shift = bits.ReadUnsigned(5);
            for (int i = order - 1; i >= 0; i--)
            {
                weights[i] = bits.ReadSigned(precision);
            }
        }

        if (!ReadResidual(ref bits, samples, order))
        {
            return false;
        }

        AddPrediction(samples, weights, shift);
        return true;
    }

    private static bool ReadResidual(ref FlacBits bits, Span<long> samples, int order)
    {
        int parameterBits = 4 + bits.ReadUnsigned(2);
        (int partLength, int over) = Math.DivRem(samples.Length, 1 << bits.ReadUnsigned(4));
        if (parameterBits > 5 || over != 0 || partLength < order)
        {
            return false;
        }

        for (int start = 0; start < samples.Length && !bits.IsExhausted; start += partLength)
        {
            Span<long> part = samples[Math.Max(start, order)..(start + partLength)];
            int parameter = bits.ReadUnsigned(parameterBits);
            if (parameter < (1 << parameterBits) - 1)
            {
                bits.ReadRice(part, parameter);
                continue;
            }

            int plainBits = bits.ReadUnsigned(5);
            foreach (ref long value in part)
            {
                value = bits.ReadSigned(plainBits);
            }
        }

        return true;
    }

    [MethodImpl(Simd.Kernel)]
    private static void AddPrediction(Span<long> samples, ReadOnlySpan<long> weights, int shift)
    {
        for (int n = weights.Length; n < samples.Length; n++)
        {
            ReadOnlySpan<long> before = samples.Slice(n - weights.Length, weights.Length);
            long sum = 0;
            for (int i = 0; i < before.Length; i++)
            {
                sum += weights[i] * before[i];
            }

            samples[n] += sum >> shift;
        }
    }

    [MethodImpl(Simd.Kernel)]
    private static void RestoreStereo(Span<long> first, Span<long> second, FlacStereo stereo)
    {
        for (int n = 0; n < first.Length; n++)
        {
            (long a, long b) = (first[n], second[n]);
            (first[n], second[n]) = stereo switch
            {
                FlacStereo.LeftSide => (a, a - b),
                FlacStereo.SideRight => (a + b, b),

                // The mean has lost its last bit, which is that of the difference.
                _ => (a + ((b + 1) >> 1), a - (b >> 1)),
            };
        }
    }

    private Span<long> Channel(int index) => _samples.AsSpan(index * Header.SampleCount, Header.SampleCount);
}
