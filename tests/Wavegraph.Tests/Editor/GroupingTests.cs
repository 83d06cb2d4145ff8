using Wavegraph.Editor;
using Wavegraph.Editor.Editing;
using Wavegraph.Editor.Running;
using Wavegraph.Editor.Text;
using Wavegraph.Runtime.Planning;

namespace Wavegraph.Tests.Editor;

/// <summary>Nodes that move between graphs keep their meaning, their comments and their results, and cover no other.</summary>
public sealed class GroupingTests : IDisposable
{
    private const string Scene = """
        { "seconds": 2.5, "walkers": [{ "shape": "circle" }], "hardware": { "noise": { "snrDb": 25 } },
          "site": { "carrierHz": 5e9, "frameRateHz": 400, "subcarriers": { "count": 4, "spacingHz": 1e6 }, "area": { "x": [0, 4], "y": [0, 4] },
            "transmitters": [[0, 0]], "receivers": [[4, 0], [4, 0], [0, 4], [0, 4]], "radios": [{ "receivers": [0, 1] }, { "receivers": [2, 3] }] } }
        """;

    private readonly Scratch scratch = new();
    private readonly RunSettings settings;
    private Workspace workspace;
    private int runs;

    public GroupingTests() => (workspace, settings) = (Started(), new() { Input = scratch.Write("scene.json", Scene) });

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public async Task After_any_edits_saved_and_reopened_no_nodes_overlap_and_the_file_gives_the_tracks_that_the_editor_showed(int seed)
    {
        var (document, random, compared) = (workspace.CopyShipped("wifi-doppler"), new Random(seed), 0);

        // Filters put in at random may leave too little motion to start a track.
        Apply(
            document,
            new("parameter")
            {
                Node = "tracker",
                Name = "minMotion",
                Text = "0",
            }
        );
        for (var round = 0; round < 4; round++)
        {
            for (var step = 0; step < 10; step++)
                EditAtRandom(document, random);
            var (shown, tracks) = (Places(document), await Tracks(document));
            workspace.Save(document);

            workspace = Started();
            document = workspace.Open(document.Path);
            var (places, members) = (Places(document), workspace.Plan(document).Top!.Members.Values);
            Assert.Equal(shown.OrderBy(node => node.Key), places.OrderBy(node => node.Key));
            bool Covers(Member one, Member other) =>
                (places[one.Name], places[other.Name]) is var (a, b)
                && Math.Abs(a.X - b.X) < Arrangement.Width
                && a.Y <= b.Y
                && b.Y < a.Y + Arrangement.HeightOf(one);
            Assert.All(members, member => Assert.Single(members, other => Covers(member, other)));
            Assert.Equal(tracks, await Tracks(document));
            compared += tracks.Length > 100 ? 1 : 0;
        }

        Assert.Equal(4, compared);
        Command.Wavegraph("run", document.Path, "--input", settings.Input, "--out", scratch["out"]).Succeeded();
        Assert.Equal(await Tracks(document), File.ReadAllText(scratch["out/tracks.csv"]));
    }

    [Fact]
    public async Task Grouping_changes_no_track_and_a_subgraph_that_was_written_by_hand_keeps_its_own()
    {
        var document = workspace.CopyShipped("wifi-doppler");
        var plain = await Tracks(document);
        Apply(document, new("group") { Nodes = ["doppler", "tracker"], Name = "inner" });
        Apply(document, new("group") { Nodes = ["highpass", "inner"], Name = "outer" });
        Assert.Equal(plain, await Tracks(document));
        Assert.Contains("identical", Command.Wavegraph("replay", scratch[$"{runs}"]).Succeeded().Output);

        document.Change(document.Text.Replace(", \"seedName\": \"\"", ""));
        var byPath = await Tracks(document);
        Assert.NotEqual(plain, byPath);
        Apply(document, new("ungroup") { Node = "outer" });
        Apply(document, new("ungroup") { Node = "inner" });
        Assert.Equal(byPath, await Tracks(document));
    }

