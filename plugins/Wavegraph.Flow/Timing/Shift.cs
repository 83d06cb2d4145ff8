namespace Wavegraph.Flow.Timing;

/// <summary>Adds a time to every message of a wire.</summary>
/// <remarks>To move a whole input with its truth, give its source a 'timeOffset'.</remarks>
[Node("flow.shift", KeepsType = true)]
public sealed class Shift : Transform<IMessage, IMessage>
{
    /// <summary>What is added. Less than 0 makes up for a sensor's delay.</summary>
    [Parameter(Unit = "s")]
    public double Seconds { get; init; }

    protected override void Process(IMessage message, Output<IMessage> output) => output.Send(message, Time + Seconds);

    protected override void Advance(double time) => Out.Advance(time + Seconds);
}
