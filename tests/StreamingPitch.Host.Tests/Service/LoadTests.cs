using System.Net;
using StreamingPitch.Host.Service;
using StreamingPitch.Host.Service.Load;

namespace StreamingPitch.Host.Tests.Service;

/// <summary>The policy under load. No test here depends on how fast or how busy the machine is.</summary>
public sealed class LoadTests
{
    private const double Price = 0.0043;

    // What fits in 80 % of the core.
    private const int Places = 186;

    private readonly SimulatedCore _core = new();

    private int Room => _core.Load.CountRoom(Price);

    [Fact]
    public void A_crowd_that_comes_before_any_audio_is_judged_by_its_price()
    {
        Assert.Equal(Places, _core.Offer(700, Price));

        Assert.InRange(_core.Run(5), 0, 0.02);
        Assert.InRange(_core.Load.Utilization, 0.99, 1.01);
    }

    [Theory]
    [InlineData(Price, Places, Places)]
    [InlineData(0.00952, 83, 88)]
    [InlineData(0.01905, 41, 47)]
    public void Streams_that_keep_coming_are_admitted_by_what_they_prove_to_cost(double cores, int least, int most)
    {
        for (int offered = 0; offered < 200; offered++)
        {
            _core.Offer(1, Price, cores);
            Assert.InRange(_core.Run(0.2), 0, 0.05);
        }

        Assert.InRange(_core.Clients.Count, least, most);
    }

    [Fact]
    public void Silent_streams_keep_their_places_and_stay_prompt_when_all_begin_to_speak()
    {
        for (int wave = 0; wave < 10; wave++)
        {
            _core.Offer(700, Price, 0.8 * Price);
            _core.Run(1);
        }

        _core.Clients.ForEach(client => client.Cores = Price);

        Assert.Equal(Places, _core.Clients.Count);
        Assert.InRange(_core.Run(5), 0, 0.02);
        Assert.DoesNotContain(_core.Clients, client => client.IsShed);
    }

    [Fact]
    public void When_the_machine_can_no_longer_keep_up_the_newest_streams_are_shed_and_the_rest_recover()
    {
        _core.Offer(700, Price);
        _core.Run(2);
        _core.Clients.ForEach(client => client.Cores = 2 * Price);
        _core.Run(20);

        int kept = _core.Clients.FindIndex(client => client.IsShed);
        Assert.InRange(kept, Places / 2, Places * 0.6);
        Assert.All(_core.Clients.Skip(kept), client => Assert.True(client.IsShed));
        Assert.InRange(_core.Run(2), 0, 0.02);
    }

    [Fact]
    public void After_a_stall_the_door_is_closed_while_the_streams_catch_up_and_nobody_is_shed()
    {
        _core.Offer(Places - 5, Price);
        _core.Run(2);
        _core.NowSeconds += 3;
        _core.Run(3);
        Assert.Equal(0, Room);

        _core.Run(15);
        Assert.InRange(_core.Run(1), 0, 0.02);
        Assert.Equal(5, Room);
        Assert.DoesNotContain(_core.Clients, client => client.IsShed);
    }

    [Theory]
    [InlineData(0.0045, 22)]
    [InlineData(5, 8)]
    public void A_small_load_is_admitted_and_kept_however_late_other_processes_make_it(double price, int count)
    {
        for (int offered = 0; offered < 50; offered++)
        {
            _core.Offer(1, price, trueCores: 2);
            _core.Run(1);
        }

        Assert.Equal(count, _core.Clients.Count);
        Assert.DoesNotContain(_core.Clients, client => client.IsShed);
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(0.25, 0.75)]
    public void The_time_to_receive_a_message_and_to_answer_it_counts_for_its_stream(double receiving, double sending)
    {
        for (int round = 0; round < 200; round++)
        {
            _core.Load.AddReceiving(messages: 100, workSeconds: 100 * 0.02 * Price * receiving);
            _core.Load.AddSending(messages: 100, workSeconds: 100 * 0.02 * Price * sending);
        }

        _core.Offer(Places / 4, Price);
        _core.Run(10);

        Assert.Equal(0.5, _core.Load.Utilization, 0.01);
    }

    [Fact]
    public void Speakers_on_the_rtp_port_take_their_share()
    {
        _core.SpeakerCores = 0.4;

        Assert.Equal(Places / 2, _core.Offer(700, Price));
    }

    [Fact]
    public void Floods_get_the_time_that_is_left_and_take_no_more_places_than_other_streams()
    {
        _core.Offer(4, Price, floods: true);
        _core.Offer(63, Price);

        Assert.InRange(_core.Run(10), 0, 0.02);
        Assert.InRange(_core.Clients.Take(4).Sum(flood => flood.TrackedSeconds) * Price / 10, 0.3, 0.36);
        Assert.Equal(Places - 67, Room);
    }

    [Fact]
    public void A_flood_keeps_the_pace_of_real_time_when_there_is_no_time_left()
    {
        _core.Offer(1, Price, floods: true);
        for (int upload = 0; upload < 1000; upload++)
        {
            _core.Load.SpendSpareTime(0.05);
        }

        _core.Run(10);

        Assert.InRange(_core.Clients[0].TrackedSeconds, 10, 11);
    }

    [Theory]
    [InlineData(0, 1, 1)]
    [InlineData(63, 0.3, 0.36)]
    [InlineData(Places, 0.09, 0.11)]
    public void An_upload_is_slowed_to_what_the_streams_leave_but_never_stopped(int streams, double least, double most)
    {
        const double BlockSeconds = 0.005;
        const int Blocks = 200;
        _core.Offer(streams, Price);
        _core.Run(5);

        double startSeconds = _core.NowSeconds;
        for (int block = 0; block < Blocks; block++)
        {
            _core.Run(BlockSeconds);
            _core.Run(_core.Load.SpendSpareTime(BlockSeconds).TotalSeconds);
        }

        Assert.InRange(Math.Round(Blocks * BlockSeconds / (_core.NowSeconds - startSeconds), 2), least, most);
    }

