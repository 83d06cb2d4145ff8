using Wavegraph.Runtime.Execution;

namespace Wavegraph.Tests.Runtime;

public class TickLengthTests
{
    [Theory]
    [InlineData(100, 1024)]
    [InlineData(1 << 20, 8)]
    [InlineData(1 << 30, 1)]
    public void A_tick_settles_at_as_many_messages_as_make_8_MB_downstream(long bytesOfEach, int expected)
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

    private sealed record Sized(long Bytes) : IMessage;
}
