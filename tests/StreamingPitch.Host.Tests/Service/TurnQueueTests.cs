using StreamingPitch.Host.Service.Load;

namespace StreamingPitch.Host.Tests.Service;

public sealed class TurnQueueTests
{
    private readonly SimulatedCore _core = new();
    private readonly TurnQueue<Turn> _queue;

    // The meter learns that a turn takes 0.1 ms.
    public TurnQueueTests()
    {
        _core.Offer(50, priceCores: 0.005);
        _core.Run(5);
        _queue = new(_core.Load);
    }

    [Theory]
    [InlineData(0, 0, 0, false)]
    [InlineData(1, 0, 0, true)]
    [InlineData(60, 0, 1, false)]
    [InlineData(80, 0, 1, true)]
    [InlineData(80, 0, 2, false)]
    [InlineData(30, 3, 1, false)]
    [InlineData(30, 5, 1, true)]
    public void A_thread_is_woken_when_none_is_up_or_the_last_turn_would_wait_over_7_ms(
        int turns, double waitedMs, int threads, bool isNeeded)
    {
        Add(turns, aheadSeconds: 0);
        _core.NowSeconds += waitedMs / 1000;

        Assert.Equal(isNeeded, _queue.NeedsMoreThan(threads));
    }

    [Theory]
    [InlineData(1, 0, false)]
    [InlineData(2, 0, true)]
    [InlineData(2, 0.05, false)]
    public void Floods_get_a_second_thread_only_out_of_spare_time(int floods, double spentSeconds, bool isNeeded)
    {
        Add(floods, aheadSeconds: 1);
        _core.Load.SpendSpareTime(spentSeconds);

        Assert.Equal(isNeeded, _queue.NeedsMoreThan(1));
    }

    private void Add(int count, double aheadSeconds)
    {
        for (int i = 0; i < count; i++)
        {
            _queue.Add(new Turn(new Booking(default)) { PaceSeconds = _core.NowSeconds + aheadSeconds });
        }
    }
}
