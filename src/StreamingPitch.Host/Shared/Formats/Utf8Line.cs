using System.Buffers;
#if !PRECOMPILED
using System.Runtime.CompilerServices;
#endif

namespace StreamingPitch.Host.Shared.Formats;

/// <summary>
/// Builds one short line straight in a writer's buffer. Its fixed-point numbers are the same in every locale, and
/// cost a small part of what general formatting does, which would rival the tracker.
/// </summary>
internal ref struct Utf8Line(IBufferWriter<byte> output)
{
    private const int MaxBytes = 256;

    private readonly Span<byte> _bytes = output.GetSpan(MaxBytes);
    private int _length;

    private static ReadOnlySpan<double> PowersOfTen => [1, 10, 100, 1000];

    public void Add(ReadOnlySpan<byte> text)
    {
        text.CopyTo(_bytes[_length..]);
        _length += text.Length;
    }

    public void AddAscii(string text)
    {
        foreach (char letter in text)
        {
            _bytes[_length++] = (byte)letter;
        }
    }

    /// <summary>Adds a finite number with one to three decimals.</summary>
#if !PRECOMPILED
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
#endif
    public void Add(double value, int decimals)
    {
        ulong digits = (ulong)Math.Round(Math.Abs(value) * PowersOfTen[decimals]);
        if (value < 0 && digits > 0)
        {
            _bytes[_length++] = (byte)'-';
        }

        int first = _length;
        for (int place = 0; place <= decimals || digits > 0; place++)
        {
            if (place == decimals)
            {
                _bytes[_length++] = (byte)'.';
            }

            (digits, ulong digit) = Math.DivRem(digits, 10);
            _bytes[_length++] = (byte)('0' + digit);
        }

        _bytes[first.._length].Reverse();
    }

    public readonly void End() => output.Advance(_length);
}
