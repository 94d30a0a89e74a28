using Microsoft.AspNetCore.Http;
using StreamingPitch.Host.Service.Load;
using StreamingPitch.Host.Service.Polling;
using StreamingPitch.Host.Shared.Settings;

namespace StreamingPitch.Host.Service.Streaming;

/// <summary><c>GET /v1/stream</c>: opens the WebSocket, admits or refuses it, and closes it after its stream.</summary>
internal static class SocketEndpoint
{
    public static async Task HandleAsync(
        HttpContext context, ServiceSettings settings, Admission admission, TrackingThreads threads)
    {
        if (!context.WebSockets.IsWebSocketRequest)
        {
            throw Refusal.BadRequest.Because("This route is a WebSocket. To send a file, POST it to /v1/track.");
        }

        await Task.Delay(admission.Handshakes.Reserve());

        // A balancer can retry this status elsewhere. The other refusals come after the handshake, because a
        // browser tells a page nothing about a handshake that failed.
        admission.ThrowIfDraining();
        using var client = new ClientSocket(await context.WebSockets.AcceptWebSocketAsync(),
            context.Features.Get<PolledConnection>()?.Stream, settings, admission.Ending);
        RefusedException? refused = admission.Overload;
        try
        {
            await (refused is null ? StreamScope.RunAsync(context, StreamKind.Socket, ServeAsync) : Task.CompletedTask);
        }
        catch (Exception error) when (RefusedException.From(error) is { } cause)
        {
            refused = cause;
        }

        refused?.Report(context);

        // The web server's work on a closed connection is not for the thread that polls.
        await client.CloseAsync(refused).ConfigureAwait(ConfigureAwaitOptions.ForceYielding);

        async Task ServeAsync(StreamScope scope)
        {
            var query = new Query(context);
            TrackingSettings tracking = query.ReadTracking();
            Booking booking = admission.Book(tracking.Options.Method, SocketInput.IsOpus(query));
            try
            {
                await new SocketStream(client, scope, query, tracking, threads, booking).RunAsync();
            }
            finally
            {
                admission.Release(booking);
            }
        }
    }
}
