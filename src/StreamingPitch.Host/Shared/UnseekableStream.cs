using System.Runtime.CompilerServices;

namespace StreamingPitch.Host.Shared;

/// <summary>The base of streams that can be read once, have no length, and hold nothing back to flush.</summary>
internal abstract class UnseekableStream : Stream
{
    public sealed override bool CanRead => true;

    public sealed override bool CanSeek => false;

    public sealed override long Position { get => throw Unsupported(); set => throw Unsupported(); }

    public sealed override long Length => throw Unsupported();

    public sealed override void Flush()
    {
    }

    public sealed override Task FlushAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public sealed override void Write(byte[] buffer, int offset, int count) => throw Unsupported();

    public sealed override long Seek(long offset, SeekOrigin origin) => throw Unsupported();

    public sealed override void SetLength(long value) => throw Unsupported();

    protected NotSupportedException Unsupported([CallerMemberName] string member = "") =>
        new($"{GetType().Name} has no {member}.");
}
