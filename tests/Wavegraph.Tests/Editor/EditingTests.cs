using System.Text;
using System.Text.RegularExpressions;
using Newtonsoft.Json.Linq;
using Wavegraph.Editor;
using Wavegraph.Editor.Editing;
using Wavegraph.Editor.Text;

namespace Wavegraph.Tests.Editor;

public sealed class EditingTests : IDisposable
{
    private const string Untidy = """
        /* Before. */ {
        	nodes : { 'source': {"type":"io.source"} // The radio.
        	   , "filter" : { "type": "signal.high-pass", /* Inside. */ "inputs": {"in":"source.frames",}, "parameters": { "cutoff": "$edge" } },
        	   "theirs": { "type": "acme.node", "inputs": { "x": "filter" }, "extra": [1, 2.50, null] }, // Last. é
        	},
        	"parameters": { "edge": 3 }, "show": "filter", "unknown": true
        }
        """;

    private readonly Scratch scratch = new();
    private readonly Workspace workspace;

    public EditingTests() =>
        workspace = new(new([Path.Combine(Command.ToolFolder, "plugins")]), new([scratch.Folder], Repository.PathOf("graphs")));

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void Any_sequence_of_edits_undone_gives_back_the_first_file_byte_for_byte(int seed)
    {
        var text = seed % 2 == 0 ? Untidy : File.ReadAllText(Repository.PathOf("graphs/wifi-doppler.json"));
        byte[] first =
            seed > 2
                ? [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(text.ReplaceLineEndings("\r\n"))]
                : Encoding.UTF8.GetBytes(text);
        var document = workspace.Open(scratch.Write("graph.json", first));
        var (random, carried) = (new Random(seed), 0);
        for (var round = 0; round < 6; round++)
        {
            for (var step = 0; step < 30; step++)
            {
                var error = Record.Exception(() => GraphEditor.Apply(workspace, document, AnyEdit(document, random)));
                Assert.True(error is null or InputException, $"{error}\n{document.Text}");
                Assert.True(workspace.Plan(document).Top is not null, document.Text);
                carried += error is null ? 1 : 0;
            }

            workspace.Save(document);
            var edited = document.Text;
            while (document.CanUndo)
                document.Undo();
            while (document.CanRedo)
                document.Redo();
            Assert.Equal(edited, document.Text);
            while (document.CanUndo)
                document.Undo();
            workspace.Save(document);
            Assert.Equal(first, File.ReadAllBytes(document.Path));
        }

        Assert.InRange(carried, 90, 180);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Edits_do_the_same_to_a_graph_in_another_letter_case(int seed)
    {
        // Everything but paths and the nodes' own names, by which the edits name them.
        var text = File.ReadAllText(Repository.PathOf("graphs/wifi-doppler.json"));
        var shouted = Regex.Replace(text, @"""[$\w.-]+""(?!: \{\s+""type"")", match => match.Value.ToUpperInvariant());
        var (clean, other) = (workspace.Open(scratch.Write("a/graph.json", text)), workspace.Open(scratch.Write("b/graph.json", shouted)));
        var random = new Random(seed);
        for (var step = 0; step < 100; step++)
        {
            var edit = AnyEdit(clean, random);

            Assert.Equal(
                Record.Exception(() => Apply(clean, edit))?.Message,
                Record.Exception(() => Apply(other, edit))?.Message,
                ignoreCase: true
            );
            Assert.Equal(clean.Text, other.Text, ignoreCase: true);
            Assert.Equal(workspace.Plan(clean).Top!.Wires(), workspace.Plan(other).Top!.Wires());
            if (step % 20 == 19)
                (clean, other) = (
                    workspace.Open(scratch.Write($"a/{step}.json", text)),
                    workspace.Open(scratch.Write($"b/{step}.json", shouted))
                );
        }
    }

    [Fact]
    public void A_node_s_name_is_taken_in_every_letter_case_but_by_itself()
    {
        var document = workspace.Open(
            scratch.Write("graph.json", "{ 'Nodes': { 'MTI': { 'Type': 'signal.mti' } }, 'Layout': { 'mti': [7, 8] } }")
        );

        Apply(document, new("add") { Text = "signal.mti" }, new("rename") { Node = "MTI", Name = "Mti" });

        Assert.Equal(["Mti", "mti2"], workspace.Plan(document).Top!.Members.Keys);
        Assert.Equal((7, 8), new JsonText(document.Text).PlaceOf("Mti"));
        Assert.Throws<InputException>(() => Apply(document, new Edit("rename") { Node = "mti2", Name = "MTI" }));
    }

    [Fact]
    public void An_edit_changes_only_what_it_is_about()
    {
        var document = workspace.Open(scratch.Write("graph.json", Untidy));

        Apply(
            document,
            new("parameter")
            {
                Node = "filter",
                Name = "cutoff",
                Text = "4.5",
            },
            new("rename") { Node = "filter", Name = "hp" }
        );

        Assert.Equal(Untidy.Replace("\"$edge\"", "4.5").Replace("\"filter\"", "\"hp\""), document.Text);
    }

    [Theory]
    [InlineData("{\n  \"a\": 1, // one\n  \"b\": 2 // two\n}", "{\n  \"a\": 1, // one\n  \"b\": 2, // two\n  \"c\": 3\n}")]
    [InlineData("{\r\n\t\"a\": 1,\r\n}", "{\r\n\t\"a\": 1,\r\n\t\"c\": 3,\r\n}")]
    [InlineData("{ \"a\": 1 }", "{ \"a\": 1, \"c\": 3 }")]
    public void A_member_is_added_in_the_style_of_its_neighbours_and_removed_without_a_trace(string before, string after)
    {
        var json = new JsonText(before);

        json.Set(["c"], 3);
        Assert.Equal(after, json.Text);
        json.Remove("c");
        Assert.Equal(before, json.Text);
    }

    [Theory]
    [InlineData("resample", "highpass")]
    [InlineData("source", "quotient")]
    [InlineData("doppler", "tracker", "checks", "results")]
    public void Grouping_and_ungrouping_keep_the_same_nodes_wires_and_values(params string[] nodes)
    {
        var document = workspace.CopyShipped("wifi-doppler");
        var before = Flat(document);

        Apply(document, new Edit("group") { Nodes = nodes, Name = "part" });
        workspace.Save(document);
        Assert.Equal(before, Flat(document));
        Command.Wavegraph("validate", document.Path).Succeeded();
        Apply(document, new("ungroup") { Node = "part" }, new("ungroup") { Node = "results" });
        Assert.Equal(before, Flat(document));
    }

    [Fact]
    public void A_cycle_and_a_group_with_a_gap_are_refused()
    {
        var document = workspace.CopyShipped("wifi-doppler");
        string Refusal(Edit edit) => Assert.Throws<InputException>(() => Apply(document, edit)).Message;

        Assert.Contains("cycle", Refusal(new("connect") { From = new("highpass", "out"), To = new("quotient", "in") }));
        Assert.Contains("'resample' stands between", Refusal(new("group") { Nodes = ["quotient", "highpass"], Name = "part" }));
        Assert.False(document.CanUndo);
    }

    [Fact]
    public void A_shipped_part_that_is_edited_becomes_that_graph_s_own()
    {
        var document = workspace.CopyShipped("wifi-doppler");
        var shipped = File.ReadAllText(Repository.PathOf("graphs/parts/results.json"));

        Apply(
            workspace.StepInto(document, "results"),
            new Edit("parameter")
            {
                Node = "write",
                Name = "file",
                Text = "mine.csv",
            }
        );
        workspace.Save(document);

        Assert.Contains("mine.csv", File.ReadAllText(scratch["my-results.json"]));
        Assert.Contains("\"./my-results.json\"", File.ReadAllText(document.Path));
        Assert.DoesNotContain("mine.csv", string.Concat(Flat(workspace.CopyShipped("wifi-doppler"))));
        Assert.Equal(shipped, File.ReadAllText(Repository.PathOf("graphs/parts/results.json")));
    }

    [Fact]
    public void Unsaved_work_is_written_beside_its_file_when_the_editor_closes()
    {
        var document = workspace.Open(scratch.Write("graph.json", Untidy));
        Apply(document, new Edit("delete") { Nodes = ["theirs"] });

        Assert.Equal([scratch["graph.unsaved.json"]], workspace.RescueUnsaved());
        Assert.Equal((Untidy, document.Text), (File.ReadAllText(scratch["graph.json"]), File.ReadAllText(scratch["graph.unsaved.json"])));
    }

    [Fact]
    public void A_file_that_has_gone_leaves_its_text_unsaved()
    {
        var document = workspace.Open(scratch.Write("graph.json", Untidy));
        File.Delete(document.Path);

        document.Watch();

        Assert.Equal((true, false, Untidy), (document.IsEdited, document.IsOnDisk, document.Text));
    }

    [Fact]
    public void A_file_in_an_old_code_page_loses_no_letter()
    {
        var document = workspace.Open(scratch.Write("graph.json", Encoding.Latin1.GetBytes(Untidy)));

        Apply(document, new Edit("describe") { Text = "λ" });

        Assert.Contains("not UTF-8", Assert.Throws<InputException>(() => workspace.Save(document)).Message);
        workspace.Save(document, "copy.json");
        Assert.Equal(Encoding.Latin1.GetBytes(Untidy), File.ReadAllBytes(scratch["graph.json"]));
        Assert.Contains("λ", File.ReadAllText(scratch["copy.json"]));
    }

    private void Apply(Document document, params Edit[] edits) =>
        Array.ForEach(edits, edit => GraphEditor.Apply(workspace, document, edit));

    private List<string> Flat(Document document)
    {
        var plan = workspace.Plan(document);
        static string Leaf(object name) => $"{name}".Split('/')[^1];
        Assert.Empty(plan.Problems.All);
        return
        [
            .. plan
                .Nodes.Select(node => $"{Leaf(node.Name)} {string.Join(' ', node.Wires.Select(Leaf))} {new JArray(node.Parameters.Values)}")
                .Concat(plan.Shown.Select(shown => Leaf(shown.Wire)))
                .Order(),
        ];
    }

    private Edit AnyEdit(Document document, Random random)
    {
        T Any<T>(IReadOnlyList<T> items, T none) => items.Count > 0 ? items[random.Next(items.Count)] : none;
        var members = workspace.Plan(document).Top!.Members.Values.ToList();
        var (node, other) = (
            Any([.. members.Select(member => member.Name)], "none"),
            Any([.. members.Select(member => member.Name)], "none")
        );
        var from = Any(
            [.. members.SelectMany(member => member.Outputs().Select(port => new PortName(member.Name, port.Name)))],
            new("none", "out")
        );
        var to = Any(
            [.. members.SelectMany(member => member.Inputs().Select(port => new PortName(member.Name, port.Name)))],
            new("none", "in")
        );
        var (name, isOn) = (Any(["a", "b \"c\"", "é<", "cutoff", "in", "source"], ""), random.Next(2) == 0);
        Edit[] edits =
        [
            new("add")
            {
                Text = "signal.high-pass",
                X = 1,
                Y = 2,
            },
            new("add")
            {
                Text = "signal.resample",
                From = from,
                To = isOn ? to : null,
            },
            new("move") { Places = new Dictionary<string, double[]> { [node] = [random.Next(999), -5] } },
            new("arrange"),
            new("replace") { Node = node, Text = "signal.mti" },
            new("connect") { From = from, To = to },
            new("rewire") { Node = to.Node, Name = to.Port },
            new("delete") { Nodes = [node] },
            new("rename") { Node = node, Name = name },
            new("bypass") { Nodes = [node, other], On = isOn },
            new("parameter")
            {
                Node = node,
                Name = name,
                Text = Any(["", "2", "$edge", "a \"b\" // c", "[1, 2]", "2020-01-01"], ""),
            },
            new("graphParameter") { Name = name, Text = isOn ? "7" : "" },
            new("describe") { Text = isOn ? name : "" },
            new("assume")
            {
                Node = node,
                Name = Facts.EvenlySampled,
                On = isOn,
            },
            new("show") { From = from, On = isOn },
            new("expose") { From = from, Name = isOn ? name : "" },
            new("expose") { To = to, Name = isOn ? name : "" },
            new("paste") { Text = Untidy },
            new("duplicate") { Nodes = [node, other] },
            new("group") { Nodes = [node, other], Name = $"g{random.Next(99)}" },
            new("ungroup") { Node = Any([.. members.Where(member => member.Inner is not null).Select(member => member.Name)], node) },
        ];
        return Any(edits, edits[0]);
    }
}
