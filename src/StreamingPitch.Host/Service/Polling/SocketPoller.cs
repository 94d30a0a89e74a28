using System.Collections.Concurrent;
using System.Net.Sockets;
using StreamingPitch.Host.Service.Load;

namespace StreamingPitch.Host.Service.Polling;

/// <summary>
/// A thread that takes a crowd's messages in rounds, and tracks them itself for as long as it keeps up. Waking threads
/// for each message, with cold caches, would cost more than tracking it.
/// </summary>
internal sealed class SocketPoller
{
    // A few streams gain nothing by waiting for each other.
    private const int StreamsPerMs = 8;
    private const int LongestRoundMs = 8;

    private readonly Epoll _epoll = new();
    private readonly ConcurrentDictionary<int, PolledStream> _streams = [];
    private readonly TrackingThreads _threads;

    public SocketPoller(TrackingThreads threads)
    {
        _threads = threads;
        new Thread(Poll) { IsBackground = true, Name = "socket polling" }.UnsafeStart();
    }

    /// <summary>How long to let messages collect, once a round's work is done.</summary>
    public static int RestMs(int streamCount, double workedMs) =>
        (int)Math.Round(Math.Max(Math.Min(streamCount / StreamsPerMs, LongestRoundMs) - workedMs, 0));

    /// <summary>Takes a socket on which the runtime has never waited, or both would wake for it.</summary>
    public PolledStream Add(Socket socket)
    {
        int descriptor = (int)socket.Handle;
        PolledStream stream = _streams[descriptor] = new(socket, closing: () => _streams.TryRemove(descriptor, out _));
        try
        {
            _epoll.Add(descriptor);
            return stream;
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    private void Poll()
    {
        LoadMeter load = _threads.Load;
        while (true)
        {
            int count = _epoll.Wait();
            double startSeconds = load.NowSeconds;
            bool hasJoined = _threads.TryJoin();
            for (int index = 0; index < count; index++)
            {
                // An event of a closed socket may reach the next owner of its number, which then just reads in vain.
                (int descriptor, bool hasEnded) = _epoll[index];
                if (_streams.TryGetValue(descriptor, out PolledStream? stream))
                {
                    stream.Notify(hasEnded);
                }
            }

            load.AddReceiving(count, load.NowSeconds - startSeconds);
            if (hasJoined)
            {
                _threads.WorkAndLeave(untilSeconds: startSeconds + (LongestRoundMs / 1000.0));
            }

            if (RestMs(load.StreamCount, 1000 * (load.NowSeconds - startSeconds)) is > 0 and int restMs)
            {
                Thread.Sleep(restMs);
            }
        }
    }
}
