using System.Text;
using System.Text.RegularExpressions;
using Wavegraph.Runtime.Planning;
using Wavegraph.Runtime.Storage;

namespace Wavegraph.Tests.Runtime;

public sealed class GraphFileTests : IDisposable
{
    private const string Twice = """
        {
          "parameters": { "first": 3 },
          "inputs": { "numbers": "one.in" },
          "outputs": { "result": "two" },
          "nodes": {
            "one": { "type": "toy.scale", "parameters": { "factor": "$first" } },
            "two": { "type": "toy.scale", "inputs": { "in": "one" } }
          }
        }
        """;

    private const string Outer = """
        // A comment may stand anywhere,
        {
          "parameters": { "gain": 5 }, /* of either kind, */
          "nodes": {
            "source": { "type": "toy.count", "parameters": { "count": 2 } },
            "both": { "type": "./parts/twice.json", "inputs": { "numbers": "source.out" }, "parameters": { "first": "$gain" } },
            "last": { "type": "toy.add", "inputs": { "in": "both" }, }, // and so may a last comma.
          }
        } // Even here.
        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(10)]
    [InlineData(14, "gain=7")]
    [InlineData(2, "both.first=1")]
    [InlineData(500, "both/two.factor=100")]
    [InlineData(-4, "gain=7", "both/one.factor=9", "both/one.factor=-2")]
    [InlineData(2, "both/one.bypass=true")]
    [InlineData(1, "both/one.bypass=true", "both/two.bypass=true")]
    [InlineData(1, "both.bypass=true")]
    public async Task Parameters_and_bypass_reach_into_subgraphs(double expected, params string[] settings)
    {
        scratch.Write("parts/twice.json", Twice);
        var plan = Plan(Outer, settings);
        var seen = plan.Collect("last");

        await plan.Run();

        Assert.Equal(expected, seen[1].Value);
    }

    [Fact]
    public async Task Text_lists_and_choices_are_set_from_the_command_line()
    {
        var plan = Plan(
            """{ "nodes": { "a": { "type": "toy.count" }, "b": { "type": "toy.spell", "inputs": { "in": "a" }, "assume": "tidy", "parameters": { "dictionary": "words.txt" } } } }""",
            "b.prefix=$x=007",
            "b.tone=VERYLOUD",
            "b.digits=[1, 2]"
        );
        var words = new List<IMessage>();
        plan.Watch("b", (_, word) => words.Add(word));

        await plan.Run();

        Assert.Equal(new Word("$x=007 VeryLoud 1+2"), words[0]);
        Assert.Equal(scratch["words.txt"], plan.Nodes[1].Parameters["dictionary"].ToString());
    }

    [Fact]
    public void Every_problem_is_reported_at_once_with_its_line_and_remedy()
    {
        var problems = Plan(
            """
            {
              "nodes": {
                "source": { "type": "toy.count", "parameters": { "stepp": 1, "step": 200, "count": 1.5 } },
                "typo": { "type": "toy.sclae", "inputs": { "in": "source" } },
                "after": { "type": "toy.scale", "inputs": { "in": "typo" } },
                "spell": { "type": "toy.spell", "inputs": { "in": "source" } },
                "wrong": { "type": "toy.scale", "inputs": { "in": "spell" } },
                "open": { "type": "toy.scale", "parameters": { "factor": "$missing" } },
                "hen": { "type": "toy.scale", "inputs": { "in": "egg" } },
                "egg": { "type": "toy.add", "inputs": { "in": "sourec", "other": "hen", "third": "source.output" } },
                "skipped": { "type": "toy.spell", "inputs": { "in": "source" }, "bypass": true, "asume": [] }
              },
              "show": ["skipped"]
            }
            """
        ).Problems.All;

        (int Line, string Words)[] expected =
        [
            (3, "no parameter 'stepp'. Did you mean 'step'?"),
            (3, "'count' is 1.5. Give a whole number of at least 0."),
            (3, "'step' is 200. Give a number from 0 to 100 s."),
            (4, "no node type 'toy.sclae'. Did you mean 'toy.scale'?"),
            (6, "needs a signal that is tidy, and 'source.out' is not. Put toy.centre before it"),
            (7, "takes number, and 'spell' gives word"),
            (8, "no parameter 'missing'"),
            (8, "Input 'in' is open"),
            (9, "cycle: hen -> egg -> hen"),
            (10, "no node 'sourec'. Did you mean 'source'?"),
            (10, "'source' has no output 'output'"),
            (10, "no input 'third'"),
            (11, "Did you mean 'assume'?"),
            (11, "cannot be bypassed"),
        ];
        Assert.All(expected, one =>
            Assert.Contains(problems, problem => problem.Where.Line == one.Line && problem.Message.Contains(one.Words))
        );
        Assert.Equal(expected.Length, problems.Count);
    }

    [Theory]
    [InlineData("", "the file is empty")]
    [InlineData("[1]", "a JSON object with \"nodes\"")]
    [InlineData("{ \"nodes\": {\n \"a\": { \"type\": \"toy.count\" }\n \"b\": {} } }", "graph.json:3")]
    [InlineData("{ \"nodes\": { \"a\": { \"type\": \"toy.count\" }, \"a\": {} } }", "already exists")]
    [InlineData("{ \"version\": 2, \"nodes\": {} }", "Update Wavegraph")]
    [InlineData("{ \"nodes\": {} }", "has no nodes")]
    [InlineData("{ \"nodes\": { \"a\": 3 } }", "A node needs a type")]
    [InlineData("{ \"nodes\": { \"a.b\": { \"type\": \"toy.count\" } } }", "Rename it")]
    [InlineData("{ \"nodes\": { \"a\": { \"type\": \"./graph.json\" } } }", "includes itself")]
    [InlineData("{ \"nodes\": { \"a\": { \"type\": \"./none.json\" } } }", "does not exist")]
    [InlineData(
        "{ \"plugins\": { \"Theirs\": \"1.0\" }, \"nodes\": { \"a\": { \"type\": \"their.node\" } } }",
        "wavegraph plugin install Theirs --version"
    )]
    [InlineData("{ \"nodes\": { \"a\": { \"type\": \"toy.scale\", \"inputs\": { \"in\": \"a\" }, \"bypass\": true } } }", "cycle")]
    [InlineData("{ \"nodes\": { \"a\": { \"type\": \"toy.count\", \"assume\": [\"tidey\"] } } }", "Did you mean 'tidy'?")]
    [InlineData("{ \"nodes\": { \"a\": { \"type\": \"System.Diagnostics.Process, System.Diagnostics.Process\" } } }", "no node type")]
    [InlineData(
        "{ \"nodes\": { \"a\": { \"type\": \"toy.count\", \"parameters\": { \"step\": { \"$type\": \"System.IO.FileInfo\" } } } } }",
        "Give a number"
    )]
    public void A_broken_graph_gets_one_sentence(string text, string words) =>
        Assert.Contains(words, Assert.Single(Plan(text).Problems.All).ToString());

    [Theory]
    [InlineData("a.count", "NODE.PARAMETER=VALUE")]
    [InlineData("b.count=1", "no node 'b'")]
    [InlineData("count=1", "Set a node's own as NODE.PARAMETER")]
    [InlineData("a.step=0,5", "Give a number")]
    [InlineData("a.start=NaN", "Give a number")]
    public void A_wrong_setting_is_named(string setting, string words)
    {
        var problem = Assert.Single(Plan("""{ "nodes": { "a": { "type": "toy.count" } } }""", setting).Problems.All);

        Assert.Equal($"--set {setting}", problem.Where.ToString());
        Assert.Contains(words, problem.Message);
    }

    [Fact]
    public void A_problem_inside_a_subgraph_is_reported_in_its_file()
    {
        var inner = scratch.Write("parts/twice.json", Twice.Replace("\"in\": \"one\"", "\"in\": \"on\""));

        var problem = Assert.Single(Plan(Outer).Problems.All);

        Assert.Equal((inner, 7, "both/two"), (problem.Where.File, problem.Where.Line, problem.Node));
    }

    [Fact]
    public void A_file_from_Windows_reads_like_any_other()
    {
        scratch.Write("parts/twice.json", [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(Twice.ReplaceLineEndings("\r\n"))]);

        Assert.Empty(Plan("\uFEFF" + Outer.ReplaceLineEndings("\r\n")).Problems.All);
    }

    [Theory]
    [InlineData(@"""(?!(source|both|last|one|two)"")\w+"":")]
    [InlineData(@"(?<=: )""[$\w.]+""")]
    public void Keys_or_references_in_another_letter_case_give_the_same_receipt(string shouted)
    {
        string Shout(string text) => Regex.Replace(text, shouted, match => match.Value.ToUpperInvariant());
        scratch.Write("parts/twice.json", Twice);
        var clean = Receipt.ResolvedGraph(Plan(Outer, "both/two.factor=4"));
        scratch.Write("parts/twice.json", Shout(Twice));

        var plan = Plan(Shout(Outer), "Both/Two.Factor=4");

        Assert.NotEqual(Outer, Shout(Outer));
        Assert.Empty(plan.Problems.All);
        Assert.Equal($"{clean}", $"{Receipt.ResolvedGraph(plan)}");
    }

    [Theory]
    [InlineData("{ 'nodes': { 'a': { 'type': 'toy.count' } }, 'Nodes': {} }", "\"nodes\" and \"Nodes\"")]
    [InlineData("{ 'nodes': { 'a': { 'type': 'toy.count' }, 'A': { 'type': 'toy.count' } } }", "\"a\" and \"A\"")]
    [InlineData("{ 'nodes': { 'a': { 'type': 'toy.count', 'parameters': { 'Count': 1, 'count': 2 } } } }", "\"Count\" and \"count\"")]
    public void Two_keys_that_differ_only_in_case_are_refused(string graph, string words) =>
        Assert.Contains($"{words} differ only in letter case", Assert.Single(Plan(graph).Problems.All).Message);

    private Plan Plan(string text, params string[] settings) =>
        Toys.Planner().PlanFile(scratch.Write("graph.json", text), new() { Settings = settings });
}