    [Theory]
    [InlineData(0, 0.25)]
    [InlineData(Places, 1.5)]
    public void A_storm_of_handshakes_takes_the_time_that_is_left_and_none_waits_over_5_s(int streams, double seconds)
    {
        _core.Offer(streams, Price);
        _core.Run(5);
        var pace = new HandshakePace(_core.Load);

        double[] pauses = [.. Enumerable.Range(0, 3000).Select(_ => pace.Reserve().TotalSeconds)];

        Assert.Equal(0, pauses[0]);
        Assert.Equal(seconds, pauses[100], 0.01);
        Assert.InRange(pauses.Max(), 4.9, 5);
    }

    [Fact]
    public void A_short_slowdown_costs_at_most_a_quarter_of_the_streams()
    {
        _core.Offer(700, Price);
        _core.Run(2);
        _core.Clients.ForEach(client => client.Cores = 2 * Price);
        _core.Run(3.5);
        _core.Clients.ForEach(client => client.Cores = Price);
        _core.Run(20);

        Assert.InRange(_core.Clients.Count(client => client.IsShed), 1, (Places / 4) + 1);
        Assert.InRange(_core.Run(2), 0, 0.02);
    }

    // Percent of a core, measured on three generations of AMD EPYC: the tracker alone, and a stream in a crowd.
    [Theory]
    [InlineData(0.13, 0.28)]
    [InlineData(0.20, 0.41)]
    [InlineData(0.43, 0.80)]
    public void The_price_errs_high_by_a_like_share_on_fast_and_slow_processors(double alone, double served) =>
        Assert.InRange(100 * new Prices(_ => alone / 100).UsualCores / served, 1.2, 1.55);

    [Theory]
    [InlineData("fused", false)]
    [InlineData("fused", true)]
    [InlineData("timewarp", false)]
    public void A_stream_in_a_pause_keeps_all_that_its_method_and_its_codec_need(string name, bool isOpus)
    {
        var prices = new Prices(method => method == PitchMethod.Default ? 0.002 : 0.02);
        Price price = prices.Of(PitchMethod.FromName(name), isOpus), usual = prices.Of(PitchMethod.Default, false);
        var silent = new Booking(price) { MeasuredCores = usual.Cores - usual.TrackingCores, TrackingCores = 0 };

        Assert.Equal(price.Cores, silent.BookedCores, 1e-9);
    }

    [Fact]
    public void A_dear_stream_is_refused_where_a_cheap_one_fits_and_a_place_comes_free_at_once()
    {
        var dear = PitchMethod.FromName("timewarp");
        var prices = new Prices(method => method == dear ? 0.02 : 0.0038);
        using var admission = new Admission(new ServiceSettings(), _core.Load, prices);
        while (admission.Headroom > 1)
        {
            admission.Book(PitchMethod.Default, isOpus: false);
        }

        AssertBusy(() => admission.Book(dear, isOpus: false));
        AssertBusy(() => admission.Book(PitchMethod.Default, isOpus: true));
        Booking last = admission.Book(PitchMethod.Default, isOpus: false);
        Assert.Equal(Refusal.Busy, admission.Overload?.Refusal);
        Assert.Equal(Refusal.Busy, admission.Unreadiness?.Refusal);
        admission.Enter(StreamKind.Upload);
        admission.Release(last);
        Assert.Equal((1, 0), (admission.Headroom, admission.CountOpen(StreamKind.Socket)));

        static void AssertBusy(Action enter) =>
            Assert.Equal(Refusal.Busy, Assert.Throws<RefusedException>(enter).Refusal);
    }

    [Fact]
    public async Task A_service_with_the_default_limits_fills_up_says_so_and_serves_those_it_took()
    {
        using var server =
            new Server(["--idle-seconds", "600"], start => start.Environment["DOTNET_PROCESSOR_COUNT"] = "1");
        List<SocketClient> admitted = [];

        // The dearest method fills most of it with few sockets. A new trial can find room just after a refusal.
        await FillAsync("timewarp");
        do
        {
            await FillAsync(PitchMethod.Default.Name);
        }
        while ((await server.GetAsync("readyz")).StatusCode != HttpStatusCode.ServiceUnavailable);

        Assert.InRange(await server.MetricAsync("spitch_utilization"), 0.5, double.MaxValue);
        SocketClient[] speakers = [.. admitted.Take(12)];
        await Task.WhenAll(speakers.Select(speaker => speaker.SendAsync(Signals.Tone(200, 0.1).ToPcm16Bytes())));
        await Task.WhenAll(admitted.Select(client => client.EndAsync()));
        admitted.ForEach(client => client.Dispose());

        Assert.All(speakers, speaker => Assert.Equal(SocketClient.TimesOf(10), speaker.Times));
        await server.GetAsync("readyz").TextAsync();
        Assert.InRange(await server.MetricAsync("spitch_streams_headroom"), 8, 10_000);

        async Task FillAsync(string method)
        {
            SocketClient client;
            while ((client = await SocketClient.ConnectAsync(server.Url, $"rate=16000&method={method}")).Error is null)
            {
                admitted.Add(client);
                Assert.InRange(admitted.Count, 1, 2000);
            }

            await client.AssertRefusedAsync(1013, "busy", "no room");
            client.Dispose();
        }
    }
}
