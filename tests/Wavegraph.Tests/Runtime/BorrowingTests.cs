using System.Collections;
using System.Collections.Concurrent;
using Wavegraph.Runtime.Plugins;

namespace Wavegraph.Tests.Runtime;

public class BorrowingTests
{
    private const int Count = 3000;

    [Theory]
    [InlineData("'b': { 'type': 'toy.borrow', 'inputs': { 'in': 'a' } }", Count)]
    [InlineData("'b': { 'type': 'toy.scale', 'inputs': { 'in': 'a' } }", 0)]
    [InlineData("'b': { 'type': 'toy.borrow', 'inputs': { 'in': 'a' } }, 'c': { 'type': 'toy.centre', 'inputs': { 'in': 'a' } }", 0)]
    public async Task A_message_goes_back_once_it_is_handled_and_only_if_nothing_else_could_hold_it(string readers, int returned)
    {
        var lender = new Lender();
        var plan = Toys.Plan(
            "'a': { 'type': 'toy.lend' }, " + readers,
            NodeKind.Of(typeof(Lender), () => lender),
            NodeKind.Of(typeof(Borrower))
        );
        var seen = plan.Collect("b");

        await plan.Run(new() { BatchMessages = 10 });

        Assert.Equal(Enumerable.Range(0, Count).Select(i => 2.0 * i), seen.Select(message => message.Value));
        Assert.Equal(Enumerable.Range(0, returned).Select(i => (double)i), lender.Returned.Order());
    }

    [Node("toy.lend")]
    public sealed class Lender : Source<Number>, IRecycler<Number>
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
        protected override StreamHeader Open(StreamHeader input)
        {
            In.Borrows = true;
            return input;
        }

        protected override void Process(Number message, Output<Number> output) => output.Send(new(2 * message.Value));
    }
}
