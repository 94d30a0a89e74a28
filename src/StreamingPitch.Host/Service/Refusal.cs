using System.Net.WebSockets;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Serilog;
using StreamingPitch.Audio;
using StreamingPitch.Intonation;

namespace StreamingPitch.Host.Service;

/// <summary>A reason to turn a client down, with how each transport says it.</summary>
internal sealed record Refusal(
    string Code, int HttpStatus, WebSocketCloseStatus CloseStatus = WebSocketCloseStatus.PolicyViolation)
{
    private const WebSocketCloseStatus TryAgainLater = (WebSocketCloseStatus)1013;

    public static Refusal BadRequest { get; } = new("bad_request", 400);

    public static Refusal BadMessage { get; } = new("bad_message", 400, WebSocketCloseStatus.InvalidPayloadData);

    public static Refusal Unauthorized { get; } = new("unauthorized", 401);

    public static Refusal Foreign { get; } = new("foreign", 403);

    public static Refusal NoMicrophone { get; } = new("no_microphone", 404);

    public static Refusal NoRtp { get; } = new("no_rtp", 404);

    public static Refusal Idle { get; } = new("idle", 408);

    public static Refusal TooLarge { get; } = new("too_large", 413, WebSocketCloseStatus.MessageTooBig);

    public static Refusal BadInput { get; } = new("bad_input", 422);

    public static Refusal NoVoice { get; } = new("no_voice", 422);

    public static Refusal Busy { get; } = new("busy", 503, TryAgainLater);

    public static Refusal MicrophoneLost { get; } = new("microphone_lost", 503);

    public static Refusal ShuttingDown { get; } = new("shutting_down", 503, WebSocketCloseStatus.EndpointUnavailable);

    public RefusedException Because(string message) => new(this, message);
}

/// <summary>Ends a request or a stream. The message is one line for the client.</summary>
internal sealed class RefusedException(Refusal refusal, string message) : Exception(message)
{
    public Refusal Refusal => refusal;

    public static RefusedException ShuttingDown() => Refusal.ShuttingDown.Because("The service is shutting down.");

    public static RefusedException Idle(TimeSpan limit) =>
        Refusal.Idle.Because($"Nothing came for {limit.TotalSeconds} s.");

    public static RefusedException NotReading() => Refusal.Idle.Because("The client does not read its frames.");

    /// <summary>The refusal that a failure amounts to; null for a bug or a broken connection.</summary>
    public static RefusedException? From(Exception error) => error switch
    {
        RefusedException refused => refused,
        NoVoiceException => Refusal.NoVoice.Because(error.Message),
        PitchOptionsException or BadHttpRequestException => Refusal.BadRequest.Because(error.Message),
        AudioSourceException or InvalidDataException => Refusal.BadInput.Because(error.Message),
        _ => null,
    };

    /// <summary>Counts and logs it. Only the code is logged: the message may repeat what the client sent.</summary>
    public void Report(HttpContext context)
    {
        Telemetry.Refusals.Add(1, KeyValuePair.Create<string, object?>("code", refusal.Code));
        context.RequestServices.GetRequiredService<ILogger>().Information(
            "Refused {Client}: {Code}", context.Connection.RemoteIpAddress?.ToString(), refusal.Code);
    }

    public IResult ToProblem() =>
        Results.Problem(Message, statusCode: refusal.HttpStatus, extensions: [new("code", refusal.Code)]);

    public Task WriteProblemAsync(HttpContext context)
    {
        if (refusal == Refusal.Unauthorized)
        {
            context.Response.Headers.WWWAuthenticate = "Bearer";
        }
        else if (refusal.HttpStatus == StatusCodes.Status503ServiceUnavailable)
        {
            context.Response.Headers.RetryAfter = "1";
        }

        return ToProblem().ExecuteAsync(context);
    }
}
