using StreamingPitch.Host.Service.Load;

namespace StreamingPitch.Host.Tests.Service;

public sealed class GatheringTests
{
    [Theory]
    [InlineData(1, 0, 1)]
    [InlineData(7, 0, 1)]
    [InlineData(24, 3, 3)]
    [InlineData(100, 5, 20)]
    [InlineData(500, 5, 100)]
    public void The_more_streams_there_are_the_more_messages_share_a_round(int streams, int longestMs, int leastBatch)
    {
        (double worstWaitMs, double messagesPerRest) = Poll(streams, messageMs: 0.01);

        Assert.InRange(worstWaitMs, 0, longestMs + 0.6);
        Assert.InRange(messagesPerRest, leastBatch, double.PositiveInfinity);
    }

    [Fact]
    public void A_thread_that_cannot_keep_up_never_rests() =>
        Assert.Equal(double.PositiveInfinity, Poll(streams: 1000, messageMs: 0.03).MessagesPerRest);

    // A second of evenly spread streams, on a clock of its own. A rest overshoots, as real ones do.
    private static (double WorstWaitMs, double MessagesPerRest) Poll(int streams, double messageMs)
    {
        Gathering gathering = default;
        (double nowMs, double worstWaitMs, int rests) = (0, 0, 0);
        for (int message = 0; message < 50 * streams; message++)
        {
            double dueMs = 1000 + (Math.Floor(message * 20.0 / streams * 4) / 4);
            nowMs = Math.Max(nowMs, dueMs);
            if (gathering.RestMs(nowMs, streams) is > 0 and int restMs)
            {
                gathering.EndRest(nowMs += restMs + 0.25);
                rests++;
            }

            worstWaitMs = Math.Max(worstWaitMs, nowMs - dueMs);
            nowMs += messageMs;
        }

        return (worstWaitMs, 50.0 * streams / rests);
    }
}
