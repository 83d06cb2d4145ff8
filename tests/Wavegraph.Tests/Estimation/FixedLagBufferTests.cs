using Wavegraph.Estimation;

namespace Wavegraph.Tests.Estimation;

public class FixedLagBufferTests
{
    [Theory]
    [InlineData(0, null)]
    [InlineData(2, null)]
    [InlineData(2, 3.0)]
    public void Each_result_leaves_once_in_order_after_three_quarters_of_the_lag_and_within_all_of_it(double lag, double? memory)
    {
        const double Step = 0.1;
        var (buffer, sent) = (new FixedLagBuffer<int>(lag, memory), new List<int>());

        for (var i = 0; i < 200; i++)
        {
            var now = i * Step;
            buffer.Add(now, i);
            if (buffer.Due(now + Step) is not { } until)
                continue;
            buffer.Release(until, (at, time) =>
            {
                Assert.InRange(now - time, 0.75 * lag - 1e-9, lag + 1e-9);
                sent.Add(buffer[at]);
            });
            Assert.Equal(Math.Min(now, 0.75 * lag + (memory ?? 0)), buffer.Count * Step, 1.01 * Step);
        }

        buffer.Release(double.PositiveInfinity, (at, _) => sent.Add(buffer[at]));
        Assert.Equal(Enumerable.Range(0, 200), sent);
        Assert.Empty(buffer);
    }
}