    [Fact]
    public void A_node_s_comments_go_with_it()
    {
        var document = workspace.Open(
            scratch.Write(
                "graph.json",
                """
                { "nodes": { // All of them.
                    "a": { "type": "signal.mti" }, // After a.
                    // Above b.
                    /* Too. */
                    "b": { "type": "signal.mti" }, // After b.
                    "c": { "type": "signal.mti" }
                } }
                """
            )
        );

        Apply(document, new("group") { Nodes = ["b"], Name = "part" });

        Assert.Contains("// All of them.\n    \"a\": { \"type\": \"signal.mti\" }, // After a.\n    \"c\"", document.Text);
        const string Moved = "\n    // Above b.\n    /* Too. */\n    \"b\": { \"type\": \"signal.mti\" } // After b.\n";
        Assert.Contains(Moved, workspace.StepInto(document, "part").Text);
        Apply(document, new("ungroup") { Node = "part" });
        Assert.Contains(Moved, document.Text);
    }

    [Fact]
    public void A_field_that_is_emptied_on_the_way_keeps_its_place_by_its_comment()
    {
        const string Graph =
            "{ 'nodes': { 'a': { 'type': 'signal.high-pass', 'parameters': {\n  'cutoff': 2, // Hz.\n  'order': 4\n} } } }";
        var document = workspace.Open(scratch.Write("graph.json", Graph));

        foreach (var typed in new[] { "", "3" })
            Apply(
                document,
                new("parameter")
                {
                    Node = "a",
                    Name = "cutoff",
                    Text = typed,
                }
            );

        Assert.Equal(Graph.Replace("2,", "3,"), document.Text);
    }

    [Fact]
    public void Pasted_nodes_keep_their_values_and_their_files()
    {
        scratch.Write("one/parts/mine.json", """{ "nodes": { "a": { "type": "signal.mti" } } }""");
        var from = workspace.Open(
            scratch.Write(
                "one/graph.json",
                """
                { "parameters": { "particles": 70, "scene": "walk.json" }, "nodes": {
                  "source": { "type": "io.source", "parameters": { "input": "$scene", "example": "scenes/wifi-walk.json" } },
                  "filter": { "type": "tracking.doppler-particle-filter", "parameters": { "count": "$particles" } },
                  "mine": { "type": "parts/mine.json" } } }
                """
            )
        );
        var (clip, into) = (new JsonText(from.Text), workspace.CopyShipped("wifi-doppler"));
        FilePaths.MakeFull(workspace, clip, from.Path);

        Apply(into, new("paste") { Text = clip.Text });

        var nodes = workspace.Plan(into).Nodes.ToDictionary(node => node.Name, node => node.Parameters);
        Assert.Equal((5000, 70), ((int)nodes["tracker"]["count"], (int)nodes["filter"]["count"]));
        Assert.Equal(scratch["one/walk.json"], $"{nodes["source2"]["input"]}");
        Assert.Contains("mine/a", nodes.Keys);
        Assert.DoesNotContain(scratch.Folder, into.Text);
    }

    [Fact]
    public void Undoing_the_edit_of_a_shipped_part_gives_the_shipped_part_back()
    {
        var document = workspace.CopyShipped("wifi-doppler");
        var (first, part) = (document.Text, workspace.StepInto(document, "results"));
        var history = new History([document, part]);

        for (var again = 0; again < 2; again++)
        {
            Apply(part, new("delete") { Nodes = ["mqtt"] });
            Assert.Contains("my-results.json", document.Text);
            history.Undo();
            Assert.Equal((first, false), (document.Text, history.CanUndo));
        }

        workspace.Save(document);
        Assert.False(File.Exists(part.Path));
    }

    [Fact]
    public void Every_shipped_graph_fills_a_small_canvas_at_two_thirds_of_its_size_or_more()
    {
        foreach (var name in workspace.Library.Names)
        {
            var document = workspace.CopyShipped(name);
            var (places, members) = (Places(document), workspace.Plan(document).Top!.Members.Values);

            // The canvas of a window of 1280 by 720.
            var zoom = Math.Min(
                786 / (places.Values.Max(place => place.X) + Arrangement.Width + 80),
                650 / members.Max(member => places[member.Name].Y + Arrangement.HeightOf(member))
            );
            Assert.True(zoom >= 2.0 / 3, $"{name} opens at {zoom:P0}.");
        }
    }

