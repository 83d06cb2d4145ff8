using Wavegraph.Runtime.Declarations;
using Wavegraph.Runtime.Graphs;
using Wavegraph.Runtime.Planning;
using Wavegraph.Runtime.Plugins;
using Wavegraph.Tests.Runtime;

namespace Wavegraph.Tests.Plugins;

public class RenameTests
{
    [Fact]
    public async Task A_graph_with_earlier_names_runs_and_is_told_the_new_ones()
    {
        var plan = Plan("{ 'amount': 10 }");
        var seen = plan.Collect("b");

        await plan.Run();

        Assert.Equal([10, 11], seen.Select(message => message.Value));
        Assert.Equal(
            ["'amount' is now called 'offset'.", "'toy.plus' is now called 'toy.shift'."],
            plan.Problems.All.Select(problem => problem.Message).Order(StringComparer.Ordinal)
        );
    }

    [Fact]
    public void A_parameter_under_both_its_names_is_refused()
    {
        var error = Assert.Throws<GraphException>(Plan("{ 'amount': 1, 'offset': 2 }").Problems.ThrowOnErrors);

        Assert.Contains("are one parameter", error.Message);
    }

    [Theory]
    [InlineData("[Node(\"acme.one\")]")]
    [InlineData("[Node(\"acme.two\"), Formerly(\"acme.one\")]")]
    public void Two_classes_cannot_have_or_have_had_one_type(string attributes)
    {
        using var scratch = new Scratch();
        var source = $$"""[Node("acme.one")] public sealed class First : Node { } {{attributes}} public sealed class Second : Node { }""";

        var error = Assert.Throws<PluginException>(() => Compiler.Plugin(scratch.Folder, "Acme", "1.0.0", source));

        Assert.Equal("First and Second share the type \"acme.one\". Rename one.", error.Message);
    }

    private static Plan Plan(string parameters) =>
        Toys.Plan(
            "'a': { 'type': 'toy.count', 'parameters': { 'count': 2 } }, "
                + $"'b': {{ 'type': 'toy.plus', 'inputs': {{ 'in': 'a' }}, 'parameters': {parameters} }}",
            NodeKind.Of(typeof(Shift))
        );

    [Node("toy.shift"), Formerly("toy.plus")]
    public sealed class Shift : Transform<Number, Number>
    {
        [Parameter, Formerly("amount")]
        public double Offset { get; init; }

        protected override void Process(Number message, Output<Number> output) => output.Send(new(message.Value + Offset));
    }
}
