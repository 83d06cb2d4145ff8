using Newtonsoft.Json.Linq;

namespace Wavegraph.Tests.Graphs;

public class WidebandPlusTests
{
    [Theory]
    [InlineData("mmwave-plus", "lag=0.4", 0.07)]
    [InlineData("direct-positioning-plus", "lag=1.8", 0.03)]
    public void Follows_everyone_in_its_example_with_the_live_delay(string graph, string lag, double median)
    {
        using var scratch = new Scratch();

        Command.Wavegraph(["run", graph, "--out", scratch["out"], "--set", lag, "--set", "results.skip=3"]).Succeeded();

        var metrics = JObject.Parse(File.ReadAllText(scratch["out/metrics.json"]));
        Assert.InRange((double)metrics["p50"]!, 0, median);
        Assert.InRange((double)metrics["coverage"]!, 0.95, 1);
        Assert.InRange((double)metrics["false"]!, 0, 0.02);
    }
}
