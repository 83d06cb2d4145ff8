using Wavegraph.Editor;
using Wavegraph.Editor.Editing;
using Wavegraph.Editor.Text;

namespace Wavegraph.Tests.Editor;

public sealed class SavingTests : IDisposable
{
    private readonly Scratch scratch = new();
    private Workspace workspace;

    public SavingTests()
    {
        scratch.Write(
            "first.json",
            """{ "parameters": { "edge": 3 }, "nodes": { "outer": { "type": "./outer.json" }, "theirs": { "type": "acme.node" } } }"""
        );
        scratch.Write("outer.json", """{ "nodes": { "inner": { "type": "parts/inner.json" } } }""");
        scratch.Write("parts/inner.json", """{ "nodes": { "filter": { "type": "signal.high-pass", "parameters": { "cutoff": 2 } } } }""");
        workspace = Started();
    }

    private Document First => workspace.Open(scratch["first.json"]);

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("0043", "\"0043\"")]
    [InlineData("1.20", "\"1.20\"")]
    [InlineData("0x1F", "\"0x1F\"")]
    [InlineData("1e3", "\"1e3\"")]
    [InlineData("7 dwarfs", "\"7 dwarfs\"")]
    [InlineData("'a'", "\"'a'\"")]
    [InlineData("43", "43")]
    [InlineData("-1.25", "-1.25")]
    [InlineData("true", "true")]
    [InlineData("[1, 2]", "[1, 2]")]
    public void A_value_of_no_known_kind_is_saved_as_it_was_typed(string typed, string saved)
    {
        GraphEditor.Apply(
            workspace,
            First,
            new("parameter")
            {
                Node = "theirs",
                Name = "code",
                Text = typed,
            }
        );
        GraphEditor.Apply(workspace, First, new("graphParameter") { Name = "edge", Text = typed });

        var graph = new JsonText(First.Text);
        Assert.Equal((saved, saved), (graph.Raw("nodes", "theirs", "parameters", "code"), graph.Raw("parameters", "edge")));
    }

    [Fact]
    public void A_number_with_a_leading_zero_is_decimal() =>
        Assert.Equal(
            10,
            Cutoff(
                scratch.Write("zero.json", """{ "nodes": { "filter": { "type": "signal.high-pass", "parameters": { "cutoff": 010 } } } }""")
            )
        );

    [Fact]
    public void A_parameter_is_not_added_twice()
    {
        Assert.Throws<InputException>(() => GraphEditor.Apply(workspace, First, new("addParameter") { Name = "Edge" }));
        Assert.False(First.IsEdited);
    }

    [Fact]
    public void Save_as_leaves_the_first_graph_and_its_subgraphs_as_they_were()
    {
        var before = Files();
        EditInnermost();

        workspace.Save(First, "second");

        Assert.Subset(Files().ToHashSet(), before.ToHashSet());
        Assert.Equal((2, 5), (Cutoff(scratch["first.json"]), Cutoff(scratch["second.json"])));
        Assert.DoesNotContain(workspace.Documents, document => document.IsEdited);
    }

    [Fact]
    public void A_refused_save_writes_nothing()
    {
        EditInnermost();
        File.AppendAllText(scratch["first.json"], "// Theirs.");
        scratch.Write("taken.json", "{}");
        var before = Files();

        Assert.Throws<InputException>(() => workspace.Save(First));
        Assert.Throws<InputException>(() => workspace.Save(First, "taken"));

        Assert.Equal(before, Files());
    }

    [Fact]
    public void An_edit_that_is_undone_during_a_conflict_can_be_had_again()
    {
        GraphEditor.Apply(workspace, First, new("describe") { Text = "mine" });
        File.AppendAllText(scratch["first.json"], "// Theirs.");

        First.Undo();
        First.Watch();
        Assert.True(First is { ChangedOnDisk: true, CanRedo: true });

        First.Reload();
        Assert.Contains("Theirs", First.Text);
        First.Undo();
        Assert.Contains("mine", First.Text);
    }

    [Fact]
    public void Unsaved_work_in_a_subgraph_is_rescued_offered_restored_and_then_tidied_away()
    {
        var before = Files();
        EditInnermost();

        workspace.RescueUnsaved();
        Assert.Equal((2, 5), (Cutoff(scratch["first.json"]), Cutoff(scratch["first.unsaved.json"])));

        workspace = Started();
        Assert.Same(First, workspace.Restore(Assert.Single(workspace.Rescued())));
        Assert.Empty(workspace.Rescued());
        workspace.Save(First);

        Assert.Equal(5, Cutoff(scratch["first.json"]));
        Assert.Equal(before.Select(file => file.Path), Files().Select(file => file.Path));
    }

    private Workspace Started() =>
        new(new([Path.Combine(Command.ToolFolder, "plugins")]), new([scratch.Folder], Repository.PathOf("graphs")));

    private void EditInnermost() =>
        GraphEditor.Apply(
            workspace,
            workspace.StepInto(workspace.StepInto(First, "outer"), "inner"),
            new("parameter")
            {
                Node = "filter",
                Name = "cutoff",
                Text = "5",
            }
        );

    private int Cutoff(string graph) =>
        (int)
            Started()
                .Plan(graph, File.ReadAllText(graph))
                .Nodes.Single(node => node.Name.EndsWith("filter", StringComparison.Ordinal))
                .Parameters["cutoff"];

    private List<(string Path, string Text)> Files() =>
        [.. Directory.GetFiles(scratch.Folder, "*", SearchOption.AllDirectories).Order().Select(path => (path, File.ReadAllText(path)))];
}
