using System.Buffers;
using System.IO.Pipelines;
using System.Net.Sockets;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace StreamingPitch.Host.Service.Polling;

/// <summary>Lets the web server answer one request on a polled socket. A WebSocket then gets it directly.</summary>
internal sealed class PolledConnection : DefaultConnectionContext, IDuplexPipe
{
    public PolledConnection(Socket socket, SocketPoller poller)
    {
        (LocalEndPoint, RemoteEndPoint) = (socket.LocalEndPoint, socket.RemoteEndPoint);
        Stream = poller.Add(socket);
        Input = PipeReader.Create(Stream, new(bufferSize: 1024, minimumReadSize: 256, leaveOpen: true));
        Output = PipeWriter.Create(Stream, new(minimumBufferSize: 1024, leaveOpen: true));
        Transport = this;
        Features.Set(this);
    }

    public PolledStream Stream { get; }

    public PipeReader Input { get; }

    public PipeWriter Output { get; }

    /// <summary>Middleware, for before that of WebSockets.</summary>
    public static Task OfferUpgradeAsync(HttpContext context, RequestDelegate next)
    {
        if (context.Features.Get<PolledConnection>() is { } connection)
        {
            // Nothing reads ahead here, so a later request would not notice that its client has left.
            context.Response.Headers.Connection = "close";
            context.Features.Set<IHttpUpgradeFeature>(
                new Upgrade(context.Features.GetRequiredFeature<IHttpUpgradeFeature>(), connection));
        }

        return next(context);
    }

    public override void Abort(ConnectionAbortedException abortReason) => Stream.Dispose();

    public override ValueTask DisposeAsync()
    {
        Stream.Dispose();
        return base.DisposeAsync();
    }

    private sealed class Upgrade(IHttpUpgradeFeature server, PolledConnection connection) : IHttpUpgradeFeature
    {
        public bool IsUpgradableRequest => server.IsUpgradableRequest;

        public async Task<Stream> UpgradeAsync()
        {
            await server.UpgradeAsync();

            // A hasty client has sent audio before it had the answer.
            if (connection.Input.TryRead(out ReadResult early))
            {
                connection.Stream.Unread(early.Buffer.ToArray());
                connection.Input.AdvanceTo(early.Buffer.End);
            }

            return connection.Stream;
        }
    }
}
