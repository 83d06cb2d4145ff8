using Wavegraph.Runtime.Storage;

namespace Wavegraph.Tests.Runtime;

public sealed class HistoryTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Pieces_keep_to_the_budget_across_runs_and_each_opens_alone_while_other_files_stay()
    {
        var mine = scratch.Write("out/history/notes.blocks", "mine");
        for (var run = 0; run < 2; run++)
            Command
                .Wavegraph(
                    "run",
                    "presence",
                    "--input",
                    "scenes/wifi-walk.json",
                    "--set",
                    "source.record=walk.blocks",
                    "--keep",
                    "4MB",
                    "--out",
                    scratch["out"]
                )
                .Succeeded();

        var pieces = new DirectoryInfo(scratch["out/history"])
            .GetFiles()
            .Where(file => file.FullName != mine)
            .OrderBy(file => file.Name)
            .ToList();
        Assert.InRange(pieces.Sum(file => file.Length), 3_400_000, 4_000_000);
        Assert.Equal("mine", File.ReadAllText(mine));
        Assert.StartsWith("t,moving,", File.ReadAllText(pieces[0].FullName));
        var (before, last) = (Inputs.Frames(pieces[^2].FullName).Messages, Inputs.Frames(pieces[^1].FullName).Messages);
        Assert.InRange(last[0].Time - before[^1].Time, 1e-4, 0.005);
        Assert.Equal(Inputs.Frames(Repository.PathOf("graphs/scenes/wifi-walk.json")).Messages[^1].Time, last[^1].Time);
    }

    [Theory]
    [InlineData("500MB", 500_000_000)]
    [InlineData(" 1.5 gb", 1_500_000_000)]
    public void A_budget_has_a_unit(string size, long bytes)
    {
        Assert.Equal(bytes, History.BytesOf(size));
        Assert.Contains("2GB", Assert.Throws<InputException>(() => History.BytesOf("500")).Message);
    }
}
