using Newtonsoft.Json.Linq;
using Wavegraph.Runtime.Execution;
using Wavegraph.Runtime.Plugins;

namespace Wavegraph.Tests.Runtime;

public class RunningTests
{
    private const string Diamond = """
        'a': { 'type': 'toy.count', 'parameters': { 'count': 5001 } },
        'smooth': { 'type': 'toy.centre', 'inputs': { 'in': 'a' } },
        'join': { 'type': 'toy.add', 'inputs': { 'in': 'a', 'other': 'smooth' } }
        """;

    private const string Endless =
        "'a': { 'type': 'toy.count', 'parameters': { 'count': 2000000000 } }, 'b': { 'type': 'toy.centre', 'inputs': { 'in': 'a' } }";

    private static readonly RunOptions Tight = new() { BatchMessages = 10, BatchesInFlight = 2 };

    [Fact]
    public async Task A_whole_run_smoother_on_one_arm_of_a_diamond_does_not_block_the_other()
    {
        var plan = Toys.Plan(Diamond);
        var seen = plan.Collect("join");

        var run = await plan.Run(Tight);

        Assert.Equal(Enumerable.Range(0, 5001).Select(i => ((double)i, 2.0 * i - 2500)), seen);
        Assert.InRange(run.Records.Single(record => record.Node.Name == "join").MostWaiting, 4990, 5001);
    }

    [Fact]
    public async Task What_waits_in_a_join_has_a_limit()
    {
        var error = await Assert.ThrowsAsync<NodeFailedException>(() => Toys.Plan(Diamond).Run(Tight with { JoinBytes = 10_000 }));

        Assert.Equal("join", error.Node);
        Assert.Contains("input 'other' to catch up", error.Message);
    }

    [Fact]
    public async Task A_calibration_comes_before_the_data_whatever_its_time()
    {
        var plan = Toys.Plan(
            """
            'data': { 'type': 'toy.count', 'parameters': { 'count': 3 } },
            'reference': { 'type': 'toy.count', 'parameters': { 'count': 41, 'start': 1000 } },
            'fit': { 'type': 'toy.centre', 'inputs': { 'in': 'reference' } },
            'apply': { 'type': 'toy.calibrate', 'inputs': { 'in': 'data', 'offset': 'fit' } }
            """
        );
        var seen = plan.Collect("apply");

        await plan.Run(Tight);

        Assert.Equal([(0, -20), (1, -19), (2, -18)], seen);
    }

    [Fact]
    public async Task A_change_loses_no_message_and_keeps_the_calibration()
    {
        var plan = Toys.Plan(
            """
            'data': { 'type': 'toy.count', 'parameters': { 'count': 1000 } },
            'reference': { 'type': 'toy.count', 'parameters': { 'count': 8 } },
            'scale': { 'type': 'toy.scale', 'inputs': { 'in': 'data' } },
            'apply': { 'type': 'toy.calibrate', 'inputs': { 'in': 'scale', 'offset': 'reference' } }
            """
        );
        var seen = plan.Collect("apply");
        GraphRun? run = null;
        plan.Watch("apply", (time, _) =>
        {
            if (time == 500)
                Assert.Equal(["scale"], run!.Change(new Dictionary<string, JObject> { ["scale"] = new() { ["factor"] = 3.0 } }));
        });

        using (run = new GraphRun(plan, Tight))
            await run.RunAsync();

        var changedAt = seen.FindIndex(message => message.Value != 2 * message.Time - 7);
        Assert.InRange(changedAt, 501, 540);
        Assert.Equal(Enumerable.Range(0, 1000).Select(i => ((double)i, (i < changedAt ? 2.0 : 3) * i - 7)), seen);
    }

    [Fact]
    public async Task A_slow_sink_holds_the_source_back()
    {
        var plan = Toys.Plan("'a': { 'type': 'toy.count', 'parameters': { 'count': 400 } }");
        GraphRun? run = null;
        var ahead = 0L;
        plan.Watch("a", (time, _) =>
        {
            Stall.Sometimes(0.1);
            ahead = Math.Max(ahead, run!.Records[0].Sent - (long)time);
        });

        using (run = new GraphRun(plan, Tight))
            await run.RunAsync();

        Assert.InRange(ahead, 1, Tight.BatchMessages * Tight.BatchesInFlight);
    }

