using System.ComponentModel;
using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;
using StreamingPitch.Host.Service.Load;

namespace StreamingPitch.Host.Service.Polling;

/// <summary>
/// Accepts connections on Linux. One that starts by asking for a stream goes to a <see cref="SocketPoller"/>, and any
/// other to the web server's own transport, on which a stream works too, at a higher cost.
/// </summary>
internal sealed class SortingTransport(
    TrackingThreads threads, IOptions<SocketTransportOptions> options, ILogger<SocketTransportFactory> log)
    : IConnectionListenerFactory
{
    // Receiving is about an eighth of a stream's cost, and the fewer threads do it, the fuller are their rounds.
    private const int CoresPerPoller = 8;

    // TCP_DEFER_ACCEPT: the system holds a connection back until its first bytes are there, or for this many seconds.
    private const int DeferAccept = 9;
    private const int LongestDeferralSeconds = 1;

    private readonly SocketPoller[] _pollers =
        [.. Enumerable.Range(0, threads.Load.Cores).Chunk(CoresPerPoller).Select(_ => new SocketPoller(threads))];

    private uint _polledCount;

    private static ReadOnlySpan<byte> StreamRequest => "GET /v1/stream"u8;

    public ValueTask<IConnectionListener> BindAsync(EndPoint endpoint, CancellationToken cancellationToken = default)
    {
        SocketTransportOptions given = options.Value;
        Socket socket = given.CreateBoundListenSocket(endpoint);
        socket.SetRawSocketOption(
            (int)SocketOptionLevel.Tcp, DeferAccept, BitConverter.GetBytes(LongestDeferralSeconds));
        socket.Listen(given.Backlog);

        // These are all that the two kinds of options share; the web server does not show its own conversion.
        var usual = new SocketConnectionFactoryOptions
        {
            IOQueueCount = given.IOQueueCount,
            WaitForDataBeforeAllocatingBuffer = given.WaitForDataBeforeAllocatingBuffer,
            MaxReadBufferSize = given.MaxReadBufferSize,
            MaxWriteBufferSize = given.MaxWriteBufferSize,
            UnsafePreferInlineScheduling = given.UnsafePreferInlineScheduling,
        };
        return new(new Listener(socket, this, new SocketConnectionContextFactory(usual, log)));
    }

    private static bool AsksForStream(Socket socket)
    {
        Span<byte> start = stackalloc byte[StreamRequest.Length];
        return socket.Available >= start.Length
            && start[..socket.Receive(start, SocketFlags.Peek)].SequenceEqual(StreamRequest);
    }

    private SocketPoller NextPoller() => _pollers[Interlocked.Increment(ref _polledCount) % _pollers.Length];

    private sealed class Listener(Socket listening, SortingTransport transport, SocketConnectionContextFactory usual)
        : IConnectionListener
    {
        public EndPoint EndPoint { get; } = listening.LocalEndPoint!;

        public async ValueTask<ConnectionContext?> AcceptAsync(CancellationToken cancellationToken = default)
        {
            while (true)
            {
                Socket? socket = null;
                try
                {
                    socket = await listening.AcceptAsync(cancellationToken);
                    socket.NoDelay = true;
                    return AsksForStream(socket)
                        ? new PolledConnection(socket, transport.NextPoller())
                        : usual.Create(socket);
                }
                catch (ObjectDisposedException)
                {
                    return null;
                }
                catch (Win32Exception)
                {
                    // The client has left already, the system is out of room, or the port has just been closed.
                    socket?.Dispose();
                }
            }
        }

        public ValueTask UnbindAsync(CancellationToken cancellationToken = default)
        {
            listening.Dispose();
            return default;
        }

        public ValueTask DisposeAsync()
        {
            listening.Dispose();
            usual.Dispose();
            return default;
        }
    }
}
