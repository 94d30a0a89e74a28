using System.Text;

namespace StreamingPitch.Audio.Files;

/// <summary>How a format's bytes are arranged, as far as that matters outside its decoder.</summary>
internal enum Layout
{
    Plain,

    /// <summary>More chunks may follow the audio.</summary>
    LittleEndianChunks,

    /// <inheritdoc cref="LittleEndianChunks"/>
    BigEndianChunks,

    /// <summary>Recordings may be chained, each with a codec of its own.</summary>
    OggPages,

    /// <summary>The index may lie behind the audio.</summary>
    Mp4Boxes,
}

/// <summary>A kind of recording.</summary>
/// <param name="Name">What to call it when ffmpeg is needed.</param>
/// <param name="Marks">The bytes that give it away, as Latin-1.</param>
/// <param name="Open">Our own decoder, which returns null for a variant that it leaves to ffmpeg.</param>
/// <param name="Layout">How its bytes are arranged.</param>
internal sealed record Format(
    string Name,
    (int Offset, string Text)[] Marks,
    Func<InputBuffer, IDecoder?>? Open = null,
    Layout Layout = Layout.Plain);

/// <summary>Tells a recording's format by its first bytes.</summary>
internal static class Formats
{
    // No more than a WAV header, so that a live pipe is not kept waiting.
    private const int SignatureBytes = 40;

    private static readonly Format Mp3 = new("MP3", [], input => new Mp3Decoder(input));

    // Ids and offsets are those of each format's specification. Without a decoder of ours, ffmpeg reads it.
    private static readonly Format[] Signed =
    [
        new("compressed or 64-bit WAV", [(0, "RIFF"), (8, "WAVE")], WavHeader.Open, Layout.LittleEndianChunks),
        new("compressed or 64-bit WAV", [(0, "RF64")], WavHeader.Open, Layout.LittleEndianChunks),
        new("compressed or 64-bit WAV", [(0, "BW64")], WavHeader.Open, Layout.LittleEndianChunks),
        new("compressed WAV", [(0, "RIFX")], WavHeader.OpenBigEndian, Layout.BigEndianChunks),
        new("compressed AIFF", [(0, "FORM"), (8, "AIF")], AiffHeader.Open, Layout.BigEndianChunks),
        new("FLAC", [(0, "fLaC")], input => new FlacDecoder(input)),
        new("Ogg Vorbis", [(0, "OggS"), (28, "\u0001vorbis"), (39, "\u0001")], OpenVorbis, Layout.OggPages),
        new("Ogg Vorbis", [(0, "OggS"), (28, "\u0001vorbis"), (39, "\u0002")], OpenVorbis, Layout.OggPages),

        // NVorbis garbles these: it ignores which channels a submap holds, and which of them are silent.
        new("Ogg Vorbis with more than two channels", [(0, "OggS"), (28, "\u0001vorbis")], Layout: Layout.OggPages),
        new("Ogg Opus", [(0, "OggS"), (28, "OpusHead")], Layout: Layout.OggPages),
        new("Ogg", [(0, "OggS")], Layout: Layout.OggPages),
        new("M4A or MP4", [(4, "ftyp")], Layout: Layout.Mp4Boxes),
        new("WebM or Matroska", [(0, "\u001AE\u00DF\u00A3")]),
        new("AMR", [(0, "#!AMR")]),
        new("AAC", [(0, "\u00FF\u00F1")]),
        new("AAC", [(0, "\u00FF\u00F9")]),
        new("CAF", [(0, "caff")]),
        new("WMA", [(0, "0&\u00B2u")]),
        new("Sun AU", [(0, ".snd")]),
        new("Wave64", [(0, "riff")]),
        new("NIST SPHERE", [(0, "NIST_1A")]),
        new("WavPack", [(0, "wvpk")]),
        new("AVI", [(0, "RIFF"), (8, "AVI ")]),
        new("FLV", [(0, "FLV\u0001")]),
        new("MPEG video", [(0, "\0\0\u0001\u00BA")]),
    ];

    /// <summary>The format of a file, in which MP3 may begin with the end of a torn frame.</summary>
    public static Format? FindFirst(InputBuffer input) =>
        FindSigned(input, leastMarkBytes: 1) ?? (Mp3FrameReader.StartsNearby(input) ? Mp3 : null);

    /// <summary>The format that starts just here, behind other audio, by more than chance would give.</summary>
    public static Format? FindAt(InputBuffer input) =>
        FindSigned(input, leastMarkBytes: 4) ?? (Mp3FrameReader.StartsHere(input) ? Mp3 : null);

    private static Format? FindSigned(InputBuffer input, int leastMarkBytes)
    {
        ReadOnlySpan<byte> ahead = input.Peek(SignatureBytes);
        string signature = Encoding.Latin1.GetString(ahead[..Math.Min(ahead.Length, SignatureBytes)]);
        return Array.Find(Signed, known => known.Marks[0].Text.Length >= leastMarkBytes
            && Array.TrueForAll(known.Marks, mark => mark.Offset < signature.Length
                && signature.AsSpan(mark.Offset).StartsWith(mark.Text, StringComparison.Ordinal)));
    }

    private static VorbisDecoder OpenVorbis(InputBuffer input) => new(input);
}
