using System.Buffers;
using System.IO.Pipelines;
using StreamingPitch.Audio;
using StreamingPitch.Host.Shared.Settings;
using StreamingPitch.Intonation;
using StreamingPitch.Pipeline;

namespace StreamingPitch.Host.Shared.Recordings;

/// <summary>
/// A model or a take: the frames of a recording, a contour file or a song, which are told apart by content.
/// </summary>
/// <param name="Frames">One for every 10 ms.</param>
/// <param name="Warning">One line if the recording was cut off or damaged.</param>
internal sealed record Contour(IReadOnlyList<PitchFrame> Frames, string? Warning)
{
    /// <summary>The song, if the frames are those of its lead.</summary>
    public Song? Song { get; private init; }

    /// <summary>Reads a stream, seekable or not, to its end and leaves it open. It blocks while it reads.</summary>
    /// <exception cref="AudioSourceException">It is not text, and holds no audio that can be read.</exception>
    /// <exception cref="InvalidDataException">It is text but no contour, or it is longer than allowed.</exception>
    public static Contour Load(
        Stream stream,
        TrackingSettings settings,
        double maxSeconds = ContourCsv.DefaultMaxSeconds,
        CancellationToken cancellation = default)
    {
        if (ReadUnlessRecording(ref stream, maxSeconds, cancellation) is { } contour)
        {
            return contour;
        }

        using var audio = AudioFile.Open(stream, settings.Channel, leaveOpen: true);
        return new Contour(Track(audio, settings.Options, maxSeconds, cancellation), audio.Warning);
    }

    /// <summary>
    /// Reads a contour or a song. For a recording it returns null, and leaves a stream with all of it.
    /// </summary>
    /// <exception cref="InvalidDataException">It is text but no contour, or it is longer than allowed.</exception>
    public static Contour? ReadUnlessRecording(ref Stream stream, double maxSeconds, CancellationToken cancellation)
    {
        byte[] head = Peek(ref stream, cancellation);
        if (!SongFile.Recognizes(head))
        {
            return ContourFile.Recognizes(head) ? new Contour(ContourFile.Read(stream, maxSeconds), null) : null;
        }

        Song song = SongFile.Read(stream);
        ContourFile.CheckLength(song.Tracks.Max(track => track.Notes[^1].EndSeconds), maxSeconds);
        return new Contour(song.Lead.ToFrames(), null) { Song = song };
    }

    /// <summary>All the frames of a recording.</summary>
    /// <exception cref="InvalidDataException">It is longer than allowed.</exception>
    public static List<PitchFrame> Track(
        IAudioSource audio, PitchOptions options, double maxSeconds, CancellationToken cancellation)
    {
        var tracker = new PitchTracker(audio.SampleRateHz, options);
        List<PitchFrame> frames = [];
        foreach (ReadOnlyMemory<PitchFrame> batch in audio.ReadThrough(tracker, cancellation))
        {
            frames.AddRange(batch.Span);
            ContourFile.CheckLength((double)tracker.PositionSamples / audio.SampleRateHz, maxSeconds);
        }

        return frames;
    }

    // Leaves a stream that still starts with the bytes returned.
    private static byte[] Peek(ref Stream stream, CancellationToken cancellation)
    {
        const int HeadBytes = ContourFile.HeadBytes;
        if (stream.CanSeek)
        {
            byte[] bytes = new byte[HeadBytes];
            int count = stream.ReadAtLeast(bytes, HeadBytes, throwOnEndOfStream: false);
            stream.Position -= count;
            return bytes[..count];
        }

        var reader = PipeReader.Create(stream, new StreamPipeReaderOptions(leaveOpen: true));
        ReadOnlySequence<byte> buffer =
            reader.ReadAtLeastAsync(HeadBytes, cancellation).AsTask().GetAwaiter().GetResult().Buffer;
        byte[] head = buffer.Slice(0, Math.Min(buffer.Length, HeadBytes)).ToArray();
        reader.AdvanceTo(buffer.Start);
        stream = reader.AsStream();
        return head;
    }
}
