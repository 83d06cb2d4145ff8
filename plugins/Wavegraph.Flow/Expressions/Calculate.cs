using Wavegraph.Flow.Checks;

namespace Wavegraph.Flow.Expressions;

/// <summary>Sets columns of each row by formulas.</summary>
/// <remarks>
/// Every formula sees the row as it came, so "x = y; y = x" swaps the two. A result that is not finite is unknown, and a row whose place
/// is unknown is dropped. docs/composing.md lists the columns and the functions.
/// </remarks>
[Node("flow.calculate", Prompt = true, KeepsType = true)]
public sealed class Calculate : Transform<IMessage, IMessage>
{
    private (int Column, Func<Row, double> Value)[] formulas = [];

    /// <summary>Each is COLUMN = EXPRESSION, with semicolons between them, such as z = z + 1.2; weight = abs(doppler).</summary>
    [Parameter]
    public string Formulas { get; init; } = "";

    protected override void Validate(StreamHeader declared)
    {
        var compiler = new Formula(PortTypes.Columns(declared));
        formulas = Array.ConvertAll(
            Formulas.Split([';', '\n'], StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries),
            formula =>
                formula.Split('=', 2, StringSplitOptions.TrimEntries) is [var column, var expression]
                    ? (compiler.IndexOf(column), compiler.Compile(expression))
                    : throw new InputException($"'{formula}' sets no column. Write it as COLUMN = EXPRESSION.")
        );
    }

    protected override StreamHeader Open(StreamHeader input)
    {
        Validate(input);
        return input;
    }

    protected override void Process(IMessage message, Output<IMessage> output)
    {
        var table = (ITabular)message;
        output.Send(
            table.With([.. Enumerable.Range(0, table.Rows).Select(index => (index, Changed(new(table.Row(index), Time, table.Rows))))])
        );
    }

    private double[] Changed(Row row)
    {
        double[] cells = [.. row.Cells];
        foreach (var (column, value) in formulas)
            cells[column] = value(row) is var result && double.IsFinite(result) ? result : double.NaN;
        return cells;
    }
}
