using System.Globalization;
using Newtonsoft.Json.Linq;
using nietras.SeparatedValues;
using Wavegraph.Studies.Sweeps;

namespace Wavegraph.Studies.Results;

/// <summary><c>results.csv</c>: a row for each run. It has no timings, so the same sweep gives the same bytes.</summary>
internal static class ResultsTable
{
    public const string FileName = "results.csv";

    public static void Write(SweepResults results, TextWriter file)
    {
        using var table = Sep.New(',').Writer(options => options with { Escape = true, WriteHeader = false }).To(file, leaveOpen: true);
        void Line(IEnumerable<string> cells)
        {
            using var line = table.NewRow();
            foreach (var (index, cell) in cells.Index())
                line[index].Set(AsText(cell));
        }

        var columns = Columns(results);
        Line(columns.Select(column => column.Name));
        foreach (var row in results.Rows)
            Line(columns.Select(column => Text(column.Cell(row))));
    }

    /// <summary>The same table with its values' own types, as a list for each column.</summary>
    public static JObject ToJson(SweepResults results) =>
        new(Columns(results).Select(column => new JProperty(column.Name, new JArray(results.Rows.Select(column.Cell).Select(Json)))));

    private static List<(string Name, Func<Row, object?> Cell)> Columns(SweepResults results)
    {
        List<(string Name, Func<Row, object?> Cell)> own =

            [
                ("graph", row => row.Run.Variant.Contender.Name),
                ("input", row => row.Run.Input.Name),
                ("heldOut", row => row.Run.Input.IsHeldOut),
                ("seed", row => row.Run.Seed),
            ],
            last = [("warnings", row => row.WarningCount), ("error", row => row.Error ?? ""), ("folder", row => $"runs/{row.Run.Key}")],
            figures = [],
            parameters = [];
        var taken = own.Concat(last).Select(column => column.Name).ToList();
        foreach (var (index, column) in results.Columns.Index())
            figures.Add(
                (taken.Contains(column.Name) ? $"{column.Node}.{column.Name}" : column.Name, row =>
                    double.IsNaN(row[index]) ? null : row[index]
                )
            );
        taken.AddRange(figures.Select(column => column.Name));
        foreach (var name in results.Sweep.Varying)
            parameters.Add((taken.Contains(name) ? $"parameters.{name}" : name, row => row.Run.Variant.Choice(name)));
        return [.. own, .. parameters, .. figures, .. last];
    }

    private static JToken Json(object? cell) => (cell as Choice)?.Value ?? new JValue(cell);

    private static string Text(object? cell) =>
        cell switch
        {
            Choice choice => choice.Text,
            bool flag => flag ? "true" : "false",
            _ => $"{cell}",
        };

    // A spreadsheet takes a cell that starts so for a formula, quoted or not.
    private static string AsText(string cell) =>
        cell.TrimStart(' ') is ['=' or '+' or '-' or '@' or '\t' or '\r', ..]
        && !(double.TryParse(cell, NumberStyles.Float, null, out var number) && double.IsFinite(number))
            ? $"'{cell}"
            : cell;
}
