using Wavegraph.Runtime.Execution;

namespace Wavegraph.Tests.Runtime;

public class TickLengthTests
{
    [Theory]
    [InlineData(100, 1024)]
    [InlineData(1 << 20, 4)]
    [InlineData(1 << 30, 1)]
    public void A_tick_settles_at_as_many_messages_as_make_4_MB_downstream(long bytesOfEach, int expected)
    {
        var length = new TickLength(1024);

        for (var round = 0; round < 10; round++)
        {
            var tick = new Tick([1], 1) { SourceMessages = length.Messages };
            tick.Put(0, new([.. Enumerable.Repeat(new Timed<IMessage>(0, new Sized(bytesOfEach)), length.Messages)], false, null, default));
            length.Learn(tick);
        }

        Assert.Equal(expected, length.Messages);
    }

    [Fact]
    public void It_counts_what_all_wires_carry()
    {
        var (length, tick) = (new TickLength(1024), new Tick([1, 1], 1) { SourceMessages = 32 });
        var batch = new Batch([.. Enumerable.Repeat(new Timed<IMessage>(0, new Sized(1 << 18)), 32)], false, null, default);

        tick.Put(0, batch);
        tick.Put(1, batch);
        length.Learn(tick);

        Assert.Equal(8, length.Messages);
    }

    private sealed record Sized(long Bytes) : IMessage;
}
