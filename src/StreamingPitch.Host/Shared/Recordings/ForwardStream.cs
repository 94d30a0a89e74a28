namespace StreamingPitch.Host.Shared.Recordings;

/// <summary>The base of the streams that bring a recording in: they can only be read, and only once.</summary>
internal abstract class ForwardStream : UnseekableStream
{
    public sealed override bool CanWrite => false;

    public abstract override int Read(Span<byte> buffer);

    public sealed override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));
}
