using System.Runtime.CompilerServices;
using System.Runtime.Loader;
using Microsoft.Playwright;
using Newtonsoft.Json.Linq;
using Wavegraph.Editor;
using Wavegraph.Editor.Serving;
using static Microsoft.Playwright.Assertions;

namespace Wavegraph.Tests.Plugins;

public sealed class ReloadTests : IDisposable
{
    // With an enum, a header's part and a port type of its own, each of which a serializer's cache could hold on to.
    private const string Typed = """
        public enum Mood { Calm, Wild }

        public sealed record Room(double Width);

        [PortType("acme.level")]
        public sealed record Level(double Value) : IStorable<Level>, IViewable
        {
            public static Level FromArrays(System.Collections.Generic.IReadOnlyDictionary<string, NdArray> arrays) => new(0);

            public System.Collections.Generic.IReadOnlyDictionary<string, NdArray> ToArrays() =>
                new System.Collections.Generic.Dictionary<string, NdArray> { ["value"] = NdArray.Of([Value]) };

            public View Show(StreamHeader header) =>
                new ValuesView("level", new System.Collections.Generic.Dictionary<string, double> { ["value"] = Value });
        }

        [Node("acme.levels")]
        public sealed class Levels : Source<Level>
        {
            [Parameter]
            public Mood Mood { get; init; }

            protected override Feed<Level> Read() => new(StreamHeader.Empty.WithPart(new Room(4)), [new(0, new(1)), new(1, new(2))]);
        }
        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task After_a_rebuild_the_next_run_has_the_new_code_and_the_old_context_is_unloaded()
    {
        Build(1);
        var workspace = new Workspace(
            new([Path.Combine(Command.ToolFolder, "plugins")]),
            new([scratch.Folder], Repository.PathOf("graphs")),
            [scratch["plugin"]]
        );
        await using var sessions = new Sessions(workspace);
        var routes = new Routes(workspace, sessions);
        var graph = """
            { "nodes": { "a": { "type": "acme.build" }, "b": { "type": "acme.levels", "parameters": { "mood": "wild" } },
                         "c": { "type": "io.save", "inputs": { "in": "b" }, "parameters": { "file": "levels.npz" } } }, "show": ["b"] }
            """;
        var document = workspace.Open(scratch.Write("graph.json", graph)).Id;
        Assert.Equal("1", await Run(routes, document));
        var old = ContextOf(workspace);

        Build(2);

        // The editor keeps its last two runs, for "Before and after".
        Assert.Equal(("2", "2"), (await Run(routes, document), await Run(routes, document)));
        for (var attempt = 0; attempt < 100 && old.IsAlive; attempt++)
        {
            GC.Collect();
            GC.WaitForPendingFinalizers();
            await Task.Delay(100, TestContext.Current.CancellationToken);
        }

        Assert.False(old.IsAlive);
        Assert.False(AssemblyLoadContext.GetLoadContext(workspace.Catalog.Find("io.save")!.Create().GetType().Assembly)!.IsCollectible);
    }

    [Fact]
    public async Task The_open_page_s_palette_follows_a_rebuild()
    {
        var chromium = Needs.Program("chromium", "chromium-browser", "google-chrome");
        Build(1);
        await using var editor = await EditorSession.Start(chromium, scratch.Folder, "wifi-doppler", "--plugins", "plugin");
        await editor.Page.GotoAsync(editor.Address);
        var patience = new LocatorAssertionsToHaveCountOptions { Timeout = 120_000 };
        await Expect(editor.Page.Locator("#kinds [data-type='acme.build']")).ToHaveCountAsync(1, patience);

        Compiler.Plugin(scratch["plugin"], "Acme.Radio", "1.0.0", Compiler.Writing("acme.other", "2"));

        await Expect(editor.Page.Locator("#kinds [data-type='acme.other']")).ToHaveCountAsync(1, patience);
        await Expect(editor.Page.Locator("#kinds [data-type='acme.build']")).ToHaveCountAsync(0, patience);
        Assert.Empty(editor.Complaints);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static WeakReference ContextOf(Workspace workspace) =>
        new(AssemblyLoadContext.GetLoadContext(workspace.Catalog.Find("acme.build")!.Create().GetType().Assembly), trackResurrection: true);

    private static async Task<string> Run(Routes routes, string document)
    {
        Task<object?> Call(string route, string name = "") => routes.Answer(route, JObject.FromObject(new { document, name }).ToString());
        await Call("run");
        for (var attempt = 0; ; attempt++)
        {
            var run = JObject.FromObject((await Call("status"))!)["Run"]!;
            if ((string?)run["State"] == "done")
                break;
            Assert.True(attempt < 2400 && (string?)run["State"] != "failed", run.ToString());
            await Task.Delay(50, TestContext.Current.CancellationToken);
        }

        await Call("probe", "b.out");
        return File.ReadAllText(((FileInfo)(await Call("file", "acme.build.txt"))!).FullName);
    }

    private void Build(int number) =>
        Compiler.Plugin(scratch["plugin"], "Acme.Radio", "1.0.0", Typed + Compiler.Writing("acme.build", $"{number}"));
}
