using System.Net.Sockets;
using System.Net.WebSockets;
using System.Text;
using StreamingPitch.Host.Service.Polling;

namespace StreamingPitch.Host.Tests.Service;

/// <summary>A stream's bytes may arrive in any lumps, and on a connection that has been used before.</summary>
[Collection(Server.Shared)]
public sealed class PollingTests(Server server) : IDisposable
{
    private const string FrameAtHalfASecond = "\"time\":0.50,";

    private static readonly byte[] Second = Signals.Tone(200, 1).ToPcm16Bytes();

    private static readonly byte[] Handshake = Encoding.ASCII.GetBytes(
        "GET /v1/stream?rate=16000 HTTP/1.1\r\nHost: localhost\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n"
        + "Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n");

    private readonly Socket _socket = new(SocketType.Stream, ProtocolType.Tcp)
    {
        NoDelay = true,
        ReceiveTimeout = (int)ChildProcess.Patience.TotalMilliseconds,
    };

    [Theory]
    [InlineData(1, 0, 0)]
    [InlineData(7, 0, 0)]
    [InlineData(24, 0.2, 3)]
    [InlineData(100, 2.2, 6)]
    [InlineData(500, 0, 8)]
    [InlineData(500, 10, 0)]
    public void A_crowd_waits_for_its_round_but_not_a_few_streams_or_a_late_thread(
        int streams, double workedMs, int restMs) => Assert.Equal(restMs, SocketPoller.RestMs(streams, workedMs));

    [Theory]
    [InlineData(2)]
    [InlineData(140)]
    [InlineData(4088)]
    [InlineData(32_000)]
    public async Task Messages_that_come_in_one_lump_with_the_handshake_are_tracked_with_nothing_after(int messageBytes)
    {
        // The last sample completes the frame.
        Send([.. Handshake, .. await FrameAsync(Second[..(2 * ((16 * 530) + 1))], messageBytes)]);

        Assert.StartsWith("HTTP/1.1 101", ReceiveUntil(FrameAtHalfASecond), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(5)]
    [InlineData(30)]
    public async Task A_handshake_may_come_late_and_in_pieces(int firstBytes)
    {
        Send(Handshake[..firstBytes]);
        await Task.Delay(1500, TestContext.Current.CancellationToken);
        Send(Handshake[firstBytes..]);
        ReceiveUntil("\"ready\"");
        Send(await FrameAsync(Second, 640));

        Assert.Contains("\"voiced\":true", ReceiveUntil(FrameAtHalfASecond), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_connection_that_served_a_request_can_carry_a_stream()
    {
        Send("GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n"u8.ToArray());
        ReceiveUntil("ok\n");
        Send([.. Handshake, .. await FrameAsync(Second, 640)]);

        Assert.Contains("HTTP/1.1 101", ReceiveUntil(FrameAtHalfASecond), StringComparison.Ordinal);
    }

    [Fact]
    public async Task An_end_that_comes_with_the_last_bytes_frees_the_place_after_their_frames()
    {
        double before = await CountDisconnectedAsync();
        Send(Handshake);
        ReceiveUntil("\"ready\"");
        Send(await FrameAsync(Second, 640));
        _socket.Shutdown(SocketShutdown.Send);

        ReceiveUntil(FrameAtHalfASecond);
        await Server.EventuallyAsync(async () => await CountDisconnectedAsync() > before);

        Task<double> CountDisconnectedAsync() => server.MetricAsync("spitch_streams_ended_total", "disconnected");
    }

    [Fact]
    public async Task A_client_that_reads_only_once_the_buffers_are_full_loses_nothing()
    {
        const int Seconds = 600;
        using SocketClient client = await SocketClient.ConnectAsync(server.Url, "rate=8000&format=s8");
        Task sending = SendAllAsync();
        await Task.Delay(2000, TestContext.Current.CancellationToken);

        Assert.Equal(1000, await client.ReceiveAllAsync());
        await sending;
        Assert.Equal(SocketClient.TimesOf(100 * Seconds), client.Times);

        async Task SendAllAsync()
        {
            foreach (byte[] second in new byte[Seconds * 8000].Chunk(8000))
            {
                await client.SendAsync(second);
            }

            await client.SendAsync("""{"type":"end"}""");
        }
    }

    [Fact]
    public async Task In_a_crowd_whose_answers_go_out_together_each_client_gets_its_own_frames_in_order()
    {
        await Task.WhenAll(Enumerable.Range(0, 16).Select(async n =>
        {
            double f0Hz = 150 + (10 * n);
            using SocketClient client = await SocketClient.ConnectAsync(server.Url);
            foreach (byte[] message in Signals.Tone(f0Hz, 1).ToPcm16Bytes().Chunk(640))
            {
                await client.SendAsync(message);
                await Task.Delay(20, TestContext.Current.CancellationToken);
            }

            await client.EndAsync();
            Assert.Equal(SocketClient.TimesOf(100), client.Times);
            Assert.All(client.Frames[20..90], frame => Assert.Equal(f0Hz, (double)frame["f0"]!, 1.0));
        }));
    }

    public void Dispose() => _socket.Dispose();

    private static async Task<byte[]> FrameAsync(byte[] audio, int messageBytes)
    {
        var wire = new MemoryStream();
        using var client = WebSocket.CreateFromStream(wire, new() { KeepAliveInterval = TimeSpan.Zero });
        foreach (byte[] message in audio.Chunk(messageBytes))
        {
            await client.SendAsync(message, WebSocketMessageType.Binary, true, CancellationToken.None);
        }

        return wire.ToArray();
    }

    private void Send(byte[] bytes)
    {
        if (!_socket.Connected)
        {
            _socket.Connect(server.Url.Host, server.Url.Port);
        }

        _socket.Send(bytes);
    }

    private string ReceiveUntil(string expected)
    {
        (byte[] buffer, string text) = (new byte[64 * 1024], "");
        while (!text.Contains(expected, StringComparison.Ordinal))
        {
            int count = _socket.Receive(buffer);
            Assert.True(count > 0, $"The connection ended after: {text}");
            text += Encoding.Latin1.GetString(buffer, 0, count);
        }

        return text;
    }
}
