namespace Wavegraph.Flow.Timing;

/// <summary>Keeps one message in so many, or one in each interval.</summary>
/// <remarks>Nothing is filtered first, so in frames whatever is faster than half the new rate aliases.</remarks>
[Node("flow.thin", Prompt = true, KeepsType = true)]
public sealed class Thin : Transform<IMessage, IMessage>
{
    // In intervals. Times are sums of floats.
    private const double Rounding = 1e-6;

    private double? start;
    private double lastSlot = -1;
    private long seen;

    /// <summary>One message in this many is kept.</summary>
    [Parameter(Unit = "messages", Min = 1)]
    public int Every { get; init; } = 2;

    /// <summary>The first message of each such interval is kept, in place of 'every'.</summary>
    [Parameter(Unit = "s", Min = 1e-6, Max = 1e6)]
    public double? Interval { get; init; }

    protected override StreamHeader Open(StreamHeader input) =>
        Interval is not { } interval ? input with { Rate = input.Rate / Every }
        : input.Rate * interval is { } each && (each <= 1 || Math.Abs(each - Math.Round(each)) < Rounding)
            ? input with
            {
                Rate = input.Rate / Math.Max(each, 1),
            }
        : input.WithFact(Facts.EvenlySampled, false) with { Rate = 1 / interval };

    protected override void Process(IMessage message, Output<IMessage> output)
    {
        var slot = Interval is { } interval ? Math.Floor((Time - (start ??= Time)) / interval + Rounding) : seen++ / Every;
        if (slot > lastSlot)
            output.Send(message);
        lastSlot = slot;
    }
}
