namespace Wavegraph.Flow.Timing;

/// <summary>Keeps the messages of a span of time, and ends the stream after it.</summary>
[Node("flow.span", Prompt = true, KeepsType = true)]
public sealed class Cut : Transform<IMessage, IMessage>
{
    private bool hasKept,
        hasSeen;

    /// <summary>The first time that is kept. With none, the stream's start.</summary>
    [Parameter(Unit = "s")]
    public double? From { get; init; }

    /// <summary>The first time that is left out again. With none, the stream's end.</summary>
    [Parameter(Unit = "s")]
    public double? To { get; init; }

    protected override void Validate(StreamHeader declared)
    {
        if (From >= To)
            throw new InputException($"'from' is {From} s and 'to' is {To} s, which leaves nothing. Make 'to' the later.");
    }

    protected override void Process(IMessage message, Output<IMessage> output)
    {
        hasSeen = true;
        if (Time < From || Time >= To)
            return;
        hasKept = true;
        output.Send(message);
    }

    protected override void Advance(double time) => Out.Advance(time >= To ? double.PositiveInfinity : From ?? time);

    protected override void Finish()
    {
        if (hasSeen && !hasKept)
            Context.Warn($"No message lies in the span, and the last is at {Time:0.###} s. Correct 'from' and 'to'.");
    }
}
