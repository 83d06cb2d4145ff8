using Newtonsoft.Json.Linq;

namespace Wavegraph.Tests.Graphs;

public class DopplerPlusTests
{
    [Theory]
    [InlineData("wifi-doppler-plus", "wifi-walk", 0.15)]
    [InlineData("round-trip-plus", "ring-two", 0.25)]
    public void Follows_everyone_in_a_simulated_scene_with_the_live_delay(string graph, string scene, double median)
    {
        using var scratch = new Scratch();
        string[] settings = ["--set", "lag=1.8", "--set", "results.skip=5"];

        Command
            .Wavegraph(["run", graph, "--input", Repository.PathOf($"graphs/scenes/{scene}.json"), "--out", scratch["out"], .. settings])
            .Succeeded();

        var metrics = JObject.Parse(File.ReadAllText(scratch["out/metrics.json"]));
        Assert.InRange((double)metrics["p50"]!, 0, median);
        Assert.InRange((double)metrics["coverage"]!, 0.9, 1);
        Assert.InRange((double)metrics["false"]!, 0, 0.05);
    }
}
