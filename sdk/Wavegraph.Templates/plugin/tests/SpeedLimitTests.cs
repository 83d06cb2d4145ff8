using Wavegraph;
using Wavegraph.Sensing;
using Wavegraph.Testing;
using Xunit;

namespace Template.Plugin_1.Tests;

public class SpeedLimitTests
{
    [Fact]
    public void A_walker_passes_and_a_cyclist_does_not()
    {
        var node = new SpeedLimit { MaxSpeed = 2 };
        var (walker, cyclist) = (new Track(1, X: 0, Y: 0, Vx: 1, Vy: 1), new Track(2, X: 0, Y: 0, Vx: 3, Vy: 4));

        var result = new NodeTest(node).Feed(node.In, StreamHeader.Empty, [new Tracks([walker, cyclist])]).Run();

        Assert.Equal([walker], Assert.Single(result.Sent(node.Out)).Value.Items);
    }

    [Fact]
    public void A_negative_limit_is_refused()
    {
        var node = new SpeedLimit { MaxSpeed = -1 };

        var error = Assert.Throws<InputException>(new NodeTest(node).Feed(node.In, StreamHeader.Empty, [new Tracks([])]).Run);

        Assert.Contains("at least 0 m/s", error.Message);
    }
}
