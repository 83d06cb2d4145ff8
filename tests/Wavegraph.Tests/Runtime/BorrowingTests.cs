using System.Collections;
using System.Collections.Concurrent;
using Wavegraph.Runtime.Execution;
using Wavegraph.Runtime.Plugins;

namespace Wavegraph.Tests.Runtime;

public class BorrowingTests
{
    private const int Count = 3000;

    [Theory]
    [InlineData("'b': { 'type': 'toy.borrow', 'inputs': { 'in': 'a' } }", 1, Count)]
    [InlineData("'b': { 'type': 'toy.borrow', 'inputs': { 'in': 'a' } }", 2, 0)]
    [InlineData("'b': { 'type': 'toy.scale', 'inputs': { 'in': 'a' } }", 1, 0)]
    [InlineData("'b': { 'type': 'toy.borrow', 'inputs': { 'in': 'a' } }, 'c': { 'type': 'toy.centre', 'inputs': { 'in': 'a' } }", 1, 0)]
    public async Task A_message_goes_back_once_it_is_handled_and_only_if_nothing_else_could_hold_it(
        string readers,
        int copies,
        int returned
    )
    {
        var lender = new Lender();
        var plan = Toys.Plan(
            "'a': { 'type': 'toy.lend' }, " + readers,
            NodeKind.Of(typeof(Lender), () => lender),
            NodeKind.Of(typeof(Borrower))
        );
        var seen = plan.Collect("b");

        await plan.Run(new() { BatchMessages = 10, Parallelism = copies });

        Assert.Equal(Enumerable.Range(0, Count).Select(i => 2.0 * i), seen.Select(message => message.Value));
        Assert.Equal(Enumerable.Range(0, returned).Select(i => (double)i), lender.Returned.Order());
    }

    [Theory]
    [InlineData(10)]
    [InlineData(Count)]
    public async Task A_node_that_runs_beside_its_source_gets_every_message_in_order_and_both_count_them(int batch)
    {
        var lender = new Lender();
        var plan = Toys.Plan(
            "'a': { 'type': 'toy.lend' }, 'b': { 'type': 'toy.total', 'inputs': { 'in': 'a' } }",
            NodeKind.Of(typeof(Lender), () => lender),
            NodeKind.Of(typeof(Total))
        );
        var seen = plan.Collect("b");

        var run = await plan.Run(new() { BatchMessages = batch });

        Assert.Equal(Enumerable.Range(0, Count).Select(i => i * (i + 1) / 2.0), seen.Select(message => message.Value));
        Assert.Equal(Count, lender.Returned.Count);
        Assert.Equal([Count, Count, Count], [run.Records[0].Sent, run.Records[1].Received, run.Records[1].Sent]);
    }

    [Theory]
    [InlineData("", 10, Count)]
    [InlineData("", Count, Count)]
    [InlineData(", 'd': { 'type': 'toy.centre', 'inputs': { 'in': 'a' } }", 10, 0)]
    [InlineData(", 'd': { 'type': 'toy.centre', 'inputs': { 'in': 'b' } }", 10, 0)]
    public async Task A_node_gets_its_own_messages_back_only_where_every_wire_from_the_source_is_borrowed(
        string other,
        int batch,
        int returned
    )
    {
        var recycler = new Lender();
        var plan = Toys.Plan(
            "'a': { 'type': 'toy.lend' }, 'b': { 'type': 'toy.borrow', 'inputs': { 'in': 'a' } }, "
                + "'c': { 'type': 'toy.total', 'inputs': { 'in': 'b' } }"
                + other,
            NodeKind.Of(typeof(Lender)),
            NodeKind.Of(typeof(Borrower), () => new Borrower { Recycler = recycler }),
            NodeKind.Of(typeof(Total))
        );
        var seen = plan.Collect("c");

        var run = await plan.Run(new() { BatchMessages = batch, Parallelism = 1 });

        Assert.Equal(Enumerable.Range(0, Count).Select(i => i * (i + 1.0)), seen.Select(message => message.Value));
        Assert.Equal(returned, recycler.Returned.Count);
        Assert.Equal([Count, Count], [run.Records[1].Received, run.Records[1].Sent]);
    }

    [Fact]
    public async Task Its_failure_is_its_own_and_not_the_source_s()
    {
        var plan = Toys.Plan(
            "'a': { 'type': 'toy.lend' }, 'b': { 'type': 'toy.total', 'inputs': { 'in': 'a' }, 'parameters': { 'refused': 1100 } }",
            NodeKind.Of(typeof(Lender)),
            NodeKind.Of(typeof(Total))
        );

        var failure = await Assert.ThrowsAsync<NodeFailedException>(() => plan.Run(new()));

        Assert.Equal("b", failure.Node);
        Assert.StartsWith("Not that one.", failure.Message, StringComparison.Ordinal);
    }

    [Node("toy.total")]
    public sealed class Total : Transform<Number, Number>
    {
        private double sum;

        [Parameter]
        public int Refused { get; init; } = -1;

        protected override StreamHeader Open(StreamHeader input)
        {
            In.Borrows = true;
            return input;
        }

        protected override void Process(Number message, Output<Number> output) =>
            output.Send(message.Value == Refused ? throw new InputException("Not that one.") : new(sum += message.Value));
    }

    [Node("toy.lend")]
    public sealed class Lender : Source<Number>, IRecycler<Number>, IEnumerable<Timed<Number>>
    {
        public ConcurrentBag<double> Returned { get; } = [];

        public void TakeBack(Number message)
        {
            Returned.Add(message.Value);

            // Spoils it, as the next message would.
            typeof(Number).GetProperty(nameof(Number.Value))!.SetValue(message, double.NaN);
        }

        public IEnumerator<Timed<Number>> GetEnumerator() =>
            Enumerable.Range(0, Count).Select(i => new Timed<Number>(i, new(i))).GetEnumerator();

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

        protected override Feed<Number> Read() => new(StreamHeader.Empty, this);
    }

    [Node("toy.borrow", Stateless = true)]
    public sealed class Borrower : Transform<Number, Number>
    {
        internal Lender Recycler { get; init; } = new();

        protected override StreamHeader Open(StreamHeader input)
        {
            Out.ReturnTo(Recycler);
            In.Borrows = true;
            return input;
        }

        protected override void Process(Number message, Output<Number> output) => output.Send(new(2 * message.Value));
    }
}
