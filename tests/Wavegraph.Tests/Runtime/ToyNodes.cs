using Wavegraph.Runtime.Execution;
using Wavegraph.Runtime.Planning;
using Wavegraph.Runtime.Plugins;

namespace Wavegraph.Tests.Runtime;

[PortType("number")]
public sealed record Number(double Value) : IMessage;

[PortType("word")]
public sealed record Word(string Text) : IMessage;

/// <summary>Holds a thread up now and then, to shake the schedule.</summary>
public static class Stall
{
    public static void Sometimes(double chance)
    {
        if (Random.Shared.NextDouble() < chance)
            Thread.Sleep(1);
    }
}

[Node("toy.count"), Lacks("tidy")]
public sealed class Counter : Source<Number>
{
    [Parameter(Min = 0)]
    public int Count { get; init; } = 10;

    [Parameter(Unit = "s", Min = 0, Max = 100)]
    public double Step { get; init; } = 1;

    [Parameter]
    public double Start { get; init; }

    [Parameter(Option = "offset")]
    public double Offset { get; init; }

    [Parameter]
    public double? Recorded { get; init; }

    protected override double TimeShift => Offset;

    protected override Feed<Number> Read() =>
        new(
            Recorded is { } wall ? StreamHeader.Empty.WithPart(new StartTime(Start, wall)) : StreamHeader.Empty,
            Enumerable.Range(0, Count).Select(i => new Timed<Number>(Start + i * Step, new(i)))
        );
}

[Node("toy.scale", Stateless = true, Prompt = true)]
public sealed class Scale : Transform<Number, Number>
{
    [Parameter]
    public double Factor { get; init; } = 2;

    [Parameter]
    public double Stalls { get; init; }

    protected override void Process(Number message, Output<Number> output)
    {
        Stall.Sometimes(Stalls);
        output.Send(new(Factor * message.Value));
    }
}

/// <summary>Sends every Keep-th message Copies times, Delay seconds back.</summary>
[Node("toy.rate")]
public sealed class ChangeRate : Transform<Number, Number>
{
    private int seen;

    [Parameter(Min = 1)]
    public int Keep { get; init; } = 1;

    [Parameter]
    public int Copies { get; init; } = 1;

    [Parameter]
    public double Delay { get; init; }

    [Parameter]
    public double Stalls { get; init; }

    protected override void Process(Number message, Output<Number> output)
    {
        Stall.Sometimes(Stalls);
        if (seen++ % Keep != 0)
            return;
        for (var copy = 0; copy < Copies; copy++)
            output.Send(new(message.Value + copy), Time - Delay);
    }
}

/// <summary>A whole-run smoother: it sends nothing until the end, and then each value less the run's mean.</summary>
[Node("toy.centre"), Gives("tidy")]
public sealed class Centre : Transform<Number, Number>
{
    private readonly List<Timed<Number>> held = [];

    protected override void Process(Number message, Output<Number> output) => held.Add(new(Time, message));

    protected override void Finish()
    {
        var mean = held.Sum(message => message.Value.Value) / held.Count;
        held.ForEach(message => Out.Send(new(message.Value.Value - mean), message.Time));
    }
}

/// <summary>Adds the other input's latest value to each of the main input's.</summary>
[Node("toy.add")]
public sealed class AddLatest : Transform<Number, Number>
{
    [Port(Optional = true)]
    public Input<Number> Other { get; } = new();

    protected override void Process(Number message, Output<Number> output) => output.Send(new(message.Value + (Other.Latest?.Value ?? 0)));
}

/// <summary>Passes each message of any wire, marked with that wire's number in its thousands.</summary>
[Node("toy.gather", Prompt = true)]
public sealed class Gather : Node
{
    public Inputs<Number> In { get; } = new();

    public Output<Number> Out { get; } = new();

    protected override void Open() => In.OnMessage((wire, message) => Out.Send(new(message.Value + 1000 * wire)));
}

