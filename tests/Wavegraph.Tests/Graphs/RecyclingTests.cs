namespace Wavegraph.Tests.Graphs;

public sealed class RecyclingTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("mmwave", "mmwave-crossing")]
    [InlineData("round-trip", "ring-lossy")]
    public void A_converted_input_gives_the_same_tracks_although_its_frames_are_filled_again(string graph, string scene)
    {
        var example = Repository.PathOf($"graphs/scenes/{scene}.json");
        Command.Wavegraph("convert", example, scratch["recording"]).Succeeded();

        // Only a recording's frames are recycled.
        Command.Wavegraph("run", graph, "--input", scratch["recording"], "--out", scratch["recycled"]).Succeeded();
        Command.Wavegraph("run", graph, "--input", example, "--out", scratch["fresh"]).Succeeded();

        var expected = File.ReadAllLines(scratch["fresh/tracks.csv"]);
        Assert.InRange(expected.Length, 50, int.MaxValue);
        Assert.Equal(expected, File.ReadAllLines(scratch["recycled/tracks.csv"]));
    }
}
