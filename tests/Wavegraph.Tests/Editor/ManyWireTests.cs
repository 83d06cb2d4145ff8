using Wavegraph.Editor;
using Wavegraph.Editor.Editing;
using Wavegraph.Editor.Text;

namespace Wavegraph.Tests.Editor;

/// <summary>An input that takes any number of wires keeps them, and their order, through every edit.</summary>
public sealed class ManyWireTests : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly Workspace workspace;
    private readonly Document document;

    public ManyWireTests()
    {
        workspace = new(new([Path.Combine(Command.ToolFolder, "plugins")]), new([scratch.Folder], Repository.PathOf("graphs")));
        document = workspace.Open(
            scratch.Write(
                "graph.json",
                """
                { "nodes": {
                  "a": { "type": "io.source" }, "b": { "type": "io.source" }, "c": { "type": "io.source" },
                  "merge": { "type": "flow.merge", "inputs": { "in": ["a.detections", /* Second. */ "b.detections", "c.detections"] } },
                  "tracker": { "type": "tracking.kalman", "inputs": { "in": "merge" } } } }
                """
            )
        );
    }

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Wires_are_added_spliced_and_removed_one_by_one()
    {
        PortName input = new("merge", "in");
        Apply(
            new("rewire")
            {
                Node = "merge",
                Name = "in",
                From = new("a", "detections"),
            }
        );
        Apply(new("connect") { From = new("a", "detections"), To = input });
        Apply(new("connect") { From = new("a", "detections"), To = input });
        Apply(
            new("add")
            {
                Text = "localization.dbscan",
                From = new("c", "detections"),
                To = input,
            }
        );
        Apply(new("rename") { Node = "b", Name = "left" });

        Assert.Equal("left dbscan a", Feeders("merge"));
        Assert.Contains("/* Second. */ \"left.detections\"", document.Text);
        Apply(new("delete") { Nodes = ["left", "dbscan", "a"] });
        Assert.Null(new JsonText(document.Text).Raw("nodes", "merge", "inputs", "in"));
    }

    [Theory]
    [InlineData("merge")]
    [InlineData("a", "merge", "tracker")]
    [InlineData("a", "c")]
    public void Grouping_and_ungrouping_keep_the_order(params string[] nodes)
    {
        Apply(new("group") { Nodes = nodes, Name = "part" });
        Assert.Equal("a b c", Feeders("merge"));
        Apply(new("ungroup") { Node = "part" });
        Assert.Equal("a b c", Feeders("merge"));
    }

    [Fact]
    public void A_group_that_would_change_the_order_is_refused() =>
        Assert.Contains(
            "takes 'a' before 'b'",
            Assert.Throws<InputException>(() => Apply(new("group") { Nodes = ["b", "merge"], Name = "part" })).Message
        );

    [Fact]
    public void A_duplicate_keeps_all_wires_and_a_pasted_copy_those_that_came_along()
    {
        Apply(new("duplicate") { Nodes = ["b", "merge"] });
        var places = Arrangement.Of(document, workspace.Plan(document).Top!);
        Apply(new("paste") { Text = Clipboard.Copy(new(document.Text), ["a", "c", "merge"], places).Text });

        Assert.Equal(("a b c", "a b2 c", "a2 c2"), (Feeders("merge"), Feeders("merge2"), Feeders("merge3")));
    }

    private void Apply(Edit edit) => GraphEditor.Apply(workspace, document, edit);

    private string Feeders(string node)
    {
        var plan = workspace.Plan(document);
        Assert.Empty(plan.Problems.All);
        return string.Join(' ', plan.Nodes.Single(other => other.SeedName == node).Wires.Select(wire => wire.Node.SeedName));
    }
}
