using Wavegraph.Flow.Checks;

namespace Wavegraph.Flow.Expressions;

/// <summary>Keeps the rows for which a condition holds: the points of a scan, the tracks, the echoes or the metrics.</summary>
/// <remarks>A message of which no row is left is still sent. docs/composing.md lists the columns and the functions.</remarks>
[Node("flow.where", Prompt = true, KeepsType = true)]
public sealed class Where : Transform<IMessage, IMessage>
{
    private Func<Row, double> holds = null!;
    private bool hasSeen,
        hasKept;

    /// <summary>An expression over the columns, such as abs(doppler) > 0.05 and y > 1.</summary>
    [Parameter]
    public string Condition { get; init; } = "true";

    protected override void Validate(StreamHeader declared) => holds = new Formula(PortTypes.Columns(declared)).Compile(Condition);

    protected override StreamHeader Open(StreamHeader input)
    {
        Validate(input);
        return input;
    }

    protected override void Process(IMessage message, Output<IMessage> output)
    {
        var (table, kept) = ((ITabular)message, new List<(int, double[])>());
        for (var index = 0; index < table.Rows; index++)
        {
            if (table.Row(index) is var cells && Formula.IsTrue(holds(new(cells, Time, table.Rows))))
                kept.Add((index, cells));
        }

        (hasSeen, hasKept) = (hasSeen || table.Rows > 0, hasKept || kept.Count > 0);
        output.Send(table.With(kept));
    }

    protected override void Finish()
    {
        if (hasSeen && !hasKept)
            Context.Note(
                $"'{Context.Name}' kept nothing: {Condition} never held. A comparison with a column that the input lacks is false."
            );
    }
}