    [Fact]
    public async Task Draining_stops_the_source_and_loses_nothing_that_it_sent()
    {
        using var drain = new CancellationTokenSource();
        var plan = Toys.Plan(Endless);
        var flushed = plan.Collect("b");
        plan.Watch("a", (_, _) => drain.Cancel());

        var run = await plan.Run(new() { Drain = drain.Token });

        Assert.True(run.WasCutShort);
        Assert.NotEmpty(flushed);
        Assert.Equal(run.Records[0].Sent, flushed.Count);
    }

    [Fact]
    public async Task Aborting_flushes_nothing()
    {
        using var abort = new CancellationTokenSource();
        var plan = Toys.Plan(Endless);
        var flushed = plan.Collect("b");
        plan.Watch("a", (_, _) => abort.Cancel());

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => plan.Run(new() { Abort = abort.Token }));

        Assert.Empty(flushed);
    }

    [Fact]
    public async Task A_failure_names_the_node_the_time_and_the_cause()
    {
        var plan = Toys.Plan(Endless);
        plan.Watch("a", (time, _) =>
        {
            if (time == 7)
                throw new ArithmeticException("seven");
        });

        var error = await Assert.ThrowsAsync<NodeFailedException>(() => plan.Run());

        Assert.Equal("Node 'watch.2' failed at 7 s: seven", error.Message);
    }

    [Theory]
    [InlineData(1, 1024)]
    [InlineData(3, 1)]
    public async Task Time_may_not_decrease_on_a_port(int parallelism, int batch)
    {
        var plan = Toys.Plan(
            "'a': { 'type': 'toy.count' }, 'b': { 'type': 'toy.backwards', 'inputs': { 'in': 'a' } }",
            NodeKind.Of(typeof(Backwards))
        );
        plan.Collect("b");

        var error = await Assert.ThrowsAsync<NodeFailedException>(() =>
            plan.Run(new() { Parallelism = parallelism, BatchMessages = batch })
        );

        Assert.Contains("-1 s after -0 s", error.Message);
    }

    [Fact]
    public async Task Randomness_follows_the_seed_and_the_name_alone()
    {
        static async Task<List<(double, double)>> Draw(string name, RunOptions options)
        {
            var plan = Toys.Plan($"'a': {{ 'type': 'toy.count' }}, '{name}': {{ 'type': 'toy.noise', 'inputs': {{ 'in': 'a' }} }}");
            var seen = plan.Collect(name);
            await plan.Run(options);
            return seen;
        }

        var first = await Draw("x", new() { Seed = 1 });

        Assert.Equal(first, await Draw("x", Tight with { Seed = 1, BatchMessages = 3 }));
        Assert.NotEqual(first, await Draw("x", new() { Seed = 2 }));
        Assert.NotEqual(first, await Draw("y", new() { Seed = 1 }));
    }

    [Theory]
    [InlineData(Overflow.DropOldest, 7)]
    [InlineData(Overflow.DropNewest, 0)]
    public async Task A_live_source_drops_by_its_policy_and_never_waits_to_fill_a_batch(Overflow policy, int first)
    {
        var source = new Live { WhenFull = policy };
        var plan = Toys.Plan("'a': { 'type': 'toy.live' }", NodeKind.Of(typeof(Live), () => source));
        var seen = plan.Collect("a");

        // The stream ends only once its last message has arrived, so a batch that waited for more would hang.
        plan.Watch("a", (time, _) =>
        {
            if (time == first + 2)
                source.Buffer!.Complete();
        });
        var run = await plan.Run();

        Assert.Equal([first, first + 1, first + 2], seen.Select(message => message.Value));
        Assert.Equal(7, run.Records[0].Dropped);
    }

    [Node("toy.backwards", Stateless = true)]
    public sealed class Backwards : Transform<Number, Number>
    {
        protected override void Process(Number message, Output<Number> output) => output.Send(message, -Time);
    }

    [Node("toy.live")]
    public sealed class Live : Source<Number>
    {
        public Overflow WhenFull { get; init; }

        public LiveBuffer<Number>? Buffer { get; private set; }

        protected override Feed<Number> Read()
        {
            Buffer = Context.CreateLiveBuffer<Number>(3, WhenFull);
            for (var i = 0; i < 10; i++)
                Buffer.Offer(i, new(i));
            return new(StreamHeader.Empty, Buffer.Read());
        }
    }
}
