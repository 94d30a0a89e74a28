using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using StreamingPitch.Host.Service.Live;
using StreamingPitch.Host.Service.Rtp;
using StreamingPitch.Host.Service.Streaming;
using StreamingPitch.Host.Service.Uploads;
using StreamingPitch.Host.Shared.Settings;

namespace StreamingPitch.Host.Service;

/// <summary>Every route of the service.</summary>
internal static class Routes
{
    public static void MapRoutes(this WebApplication app)
    {
        app.MapGet("/v1/stream", SocketEndpoint.HandleAsync)
            .WithSummary("A WebSocket: send binary audio and then {\"type\":\"end\"}; get frames as JSON text.")
            .WithMetadata([.. QueryParameter.Tracking, .. SocketInput.Parameters])
            .Produces(StatusCodes.Status101SwitchingProtocols).Refuses(400, 503);

        app.MapUpload("/v1/track", TrackEndpoint.HandleAsync, TrackEndpoint.Parameters, "file")
            .WithSummary("The pitch of a recording, a frame for every 10 ms, streamed as it is tracked.")
            .Produces<FrameSchema[]>(
                StatusCodes.Status200OK, "application/json", "text/csv", "application/x-ndjson", "text/plain");

        app.MapUpload("/v1/notes", IntonationEndpoints.NotesAsync, [], "file")
            .WithSummary("The notes of a recording or a contour, as 'spitch notes --format json' writes them.")
            .Produces<NoteSchema[]>();

        app.MapUpload("/v1/stats", IntonationEndpoints.StatsAsync, [IntonationEndpoints.Target], "file")
            .WithSummary("The statistics of a recording or a contour, as 'spitch stats --format json' writes them.")
            .Produces<StatisticsSchema>();

        app.MapUpload(
                "/v1/compare", IntonationEndpoints.CompareAsync, SongEndpoints.Parameters(PracticeSettings.OfCompare),
                "model", "take")
            .WithSummary("How closely a take follows a model, as 'spitch compare --format json' writes it.")
            .Produces<ComparisonSchema>();

        app.MapUpload(
                "/v1/melody", SongEndpoints.MelodyAsync, SongEndpoints.Parameters(PracticeSettings.OfMelody), "file")
            .WithSummary("The notes of a MIDI file or an UltraStar song, as 'spitch melody --format json' writes them.")
            .Produces<MelodySchema>();

        app.MapGet("/v1/exercise", SongEndpoints.Exercise)
            .WithSummary("A scale, an arpeggio or held notes in a singer's range, as a melody.")
            .WithMetadata(SongEndpoints.Parameters([PracticeSettings.Range, .. PracticeSettings.OfMelody]))
            .Produces<MelodySchema>().Refuses(400);

        app.MapUpload(
                "/v1/sing", SongEndpoints.SingAsync, SongEndpoints.Parameters(PracticeSettings.OfSing), "song", "take")
            .WithSummary("Each note's verdict for a take of a song, as 'spitch sing --format json' writes it.")
            .Produces<SungTakeSchema>();

        app.MapGet("/v1/live", LiveEndpoint.HandleAsync)
            .WithSummary("The pitch of the host's microphone, as server-sent events. Needs serve --mic.")
            .Produces<string>(StatusCodes.Status200OK, "text/event-stream").Refuses(404, 503);

        app.MapGet("/v1/rtp", CallEndpoint.HandleAsync)
            .WithSummary("The pitch of each speaker in a call, as server-sent events. Needs serve --rtp.")
            .Produces<string>(StatusCodes.Status200OK, "text/event-stream").Refuses(404, 503);

        app.MapGet("/v1/info", (ServiceSettings settings) => ServiceInfo.Of(settings))
            .WithSummary("The version, the methods and the limits.").Refuses();

        app.MapGet("/healthz", () => "ok\n").WithSummary("Succeeds while the process serves.");
        app.MapGet("/readyz", (Admission admission) => admission.Unreadiness is { } refused
                ? refused.ToProblem()
                : Results.Text("ready\n"))
            .WithSummary("Succeeds while a new stream would be admitted.")
            .Produces<string>(StatusCodes.Status200OK, "text/plain").ProducesProblem(503);

        app.MapPrometheusScrapingEndpoint("/metrics");
        app.MapOpenApi();
        app.MapPage();
    }

    private static RouteHandlerBuilder MapUpload(
        this WebApplication app, string path, Func<Upload, Task> handler, QueryParameter[] own, params string[] parts)
        => app.MapPost(
            path, (HttpContext http, ServiceSettings settings) => Upload.HandleAsync(http, settings, handler))
            .WithMetadata([.. QueryParameter.Tracking, .. own, new UploadParts(parts)])
            .Refuses(400, 408, 413, 422, 503);

    private static RouteHandlerBuilder Refuses(this RouteHandlerBuilder route, params int[] statuses)
    {
        foreach (int status in statuses.Concat([401, 403]).Order())
        {
            route.ProducesProblem(status);
        }

        return route;
    }
}
