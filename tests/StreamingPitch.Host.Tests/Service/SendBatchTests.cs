using System.Net;
using System.Net.Sockets;
using StreamingPitch.Host.Service.Polling;

namespace StreamingPitch.Host.Tests.Service;

/// <summary>A batch belongs to a thread, so no test awaits anything while one is open.</summary>
public sealed class SendBatchTests : IDisposable
{
    private const int Crowd = 100;

    private readonly Socket _listener = new(SocketType.Stream, ProtocolType.Tcp) { SendBufferSize = 4096 };
    private readonly List<Connection> _connections = [];
    private readonly SendBatch _batch = new();

    public SendBatchTests()
    {
        _listener.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        _listener.Listen();
    }

    [Fact]
    public void Writes_wait_for_their_batch_and_each_reaches_its_own_client()
    {
        Connection[] crowd = Connect(Crowd);
        _batch.Open(Crowd);
        Assert.All(crowd, (connection, n) => Assert.True(connection.Write(Bytes(n, 50 + n)).IsCompletedSuccessfully));
        Assert.All(crowd, connection => Assert.Equal(0, connection.Client.Available));
        _batch.Send();

        Assert.All(crowd, (connection, n) => Assert.Equal(Bytes(n, 50 + n), connection.Receive(50 + n)));
    }

    [Theory]
    [InlineData(BulkWrite.MostWrites + 5, 10)]
    [InlineData(Crowd, (BulkWrite.MostBytes / Crowd) + 100)]
    [InlineData(2, 10)]
    public void Nothing_is_lost_when_a_batch_is_full_or_not_worth_it_or_used_again(int writes, int length)
    {
        Connection[] crowd = Connect(writes);
        foreach (int round in new[] { 0, 1000 })
        {
            _batch.Open(writes);
            Assert.All(crowd, (connection, n) => Assert.True(connection.Write(Bytes(round + n, length)).IsCompleted));
            _batch.Send();

            Assert.All(crowd, (connection, n) => Assert.Equal(Bytes(round + n, length), connection.Receive(length)));
        }
    }

    [Theory]
    [InlineData(100)]
    [InlineData(BulkWrite.MostBytes)]
    public async Task A_write_follows_the_whole_of_the_one_in_the_batch_however_little_room_there_is(int length)
    {
        Connection connection = Connect(1)[0];
        _batch.Open(Crowd);
        Task first = connection.Write(Bytes(1, length));
        Task second = connection.Write(Bytes(2, 100));
        Assert.False(second.IsCompleted);
        _batch.Send();

        Assert.Equal([.. Bytes(1, length), .. Bytes(2, 100)], connection.Receive(length + 100));
        await Task.WhenAll(first, second);
    }

    [Fact]
    public void A_socket_that_is_closed_inside_a_batch_keeps_its_number_until_its_bytes_are_out()
    {
        Connection connection = Connect(1)[0];
        _batch.Open(Crowd);
        _ = connection.Write(Bytes(1, 100));
        connection.Stream.Dispose();
        Assert.False(connection.IsClosed);
        _batch.Send();

        Assert.True(connection.IsClosed);
        Assert.Equal(Bytes(1, 100), connection.Receive(100));
        Assert.Equal(0, connection.Client.Receive(new byte[1]));
    }

    [Fact]
    public async Task A_client_that_has_gone_fails_its_next_write_and_nobody_else_s()
    {
        Connection[] crowd = Connect(3);
        crowd[1].Reset();
        _batch.Open(Crowd);
        Assert.All(crowd, (connection, n) => Assert.True(connection.Write(Bytes(n, 100)).IsCompletedSuccessfully));
        _batch.Send();

        await Assert.ThrowsAsync<IOException>(() => crowd[1].Write(Bytes(1, 100)));
        Assert.Equal(Bytes(0, 100), crowd[0].Receive(100));
        Assert.Equal(Bytes(2, 100), crowd[2].Receive(100));
    }

    public void Dispose()
    {
        _batch.Send();
        _connections.ForEach(connection => connection.Dispose());
        _listener.Dispose();
    }

    private static byte[] Bytes(int seed, int length)
    {
        byte[] bytes = new byte[length];
        new Random(seed).NextBytes(bytes);
        return bytes;
    }

    private Connection[] Connect(int count)
    {
        Assert.SkipWhen(BulkWrite.TryCreate() is null, "This system has no io_submit.");
        _connections.AddRange(Enumerable.Range(0, count).Select(_ => new Connection(_listener)));
        return [.. _connections];
    }

    private sealed class Connection : IDisposable
    {
        private readonly Socket _served;

        public Connection(Socket listener)
        {
            Client.Connect(listener.LocalEndPoint!);
            _served = listener.Accept();
            Stream = new PolledStream(_served, () => IsClosed = true);
        }

        public Socket Client { get; } = new(SocketType.Stream, ProtocolType.Tcp)
        {
            ReceiveBufferSize = 4096,
            ReceiveTimeout = (int)ChildProcess.Patience.TotalMilliseconds,
        };

        public PolledStream Stream { get; }

        public bool IsClosed { get; private set; }

        public Task Write(byte[] bytes) => Stream.WriteAsync(bytes).AsTask();

        /// <summary>Stands in for the poller too, which would report the room that reading makes.</summary>
        public byte[] Receive(int length)
        {
            (byte[] bytes, DateTime deadline) = (new byte[length], DateTime.UtcNow + ChildProcess.Patience);
            for (int count = 0; count < length; Stream.Notify(hasEnded: false))
            {
                Assert.True(DateTime.UtcNow < deadline, $"Only {count} of {length} bytes came.");
                count += Client.Poll(1000, SelectMode.SelectRead) ? Client.Receive(bytes.AsSpan(count)) : 0;
            }

            return bytes;
        }

        public void Reset()
        {
            Client.Close(timeout: 0);
            Assert.True(_served.Poll(ChildProcess.Patience, SelectMode.SelectRead));
        }

        public void Dispose()
        {
            Stream.Dispose();
            Client.Dispose();
        }
    }
}
