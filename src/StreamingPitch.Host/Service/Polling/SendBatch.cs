namespace StreamingPitch.Host.Service.Polling;

/// <summary>
/// Collects what a thread writes to polled sockets, and sends it together. In a virtual machine, a system call for each
/// answer would make a stream a twelfth dearer.
/// </summary>
internal sealed class SendBatch
{
    // Sending a batch takes two system calls.
    private const int FewestWrites = 3;

    [ThreadStatic]
    private static SendBatch? _open;

    private readonly BulkWrite? _writes = BulkWrite.TryCreate();
    private readonly List<PolledSender> _senders = new(BulkWrite.MostWrites);

    /// <returns>False if this thread has no batch open, or it is full.</returns>
    public static bool TryAdd(PolledSender sender, int socket, ReadOnlySpan<byte> bytes)
    {
        if (_open?._writes?.TryAdd(socket, bytes) != true)
        {
            return false;
        }

        _open._senders.Add(sender);
        return true;
    }

    /// <summary>Takes this thread's writes until <see cref="Send"/>, if so many are worth it.</summary>
    public void Open(int expectedWrites) => _open = expectedWrites >= FewestWrites ? this : null;

    public void Send()
    {
        _open = null;
        if (_writes is null || _senders.Count == 0)
        {
            return;
        }

        _writes.Submit();
        for (int i = 0; i < _senders.Count; i++)
        {
            _senders[i].LeaveBatch(_writes.Unsent(i));
        }

        _senders.Clear();
        _writes.Clear();
    }
}
