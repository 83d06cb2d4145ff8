using System.Globalization;
using nietras.SeparatedValues;

namespace Wavegraph.Studies.Results;

/// <summary><c>results.csv</c>: a row for each run. It has no timings, so the same sweep gives the same bytes.</summary>
internal static class ResultsTable
{
    public const string FileName = "results.csv";

    public static void Write(SweepResults results, TextWriter file)
    {
        string[] own = ["graph", "input", "heldOut", "seed"];
        string[] last = ["warnings", "error", "folder"];
        var figures = results
            .Columns.Select(column => own.Concat(last).Contains(column.Name) ? $"{column.Node}.{column.Name}" : column.Name)
            .ToList();
        var taken = own.Concat(last).Concat(figures).ToList();
        var parameters = results.Sweep.Varying.Select(name => taken.Contains(name) ? $"parameters.{name}" : name);

        using var table = Sep.New(',').Writer(options => options with { Escape = true, WriteHeader = false }).To(file, leaveOpen: true);
        void Line(IEnumerable<string> cells)
        {
            using var line = table.NewRow();
            foreach (var (index, cell) in cells.Index())
                line[index].Set(AsText(cell));
        }

        Line([.. own, .. parameters, .. figures, .. last]);
        foreach (var row in results.Rows)
        {
            var (variant, input, seed, _) = row.Run;
            Line([
                variant.Contender.Name,
                input.Name,
                input.IsHeldOut ? "true" : "false",
                $"{seed}",
                .. results.Sweep.Varying.Select(name => variant.Choice(name)?.Text ?? ""),
                .. figures.Select((_, column) => double.IsNaN(row[column]) ? "" : $"{row[column]}"),
                $"{row.Warnings}",
                row.Error ?? "",
                $"runs/{row.Run.Key}",
            ]);
        }
    }

    // A spreadsheet takes a cell that starts so for a formula, quoted or not.
    private static string AsText(string cell) =>
        cell.TrimStart(' ') is ['=' or '+' or '-' or '@' or '\t' or '\r', ..]
        && !(double.TryParse(cell, NumberStyles.Float, null, out var number) && double.IsFinite(number))
            ? $"'{cell}"
            : cell;
}