/// <summary>Silent but for a span of time, after which it ends.</summary>
[Node("toy.gate", Prompt = true)]
public sealed class Gate : Transform<Number, Number>
{
    [Parameter]
    public double From { get; init; }

    [Parameter]
    public double To { get; init; } = 1e9;

    protected override void Process(Number message, Output<Number> output)
    {
        if (Time >= From && Time < To)
            output.Send(message);
    }

    protected override void Advance(double time) => Out.Advance(time >= To ? double.PositiveInfinity : time);
}

[Node("toy.calibrate")]
public sealed class Calibrate : Transform<Number, Number>
{
    [Port(ReadFirst = true)]
    public Input<Number> Offset { get; } = new();

    protected override void Process(Number message, Output<Number> output) => output.Send(new(message.Value - Offset.Latest!.Value));
}

[Node("toy.noise")]
public sealed class AddNoise : Transform<Number, Number>
{
    protected override void Process(Number message, Output<Number> output) => output.Send(new(Context.Random.NextDouble()));
}

public enum Tone
{
    Plain,
    VeryLoud,
}

[Node("toy.spell"), Needs("tidy")]
public sealed class Spell : Transform<Number, Word>
{
    [Parameter]
    public string Prefix { get; init; } = "";

    [Parameter]
    public Tone Tone { get; init; }

    [Parameter(Min = 0)]
    public IReadOnlyList<int> Digits { get; init; } = [];

    [Parameter(IsPath = true)]
    public string? Dictionary { get; init; }

    protected override void Process(Number message, Output<Word> output) => output.Send(new($"{Prefix} {Tone} {string.Join('+', Digits)}"));
}

[Node("toy.watch")]
public sealed class Watch : Sink<IMessage>
{
    public Action<double, IMessage> Saw { get; init; } = (_, _) => { };

    protected override void Process(IMessage message) => Saw(Time, message);
}

/// <summary>Plans and runs graphs of the toy nodes.</summary>
internal static class Toys
{
    private static readonly NodeKind[] Kinds =
    [
        .. new[]
        {
            typeof(Counter),
            typeof(Scale),
            typeof(ChangeRate),
            typeof(Centre),
            typeof(AddLatest),
            typeof(Gather),
            typeof(Gate),
            typeof(Calibrate),
            typeof(AddNoise),
            typeof(Spell),
        }.Select(type => NodeKind.Of(type)),
    ];

    public static Planner Planner(params NodeKind[] more) => new(new([], [.. Kinds, .. more]), new(null));

    /// <summary>A plan of these nodes, written with single quotes.</summary>
    public static Plan Plan(string nodes, params NodeKind[] more) =>
        Planner(more).PlanText($"{{ 'nodes': {{ {nodes} }} }}", "toy.json", new());

    public static void Watch(this Plan plan, string node, Action<double, IMessage> saw)
    {
        plan.Problems.ThrowOnErrors();
        var watched = plan.Nodes.Single(planned => planned.Name == node);
        plan.Watch(new Wire(watched, watched.Description.Outputs[0]), saw);
    }

    public static void Watch(this Plan plan, Wire wire, Action<double, IMessage> saw) =>
        plan.Tap(wire, $"watch.{plan.Nodes.Count}", NodeKind.Of(typeof(Watch), () => new Watch { Saw = saw }));

    public static List<(double Time, double Value)> Collect(this Plan plan, string node)
    {
        var seen = new List<(double, double)>();
        plan.Watch(node, (time, message) => seen.Add((time, ((Number)message).Value)));
        return seen;
    }

    /// <summary>Runs to the end. The time limit only turns a deadlock into a failure.</summary>
    public static async Task<GraphRun> Run(this Plan plan, RunOptions? options = null)
    {
        using var run = new GraphRun(plan, options ?? new());
        await run.RunAsync().WaitAsync(TimeSpan.FromMinutes(2));
        return run;
    }
}
