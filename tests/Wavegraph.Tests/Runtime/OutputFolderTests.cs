using Newtonsoft.Json.Linq;
using Wavegraph.Runtime.Storage;

namespace Wavegraph.Tests.Runtime;

public sealed class OutputFolderTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void An_earlier_output_goes_only_if_its_node_ran_again_and_wrote_nothing()
    {
        Publish(["write", "score", "save"], ("tracks.csv", "write"), ("metrics.json", "score"), ("wire.npz", "save"));
        scratch.Write("notes.txt", "mine");

        Publish(["motion"], ("motion.csv", "motion"));
        Assert.Equal(["metrics.json", "motion.csv", "notes.txt", "run.json", "tracks.csv", "wire.npz"], Names());

        Publish(["write", "score"], ("tracks.csv", "write"));
        Assert.Equal(["motion.csv", "notes.txt", "run.json", "tracks.csv", "wire.npz"], Names());
        var receipt = JObject.Parse(File.ReadAllText(scratch["run.json"]));
        Assert.Equal(["tracks.csv"], receipt.SelectTokens("outputs[*].path").Select(name => $"{name}"));
        Assert.Equal(["motion.csv", "wire.npz"], receipt.SelectTokens("earlier[*].path").Select(name => $"{name}").Order());
    }

    [Theory]
    [InlineData("tracks.csv", true, "has been changed")]
    [InlineData("tracks.csv", false, "was not written")]
    [InlineData("metrics.json", false, "was not written")]
    [InlineData("report.html", true, "has been changed")]
    [InlineData("run.json", false, "was not written")]
    public void A_file_of_the_user_s_refuses_the_run_until_it_is_forced(string name, bool afterRun, string words)
    {
        string[] run = ["run", "point-cloud", "--out", scratch.Folder];
        if (afterRun)
            Command.Wavegraph(run).Succeeded();
        scratch.Write(name, "mine");

        Command.Wavegraph(run).WasRefused(name, words, "--force");
        Assert.Equal("mine", File.ReadAllText(scratch[name]));

        Command.Wavegraph([.. run, "--force"]).Succeeded();
        Command.Wavegraph(run).Succeeded();
        Assert.Equal(["metrics.json", "report.html", "run.json", "tracks.csv"], Names());
    }

    [Fact]
    public void A_sweep_keeps_a_table_that_the_user_has_changed()
    {
        var sweep = scratch.Write("sweep.json", """{ "graphs": ["point-cloud"] }""");
        string[] run = ["sweep", sweep, "--out", scratch["study"]];
        Command.Wavegraph(run).Succeeded();
        Command.Wavegraph(run).Succeeded();
        File.AppendAllText(scratch["study/results.csv"], "my notes");

        Command.Wavegraph(run).WasRefused("results.csv", "has been changed", "--force");

        // A folder with no list of its outputs cannot tell, and still goes on.
        File.Delete(scratch[$"study/{OwnFiles.ListName}"]);
        Command.Wavegraph(run).Succeeded();
        Assert.EndsWith("my notes", File.ReadAllText(scratch["study/results.yours.csv"]));
    }

    [Fact]
    public void A_file_that_turns_up_during_the_run_is_set_aside()
    {
        using var folder = new OutputFolder(scratch.Folder);
        folder.Create("tracks.csv").Write("ours"u8);
        folder.Start();
        scratch.Write("tracks.csv", "mine");
        folder.Close();

        folder.Publish([], [], []);

        Assert.Equal(("ours", "mine"), (File.ReadAllText(scratch["tracks.csv"]), File.ReadAllText(scratch["tracks.yours.csv"])));
    }

    [Fact]
    public void An_input_is_never_replaced()
    {
        var input = scratch.Write("tracks.csv", "mine");
        using var folder = new OutputFolder(scratch.Folder, Replacing.Any);
        folder.Create("tracks.csv").Dispose();

        Assert.Contains("an input of this run", Assert.Throws<InputException>(() => folder.Publish([], [input], [])).Message);
        Assert.Equal("mine", File.ReadAllText(input));
    }

    [Theory]
    [InlineData("../escape.csv")]
    [InlineData("RUN.json")]
    [InlineData("")]
    public void An_output_has_a_plain_name(string name)
    {
        using var folder = new OutputFolder(scratch.Folder);

        Assert.Throws<InputException>(() => folder.Create(name));
    }

    [Fact]
    public void An_input_s_hash_is_that_of_the_whole_file_however_it_was_read()
    {
        var path = scratch.Write("data", [.. Enumerable.Range(0, 100_000).Select(i => (byte)(i * i >> 3))]);
        using var inputs = new InputFiles();
        inputs.Open(path).ReadExactly(new byte[1000]);
        var second = inputs.Open(path);
        second.ReadExactly(new byte[3000]);
        second.Position = 50_000;
        second.ReadExactly(new byte[10]);

        var expected = Convert.ToHexStringLower(System.IO.Hashing.XxHash128.Hash(File.ReadAllBytes(path)));
        Assert.Equal([new FileHash(path, 100_000, expected)], inputs.Hashes());
    }

    private IEnumerable<string> Names() => Directory.GetFileSystemEntries(scratch.Folder).Select(path => Path.GetFileName(path)).Order();

    private void Publish(string[] nodes, params (string Name, string Node)[] files)
    {
        using var folder = new OutputFolder(scratch.Folder);
        foreach (var (name, node) in files)
            folder.Create(name, node).Write("content"u8);
        folder.Publish(new() { ["outputs"] = new JArray(folder.Close().Select(output => output.ToJson())) }, [], nodes);
    }
}
