using Wavegraph.Flow.Checks;

namespace Wavegraph.Flow.Expressions;

public enum Summary
{
    Sum,
    Mean,
    Min,
    Max,
}

/// <summary>Gives one figure for each message, from an expression over its rows. By default it counts them.</summary>
/// <remarks>Rows for which the expression is unknown are left out. Of no rows there is a sum, which is 0, and no other figure.</remarks>
[Node("flow.summarise", Prompt = true)]
public sealed class Summarise : Transform<IMessage, Metrics>
{
    private Func<Row, double> value = null!;

    /// <summary>What each row contributes, such as hypot(vx, vy).</summary>
    [Parameter]
    public string Expression { get; init; } = "1";

    /// <summary>What is made of the rows' values.</summary>
    [Parameter]
    public Summary Summary { get; init; }

    /// <summary>What the figure measures, with its unit.</summary>
    [Parameter]
    public string Quantity { get; init; } = "count";

    protected override void Validate(StreamHeader declared) => value = new Formula(PortTypes.Columns(declared)).Compile(Expression);

    protected override StreamHeader Open(StreamHeader input)
    {
        Validate(input);
        return input with { Axes = [] };
    }

    protected override void Process(IMessage message, Output<Metrics> output)
    {
        var table = (ITabular)message;
        var values = Enumerable
            .Range(0, table.Rows)
            .Select(index => value(new(table.Row(index), Time, table.Rows)))
            .Where(double.IsFinite)
            .Cast<double?>();
        var figure = Summary switch
        {
            Summary.Mean => values.Average(),
            Summary.Min => values.Min(),
            Summary.Max => values.Max(),
            _ => values.Sum(),
        };
        output.Send(
            new(
                Quantity.ReplaceLineEndings(" "),
                figure is { } known && double.IsFinite(known) ? new Dictionary<string, double> { [Context.Name] = known } : []
            )
        );
    }
}
