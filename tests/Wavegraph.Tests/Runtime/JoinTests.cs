using Wavegraph.Runtime.Execution;
using Wavegraph.Runtime.Planning;
using Wavegraph.Runtime.Plugins;

namespace Wavegraph.Tests.Runtime;

public sealed class JoinTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task A_silent_wire_holds_nothing_up()
    {
        var plan = Toys.Plan(
            """
            'count': { 'type': 'toy.count', 'parameters': { 'count': 5000 } },
            'gate': { 'type': 'toy.gate', 'inputs': { 'in': 'count' }, 'parameters': { 'from': 4999 } },
            'scale': { 'type': 'toy.scale', 'inputs': { 'in': 'gate' } },
            'both': { 'type': 'toy.gather', 'inputs': { 'in': ['scale', 'count'] } }
            """
        );
        var seen = plan.Collect("both");

        var run = await plan.Run(new() { JoinBytes = 1000 });

        Assert.Equal((5001, 1), (seen.Count, run.Records.Single(record => record.Node.Name == "both").MostWaiting));
    }

    [Fact]
    public async Task A_prompt_node_that_sends_late_is_stopped()
    {
        var plan = Toys.Plan(
            "'count': { 'type': 'toy.count' }, 'late': { 'type': 'toy.late', 'inputs': { 'in': 'count' } }",
            NodeKind.Of(typeof(Late))
        );

        Assert.Contains("marked Prompt", (await Assert.ThrowsAsync<NodeFailedException>(() => plan.Run())).Message);
    }

    [Fact]
    public async Task A_live_source_that_dies_is_named_and_the_other_goes_on_and_it_is_taken_up_again()
    {
        using var drain = new CancellationTokenSource();
        var (steady, dying) = (new Live(), new Live());
        var plan = Toys.Plan(
            """
            'steady': { 'type': 'toy.steady' }, 'dying': { 'type': 'toy.dying' },
            'slow': { 'type': 'toy.rate', 'inputs': { 'in': 'dying' } },
            'both': { 'type': 'toy.gather', 'inputs': { 'in': ['steady', 'slow'] } }
            """,
            steady.Kind("toy.steady"),
            dying.Kind("toy.dying")
        );
        var (latest, isBack) = (-1.0, false);
        plan.Watch("both", (time, message) => (latest, isBack) = (time, isBack || ((Number)message).Value == 1002));
        var running = plan.Run(new() { Drain = drain.Token });

        dying.Send(0, 0);
        var now = 1;
        for (; Volatile.Read(ref latest) < 5 && !running.IsCompleted; now++, await Task.Delay(20, TestContext.Current.CancellationToken))
            steady.Send(now, 0);
        dying.Send(1, 1);
        for (; !Volatile.Read(ref isBack) && !running.IsCompleted; now++, await Task.Delay(20, TestContext.Current.CancellationToken))
        {
            dying.Send(now, 2);
            steady.Send(now, 0);
        }

        await drain.CancelAsync();
        var run = await running;

        Assert.Contains("'dying' fell silent at 0 s", Assert.Single(run.Warnings).Text);
        Assert.InRange(run.Records.Single(record => record.Node.Name == "both").Dropped, 1, 3);
    }

    [Theory]
    [InlineData(1000, 1002.5, 0, 12.5)]
    [InlineData(1000, 998, 0.25, 8.25)]
    [InlineData(1000, 90_000, 0, 3)]
    public async Task Inputs_are_aligned_by_their_wall_clocks_if_those_are_near(double first, double second, double offset, double start)
    {
        var plan = Toys.Plan(
            $$"""
            'one': { 'type': 'toy.count', 'parameters': { 'start': 10, 'recorded': {{first}} } },
            'other': { 'type': 'toy.count', 'parameters': { 'start': 3, 'recorded': {{second}}, 'offset': {{offset}} } }
            """
        );
        var (one, other) = (plan.Collect("one"), plan.Collect("other"));

        var run = await plan.Run();

        Assert.Equal((10, start), (one[0].Time, other[0].Time));
        Assert.Empty(run.Warnings);
    }

    [Fact]
    public async Task Inputs_that_never_meet_are_told_the_offset()
    {
        var plan = Toys.Plan("'one': { 'type': 'toy.count' }, 'other': { 'type': 'toy.count', 'parameters': { 'start': 100 } }");
        _ = (plan.Collect("one"), plan.Collect("other"));

        Assert.Contains("--offset other=-100", Assert.Single((await plan.Run()).Warnings).Text);
    }

    [Fact]
    public async Task Wires_from_inside_and_outside_a_subgraph_meet_and_a_graph_sets_what_lies_inside()
    {
        scratch.Write(
            "part.json",
            """
            { 'inputs': { 'more': 'all' }, 'outputs': { 'out': 'all' },
              'nodes': { 'own': { 'type': 'toy.count' }, 'all': { 'type': 'toy.gather', 'inputs': { 'in': 'own' } } } }
            """
        );
        var plan = Toys.Planner()
            .PlanText(
                """
                { 'parameters': { 'first': '$Second', 'second': '$third', 'third': 1 },
                  'nodes': { 'a': { 'type': 'toy.count', 'parameters': { 'count': '$first' } },
                             'part': { 'type': 'part.json', 'inputs': { 'more': ['a', 'a'] }, 'parameters': { 'own.count': 1 } } } }
                """,
                scratch["top.json"],
                new() { Settings = ["third=2"] }
            );
        var seen = plan.Collect("part/all");

        await plan.Run();

        Assert.Equal([0, 1000, 2000, 1001, 2001], seen.Select(message => message.Value));
    }

    [Theory]
    [InlineData(
        "'nodes': { 'a': { 'type': 'toy.count' }, 'b': { 'type': 'toy.scale', 'inputs': { 'in': ['a', 'a'] } } }",
        "takes one wire, and has 2"
    )]
    [InlineData("'nodes': { 'b': { 'type': 'toy.gather', 'inputs': { 'in': [] } } }", "Input 'in' is open")]
    [InlineData("'parameters': { 'a': '$b', 'b': '$a' }, 'nodes': { 'n': { 'type': 'toy.count' } }", "a -> b -> a")]
    [InlineData("'parameters': { 'a': '$cuont', 'count': 1 }, 'nodes': { 'n': { 'type': 'toy.count' } }", "Did you mean 'count'?")]
    public void A_mistake_is_named(string graph, string words) =>
        Assert.Contains(Toys.Planner().PlanText($"{{ {graph} }}", "toy.json", new()).Problems.All, problem =>
            problem.Message.Contains(words)
        );

    [Theory]
    [InlineData("near=a=b.csv", "near", "a=b.csv")]
    [InlineData("./near=1.csv", null, "./near=1.csv")]
    [InlineData("mqtt://host/a=b", null, "mqtt://host/a=b")]
    public void An_option_may_name_its_source(string text, string? node, string value) =>
        Assert.Equal((node, value), PlanRequest.SplitOption(text));

    [Node("toy.late", Prompt = true)]
    public sealed class Late : Transform<Number, Number>
    {
        protected override void Process(Number message, Output<Number> output) => output.Send(message, Time - 0.5);
    }

    [Node("toy.live")]
    public sealed class Live : Source<Number>
    {
        private readonly System.Collections.Concurrent.ConcurrentQueue<Timed<Number>> arrived = [];

        public void Send(double time, double value) => arrived.Enqueue(new(time, new(value)));

        internal NodeKind Kind(string type) => new(NodeKind.Of(typeof(Live)).Description with { Type = type }, null, () => this);

        protected override Feed<Number> Read()
        {
            Context.CreateLiveBuffer<Number>(1, Overflow.DropNewest);
            return new(
                StreamHeader.Empty,
                Enumerable.InfiniteSequence(0, 1).Select(_ => arrived.TryDequeue(out var message) ? message : default)
            );
        }
    }
}
