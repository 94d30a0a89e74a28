using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Hosting;
using Serilog;
using Serilog.Core;
using StreamingPitch.Host.Service.Live;
using StreamingPitch.Host.Service.Load;
using StreamingPitch.Host.Service.Polling;
using StreamingPitch.Host.Service.Rtp;
using StreamingPitch.Host.Service.Uploads;
using StreamingPitch.Host.Shared;

namespace StreamingPitch.Host.Service;

/// <summary>Puts the service together, runs it, and winds it down.</summary>
internal static class PitchService
{
    // What a client can make the server hold of audio that the tracker has not reached.
    private const int ReadAheadBytes = 128 * 1024;

    private static readonly TimeSpan LastFramesTimeout = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan UploadsTimeout = TimeSpan.FromMinutes(10);

    public static async Task RunAsync(ServiceSettings settings, CancellationToken interruption)
    {
        // Ctrl-C comes from a person, who should not wait for a balancer or a long upload.
        (TimeSpan notice, TimeSpan forUploads) = (settings.Drain, UploadsTimeout);
        using var onCtrlC = PosixSignalRegistration.Create(
            PosixSignal.SIGINT, _ => (notice, forUploads) = (TimeSpan.Zero, TimeSpan.Zero));

        await using Logger log = Telemetry.CreateLogger(settings);
        using var call = new CallFeed(settings.Rtp, log);
        var prices = Prices.ByTrial();
        var load = new LoadMeter(
            Environment.ProcessorCount,
            () => (double)Stopwatch.GetTimestamp() / Stopwatch.Frequency,
            () => call.SpeakerCount == 0 ? 0 : Math.Min(call.SpeakerCount * prices.SpeakerCores, CallFeed.MostCores));
        using var admission = new Admission(settings, load, prices);
        var microphone = new MicrophoneFeed(settings, log);
        Task listening = microphone.Start(admission.Ending);
        await using WebApplication app = Build(settings, admission, load, microphone, call, log);
        try
        {
            await app.StartAsync(interruption);
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            string urls = string.Join(" and ", settings.Urls.Select(url => url.Authority));
            throw new IOException(
                $"Cannot listen on {urls}: {ListenFailure.Describe(error)}. Choose another address with --urls.",
                error);
        }

        foreach (string url in app.Urls)
        {
            Console.WriteLine($"StreamingPitch is listening on {url}");
        }

        if (call.Address is { } address)
        {
            Console.WriteLine($"StreamingPitch is taking RTP on {address}");
        }

        _ = Task.Run(prices.WarmUpAsync, CancellationToken.None);
        var calling = Task.Run(() => call.RunAsync(admission.Ending), CancellationToken.None);

        // A service whose RTP port has failed stops, and does not stay up deaf.
        await (call.Address is null ? Task.Delay(Timeout.Infinite, interruption) : calling.WaitAsync(interruption))
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ForceYielding);
        log.Information("Shutting down");
        await admission.DrainAsync(notice);
        await Task.WhenAll(listening, calling);
        await StopAsync(app, admission, () => forUploads);
    }

    // Stops listening at once, but an upload cannot resume elsewhere as a socket can, and so is waited for.
    private static async Task StopAsync(WebApplication app, Admission admission, Func<TimeSpan> forUploads)
    {
        using var patience = new CancellationTokenSource();
        Task stopping = app.StopAsync(patience.Token);
        var waited = Stopwatch.StartNew();
        while (admission.CountOpen(StreamKind.Upload) > 0 && waited.Elapsed < forUploads())
        {
            await Task.Delay(TimeSpan.FromSeconds(0.1));
        }

        patience.CancelAfter(LastFramesTimeout);
        await stopping;
    }

    private static WebApplication Build(
        ServiceSettings settings, Admission admission, LoadMeter load, MicrophoneFeed microphone, CallFeed call,
        ILogger log)
    {
        // The empty builder reads no appsettings.json or variable that could go round the checked settings.
        WebApplicationBuilder builder =
            WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().UseSockets(sockets =>
        {
            sockets.MaxReadBufferSize = ReadAheadBytes;

            // By default a message changes threads four times.
            sockets.UnsafePreferInlineScheduling = true;
        }).ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;

            // Uploads keep their own limits, to refuse in our words.
            kestrel.Limits.MaxRequestBodySize = null;
            kestrel.Limits.MinRequestBodyDataRate = null;
            kestrel.Limits.MinResponseDataRate = null;
            foreach (Uri url in settings.Urls)
            {
                kestrel.Listen(
                    IPAddress.TryParse(url.Host, out IPAddress? address) ? address : IPAddress.Loopback, url.Port);
            }
        });
        if (OperatingSystem.IsLinux())
        {
            builder.Services.Replace(ServiceDescriptor.Singleton<IConnectionListenerFactory, SortingTransport>());
        }

        builder.Services
            .AddSingleton(settings).AddSingleton(admission).AddSingleton(microphone).AddSingleton(call)
            .AddSingleton(log).AddSingleton<IHostLifetime, CommandLifetime>()
            .AddSingleton(load).AddSingleton<TrackingThreads>()
            .Configure<HostOptions>(host => host.ShutdownTimeout = Timeout.InfiniteTimeSpan)
            .AddSerilog(log).AddRouting().AddCors().AddProblemDetails().AddApiDescription();
        builder.AddTelemetry(admission, load);

        WebApplication app = builder.Build();
        var gatekeeper = new Gatekeeper(settings);
        app.Use(PolledConnection.OfferUpgradeAsync);
        app.UseExceptionHandler().UseStatusCodePages();
        app.UseCors(cors => cors.WithOrigins([.. settings.AllowedOrigins]).AllowAnyHeader().AllowAnyMethod()
            .WithExposedHeaders(Upload.WarningHeader, Upload.StreamHeader));
        app.Use((context, next) => GuardAsync(context, next, gatekeeper));
        app.UseWebSockets();
        app.MapRoutes();
        return app;
    }

    private static async Task GuardAsync(HttpContext context, RequestDelegate next, Gatekeeper gatekeeper)
    {
        // A request that came in pieces ends on the thread that polls the sockets, which must not block.
        await Task.CompletedTask.ConfigureAwait(
            Thread.CurrentThread.IsThreadPoolThread ? default : ConfigureAwaitOptions.ForceYielding);
        context.Response.Headers.XContentTypeOptions = "nosniff";
        try
        {
            gatekeeper.Check(context);
            await next(context);
        }
        catch (Exception error) when (RefusedException.From(error) is { } refused)
        {
            refused.Report(context);
            if (!context.Response.HasStarted)
            {
                await refused.WriteProblemAsync(context);
            }
            else
            {
                // A broken response is the only way left to say that it is not whole.
                context.Abort();
            }
        }
        catch (Exception error) when (StreamScope.IsDisconnection(error))
        {
            context.Abort();
        }
    }

    /// <summary>Leaves signals to the command; the default lifetime would stop listening before the drain.</summary>
    private sealed class CommandLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