    private Workspace Started() =>
        new(new([Path.Combine(Command.ToolFolder, "plugins")]), new([scratch.Folder], Repository.PathOf("graphs")));

    private void Apply(Document document, Edit edit) => GraphEditor.Apply(workspace, document, edit);

    private Dictionary<string, (double X, double Y)> Places(Document document) => Arrangement.Of(document, workspace.Plan(document).Top!);

    private async Task<string> Tracks(Document document)
    {
        var run = new EditorRun(
            settings.Plan(workspace, document),
            settings,
            scratch[$"{++runs}"],
            [],
            workspace.Folders,
            isStepping: false
        );
        await run.Completion;
        Assert.Empty(run.Failures);
        return File.ReadAllText(Path.Combine(run.Folder, "tracks.csv"));
    }

    /// <summary>Any edit, here or in a subgraph. One that leaves the graph unable to run is undone.</summary>
    private void EditAtRandom(Document root, Random random)
    {
        T Any<T>(IEnumerable<T> items) => items.ElementAt(random.Next(items.Count()));
        var groups = workspace
            .Plan(root)
            .Top!.Members.Values.Where(member => member.Inner is not null)
            .Select(member => member.Name)
            .ToList();
        var document = groups.Count > 0 && random.Next(4) == 0 ? workspace.StepInto(root, Any(groups)) : root;
        var (scope, places) = (workspace.Plan(document).Top!, Places(document));
        var (node, (x, y)) = (Any(scope.Members.Keys), Any(places.Values));
        var wire = Any(scope.Wires().DefaultIfEmpty((From: new(node, "out"), To: new(node, "in"))));
        string[] copied =
        [
            .. new[] { wire.From.Node, wire.To.Node }.Where(name =>
                scope.Members[name].Node is { Description: { Inputs.Count: 1, Outputs.Count: > 0 } }
            ),
        ];
        Edit[] edits =
        [
            new("move") { Places = new Dictionary<string, double[]> { [node] = [x + 9, y] } },
            new("add")
            {
                Text = "signal.high-pass",
                X = x,
                Y = y,
                From = wire.From,
                To = wire.To,
            },
            new("add")
            {
                Text = "io.source",
                X = x,
                Y = y,
            },
            new("paste")
            {
                Text =
                    """{ "nodes": { "a": { "type": "io.source" }, "b": { "type": "io.source" } }, "layout": { "a": [0, 0], "b": [5, 5] } }""",
                X = x,
                Y = y,
            },
            new("duplicate") { Nodes = copied },
            new("group") { Nodes = [wire.From.Node, wire.To.Node], Name = $"g{random.Next(999)}" },
            new("group") { Nodes = [node], Name = $"g{random.Next(999)}" },
            new("ungroup")
            {
                Node = Any(
                    scope.Members.Values.Where(member => member.Inner is not null).Select(member => member.Name).DefaultIfEmpty(node)
                ),
            },
            new("rename") { Node = node, Name = $"n{random.Next(999)}" },
            new("graphParameter") { Name = "particles", Text = $"{random.Next(1000, 2000)}" },
            new("delete")
            {
                Nodes =
                [
                    Any(
                        scope
                            .Members.Values.Where(member => member.Outputs().Count > 0)
                            .Select(member => member.Name)
                            .DefaultIfEmpty("none")
                    ),
                ],
            },
            new("arrange"),
        ];
        var history = new History([.. workspace.Documents]);
        var (before, error) = (history.Revision, Record.Exception(() => Apply(document, Any(edits))));
        Assert.True(error is null or InputException, $"{error}");
        if (history.Revision != before && settings.Plan(workspace, root).Problems.HasErrors)
            history.Undo();
    }
}
