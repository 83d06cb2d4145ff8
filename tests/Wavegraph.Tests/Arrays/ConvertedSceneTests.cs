namespace Wavegraph.Tests.Arrays;

public sealed class ConvertedSceneTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("mmwave", "mmwave-crossing")]
    [InlineData("round-trip", "ring-lossy")]
    public void A_converted_input_gives_the_same_tracks_as_its_scene(string graph, string scene)
    {
        var example = Repository.PathOf($"graphs/scenes/{scene}.json");
        Command.Wavegraph("convert", example, scratch["recording"]).Succeeded();

        Command.Wavegraph("run", graph, "--input", scratch["recording"], "--out", scratch["converted"]).Succeeded();
        Command.Wavegraph("run", graph, "--input", example, "--out", scratch["fresh"]).Succeeded();

        var expected = File.ReadAllLines(scratch["fresh/tracks.csv"]);
        Assert.InRange(expected.Length, 50, int.MaxValue);
        Assert.Equal(expected, File.ReadAllLines(scratch["converted/tracks.csv"]));
    }
}
