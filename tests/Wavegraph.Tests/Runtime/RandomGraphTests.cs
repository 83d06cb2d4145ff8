using CsCheck;
using Wavegraph.Runtime.Execution;
using Series = System.Collections.Generic.List<(double Time, double Value)>;

namespace Wavegraph.Tests.Runtime;

/// <summary>Random graphs with random rates, offsets, silences, joins, stalls and batching give just what plain list operations give, and end.</summary>
public class RandomGraphTests
{
    private static readonly Gen<Step> AnyStep = Gen.Select(
            Gen.Int[0, 8],
            Gen.Int[0, 99],
            Gen.Int[0, 99],
            Gen.Int[1, 4],
            Gen.Int[0, 2],
            Gen.Int[0, 60]
        )
        .Select((kind, from, other, keep, copies, count) => new Step(kind, from, other, keep, copies, count));

    private static readonly Gen<RunOptions> AnyScheduling = Gen.Select(Gen.Int[0, 5], Gen.Int[1, 6], Gen.Int[1, 4])
        .Select(
            (doublings, inFlight, parallelism) =>
                new RunOptions
                {
                    BatchMessages = 1 << doublings,
                    BatchesInFlight = inFlight,
                    Parallelism = parallelism,
                }
        );

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public async Task Every_wire_carries_the_reference_s_messages_in_order(uint seed)
    {
        var random = new PCG(1, seed);
        for (var trial = 0; trial < 80; trial++)
        {
            var (nodes, expected) = Build(AnyStep.Array[2, 12].Generate(random, null, out _));
            var plan = Toys.Plan(string.Join(",\n", nodes));
            var seen = expected.Select((_, index) => plan.Collect($"n{index}")).ToList();

            var run = await plan.Run(AnyScheduling.Generate(random, null, out _));

            Assert.Equal(expected, seen);
            Assert.All(run.Records.Where(record => !record.Node.IsTap), record =>
                Assert.Equal(expected[int.Parse(record.Node.Name[1..])].Count, record.Sent)
            );
        }
    }

    private static (List<string> Nodes, List<Series> Expected) Build(Step[] steps)
    {
        var (nodes, wires) = (new List<string>(), new List<Series>());
        foreach (var (index, step) in steps.Index())
        {
            var (from, other) = index > 0 ? (step.From % index, step.Other % index) : (0, 0);
            int[] many = [.. Enumerable.Range(0, step.Keep).Select(wire => (step.From + wire * step.Other) % Math.Max(index, 1))];
            (string Type, string Body, Series Wire) node = (index == 0 ? 0 : step.Kind) switch
            {
                0 => (
                    "count",
                    $"'parameters': {{ 'count': {step.Count}, 'step': {0.25 * (step.Keep - 1)}, 'start': {step.Copies}, 'offset': {step.From % 4 - 2} }}",
                    [
                        .. Enumerable
                            .Range(0, step.Count)
                            .Select(i => (step.Copies + i * 0.25 * (step.Keep - 1) + step.From % 4 - 2, (double)i)),
                    ]
                ),
                1 => (
                    "scale",
                    $"'inputs': {{ 'in': 'n{from}' }}, 'parameters': {{ 'stalls': 0.02 }}",
                    [.. wires[from].Select(m => (m.Time, 2 * m.Value))]
                ),
                2 => (
                    "rate",
                    $"'inputs': {{ 'in': 'n{from}' }}, 'parameters': {{ 'keep': {step.Keep}, 'copies': {step.Copies}, 'delay': {step.Other % 3}, 'stalls': 0.02 }}",
                    [
                        .. wires[from]
                            .Where((_, i) => i % step.Keep == 0)
                            .SelectMany(m => Enumerable.Range(0, step.Copies).Select(copy => (m.Time - step.Other % 3, m.Value + copy))),
                    ]
                ),
                3 => (
                    "centre",
                    $"'inputs': {{ 'in': 'n{from}' }}",
                    [.. wires[from].Select(m => (m.Time, m.Value - wires[from].Sum(all => all.Value) / wires[from].Count))]
                ),
                4 or 5 => (
                    "gather",
                    $"'inputs': {{ 'in': [{string.Join(", ", many.Select(wire => $"'n{wire}'"))}] }}",
                    [.. many.SelectMany((wire, number) => wires[wire].Select(m => (m.Time, m.Value + 1000 * number))).OrderBy(m => m.Time)]
                ),
                6 => (
                    "gate",
                    $"'inputs': {{ 'in': 'n{from}' }}, 'parameters': {{ 'from': {step.Copies}, 'to': {step.Count / 4} }}",
                    [.. wires[from].Where(m => m.Time >= step.Copies && m.Time < step.Count / 4)]
                ),
                _ => (
                    "add",
                    $"'inputs': {{ 'in': 'n{from}', 'other': 'n{other}' }}",
                    [.. wires[from].Select(m => (m.Time, m.Value + wires[other].LastOrDefault(earlier => earlier.Time <= m.Time).Value))]
                ),
            };
            nodes.Add($"'n{index}': {{ 'type': 'toy.{node.Type}', {node.Body} }}");
            wires.Add(node.Wire);
        }

        return (nodes, wires);
    }

    private sealed record Step(int Kind, int From, int Other, int Keep, int Copies, int Count);
}
