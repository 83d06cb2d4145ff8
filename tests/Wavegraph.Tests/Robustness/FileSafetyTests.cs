using System.Diagnostics;
using Newtonsoft.Json.Linq;
using Wavegraph.Runtime.Storage;
using Wavegraph.Tests.StoredFormats;

namespace Wavegraph.Tests.Robustness;

/// <summary>A full disk, a kill, a failing node or a second run leaves no half file, and harms no input or earlier result.</summary>
public sealed class FileSafetyTests : IDisposable
{
    private const string Package = "Sample.Stored.1.0.0.nupkg";

    private readonly Scratch scratch = new();

    public FileSafetyTests()
    {
        foreach (var file in Directory.GetFiles(StoredFormatTests.Stored(""), "*", SearchOption.AllDirectories))
            scratch.Write(Path.GetRelativePath(StoredFormatTests.Stored(""), file), File.ReadAllBytes(file));
    }

    private Dictionary<string, string> Environment => new() { ["WAVEGRAPH_HOME"] = scratch["home"] };

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(100, "run", "graph.json")]
    [InlineData(5000, "run", "graph.json")]
    [InlineData(1000, "sweep", "sweep.json", "--jobs", "1")]
    [InlineData(5000, "plugin", "install", Package)]
    public void A_full_disk_leaves_the_earlier_result(int room, params string[] arguments)
    {
        Tool(arguments).Succeeded();
        var before = Files();

        Assert.NotEqual(0, Finish(StartWithRoom(room, arguments)).ExitCode);

        Assert.Equal(before, Files());
    }

    [Theory]
    [InlineData(100, "convert", "recording", "new.mat")]
    [InlineData(300, "convert", "recording", "new.h5")]
    [InlineData(230, "convert", "recording", "new")]
    [InlineData(100, "inspect", "recording/csi.npy", "--write-site", "new.json")]
    public void A_full_disk_leaves_nothing_of_a_new_file(int room, params string[] arguments)
    {
        var before = Files();

        Assert.Equal(1, Finish(StartWithRoom(room, arguments)).ExitCode);

        Assert.Equal(before, Files());
        Tool(arguments).Succeeded();
    }

    [Fact]
    public async Task A_full_disk_leaves_the_graph_that_the_editor_was_to_replace()
    {
        var before = Files();
        using var editor = StartWithRoom(100, "edit", "graph.json", "--no-browser");
        try
        {
            var address = new Uri((await editor.StandardOutput.ReadLineAsync(TestContext.Current.CancellationToken))!);
            using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false });
            client.DefaultRequestHeaders.Add("X-Token", System.Web.HttpUtility.ParseQueryString(address.Query)["token"]);
            async Task<JObject> Call(string action, object details)
            {
                using var body = new StringContent(JObject.FromObject(details).ToString());
                using var answer = await client.PostAsync(new Uri(address, $"/api/{action}"), body);
                return JObject.Parse(await answer.Content.ReadAsStringAsync());
            }

            var document = (await Call("open", new { name = "graph.json" }))["value"]!["id"];
            var saved = await Call("save", new { document, force = true });

            Assert.Contains("too large", (string?)saved["error"]);
            Assert.Equal(before, Files());
        }
        finally
        {
            editor.Kill();
            await editor.WaitForExitAsync(TestContext.Current.CancellationToken);
        }
    }

    [Fact]
    public void A_node_that_fails_after_others_have_written_leaves_the_earlier_result()
    {
        Tool("run", "graph.json").Succeeded();
        scratch.Write("failing.py", "def process(message, time):\n    pass\ndef finish():\n    1 / 0\n");
        var failing =
            """ "nodes": { "py": { "type": "script.python", "inputs": { "in": "size" }, "parameters": { "script": "failing.py" } },""";
        scratch.Write("failing.json", File.ReadAllText(scratch["graph.json"]).Replace("\"nodes\": {", failing));
        Needs.Python();
        var before = Files();

        Assert.Contains("ZeroDivisionError", Tool("run", "failing.json", "--allow-scripts").Error);

        Assert.Equal(before, Files());
    }

    [Theory]
    [InlineData("run", "wifi-amplitude", "--save", "source.frames", "--input", "long.json")]
    [InlineData("convert", "long.json", "out/new.mat")]
    public void A_kill_while_files_are_written_leaves_the_earlier_result(params string[] arguments)
    {
        scratch.Write(
            "long.json",
            File.ReadAllText(scratch["scene.json"]).Replace("\"seconds\": 2", "\"seconds\": 1e6").Replace("Hz\": 20", "Hz\": 400")
        );
        Tool("run", "graph.json").Succeeded();
        var before = Files();
        bool IsWriting() => new DirectoryInfo(scratch["out"]).GetDirectories().SelectMany(it => it.GetFiles()).Any(it => it.Length > 0);

        using (var process = Command.Start(Command.Tool, arguments, scratch.Folder))
        {
            var wasWriting =
                SpinWait.SpinUntil(() => process.WaitForExit(20) || IsWriting(), TimeSpan.FromMinutes(2)) && !process.HasExited;
            process.Kill();
            Assert.True(wasWriting, Command.Finish(process).Error);
        }

        Assert.Equal(before, Files().Where(file => !file.Path.Contains(".wavegraph-staging")));
    }

    [Fact]
    public void A_run_that_stopped_between_two_renames_is_completed_by_the_next_writer()
    {
        scratch.Write("out/a.csv", "new");
        scratch.Write("out/b.csv", "old");
        foreach (var name in (string[])[".committed", "b.csv", "run.json"])
            scratch.Write($"out/.wavegraph-staging-1/{name}", "new");

        new OutputFolder(scratch["out"]).Dispose();

        Assert.Equal(["new", "new", "new"], Directory.GetFileSystemEntries(scratch["out"]).Select(File.ReadAllText));
    }

    [Fact]
    public void Runs_that_publish_at_once_do_not_mix()
    {
        string[] names = [.. Enumerable.Range(0, 20).Select(file => $"{file}.csv")];
        for (var round = 0; round < 10; round++)
        {
            using var together = new Barrier(3);
            void Publish(byte run)
            {
                using var folder = new OutputFolder(scratch["out"]);
                Array.ForEach(names, name => folder.Create(name).WriteByte(run));
                var receipt = new JObject { ["run"] = run, ["outputs"] = new JArray(folder.Close().Select(output => output.ToJson())) };
                together.SignalAndWait(TestContext.Current.CancellationToken);
                folder.Publish(receipt, [], []);
            }

            Parallel.ForEach("123", run => Publish((byte)run));

            var last = (byte)JObject.Parse(File.ReadAllText(scratch["out/run.json"]))["run"]!;
            Assert.Equal(names.Length + 1, Directory.GetFileSystemEntries(scratch["out"]).Length);
            Assert.All(names, name => Assert.Equal([last], File.ReadAllBytes(scratch[$"out/{name}"])));
        }
    }

    [Fact]
    public void A_run_replaces_neither_its_graph_nor_an_input_behind_a_link_nor_a_sweep()
    {
        Directory.CreateSymbolicLink(scratch["link"], scratch["recording"]);
        File.Copy(scratch["graph.json"], scratch["run.json"], overwrite: true);
        Tool("sweep", "sweep.json", "--out", "study", "--jobs", "1").Succeeded();
        var before = Files();

        Tool("run", "run.json", "--out", ".", "--force").WasRefused("an input of this run");
        Tool("run", "graph.json", "--set", "name=truth.csv", "--out", "link", "--force").WasRefused("an input of this run");
        Tool("run", "graph.json", "--out", "study").WasRefused("holds a sweep");

        Assert.Equal(before, Files());
    }

    private static Outcome Finish(Process process)
    {
        using (process)
            return Command.Finish(process);
    }

    private List<FileHash> Files() => [.. Directory.GetFiles(scratch.Folder, "*", SearchOption.AllDirectories).Order().Select(FileHash.Of)];

    private Outcome Tool(params string[] arguments) => Command.Run(Command.Tool, arguments, scratch.Folder, Environment);

    // No file of the process can grow past so many bytes. The runtime's own double mapping of code would count as one.
    private Process StartWithRoom(int bytes, params string[] arguments) =>
        Command.Start(
            Needs.Program("prlimit"),
            [$"--fsize={bytes}", "sh", "-c", "trap '' XFSZ; exec \"$@\"", "sh", Command.Tool, .. arguments],
            scratch.Folder,
            new(Environment) { ["DOTNET_EnableWriteXorExecute"] = "0" }
        );
}
