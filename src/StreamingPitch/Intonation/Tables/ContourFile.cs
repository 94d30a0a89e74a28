namespace StreamingPitch.Intonation;

/// <summary>Reads a contour as <c>spitch track</c>, Praat or a spreadsheet saves it.</summary>
public static class ContourFile
{
    /// <summary>How many of a file's first bytes <see cref="Recognizes"/> needs, if it has as many.</summary>
    public const int HeadBytes = 512;

    private const int MostRemarkLines = 100;

    /// <summary>Whether a file that starts so is one for <see cref="Read"/>, and not a recording.</summary>
    public static bool Recognizes(ReadOnlySpan<byte> head) =>
        // The recordings of speech corpora (NIST SPHERE) start with a kilobyte of text.
        head.StartsWith(PitchTier.BinaryMark) || (TextLines.IsText(head) && !head.StartsWith("NIST_1A"u8));

    /// <summary>Reads a contour and returns a frame for every 10 ms from time 0.</summary>
    /// <remarks>
    /// The content tells the format: a table as <see cref="ContourCsv"/> reads it; JSON or JSON Lines of objects with
    /// <c>time</c> and <c>f0</c>; or a PitchTier as long or short text, spreadsheet or binary file.
    /// </remarks>
    /// <param name="stream">It is read to its end and left open. It need not be seekable.</param>
    /// <param name="maxSeconds">The latest time to accept, which bounds the memory.</param>
    /// <exception cref="InvalidDataException">It is no contour. The message names the place and the cause.</exception>
    public static IReadOnlyList<PitchFrame> Read(Stream stream, double maxSeconds = ContourCsv.DefaultMaxSeconds)
    {
        var points = new ContourPoints(maxSeconds);
        byte[] head = new byte[PitchTier.BinaryMark.Length];
        head = head[..stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];
        if (head.AsSpan().SequenceEqual(PitchTier.BinaryMark))
        {
            return PitchTier.ReadBinary(stream, points);
        }

        using IEnumerator<TextPiece> rest = TextLines.ReadPieces(head, stream).GetEnumerator();
        List<TextPiece> opening = [];
        while (opening.Count < MostRemarkLines && opening.All(IsRemark) && rest.MoveNext())
        {
            opening.Add(rest.Current);
        }

        // A table gets the remarks too, since its header may be one.
        string first = opening[^1].Text;
        IEnumerable<TextPiece> text = opening.Concat(Remaining(rest));
        IEnumerable<TextPiece> data = text.Where(piece => !IsRemark(piece));
        return PitchTier.StartsWith(first) ? PitchTier.ReadText(data.WholeLines(), points)
            : ContourJson.StartsWith(first) ? ContourJson.Read(data, points)
            : ContourTable.Read(text.WholeLines(), points);
    }

    /// <summary>Holds a recording or a song to the limit that <see cref="Read"/> has, in the same words.</summary>
    /// <exception cref="InvalidDataException">It is longer than the limit.</exception>
    public static void CheckLength(double seconds, double maxSeconds)
    {
        if (!(seconds <= maxSeconds))
        {
            throw new InvalidDataException(
                FormattableString.Invariant($"It is longer than the limit of {maxSeconds} seconds."));
        }
    }

    // An empty line, a comment, or the fence around a block that was pasted from Markdown.
    private static bool IsRemark(TextPiece piece) => piece is { StartsLine: true, EndsLine: true }
        && piece.Text.AsSpan().TrimStart() is [] or ['#', ..] or ['/', '/', ..] or ['`', '`', '`', ..];

    private static IEnumerable<TextPiece> Remaining(IEnumerator<TextPiece> pieces)
    {
        while (pieces.MoveNext())
        {
            yield return pieces.Current;
        }
    }
}
