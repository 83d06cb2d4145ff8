using Wavegraph.Runtime.Storage;

namespace Wavegraph.Tests.Runtime;

public sealed class OutputFolderTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_run_removes_an_earlier_one_s_outputs_but_nothing_of_the_user_s()
    {
        Publish("stale.json", "edited.csv", "wire.npz", "tracks.csv");
        scratch.Write("edited.csv", "mine now");
        scratch.Write("notes.txt", "mine");

        Publish("tracks.csv");

        Assert.Equal(
            ["edited.csv", "notes.txt", "run.json", "tracks.csv", "wire.npz"],
            Directory.GetFileSystemEntries(scratch.Folder).Select(Path.GetFileName).Order()
        );
    }

    [Fact]
    public void An_input_is_never_replaced()
    {
        var input = scratch.Write("tracks.csv", "mine");
        using var folder = new OutputFolder(scratch.Folder);
        folder.Create("tracks.csv").Dispose();

        Assert.Contains("an input of this run", Assert.Throws<InputException>(() => folder.Publish("{}", [input])).Message);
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

    private void Publish(params string[] names)
    {
        using var folder = new OutputFolder(scratch.Folder);
        foreach (var name in names)
            folder.Create(name).Write("content"u8);
        var outputs = folder
            .Close()
            .Select(file => $$"""{ "path": "{{file.Path}}", "bytes": {{file.Bytes}}, "xxh128": "{{file.Hash}}" }""");
        folder.Publish($$"""{ "outputs": [{{string.Join(',', outputs)}}] }""", []);
    }
}
