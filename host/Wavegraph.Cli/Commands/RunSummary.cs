using System.Runtime.InteropServices;
using Newtonsoft.Json.Linq;
using Wavegraph.Report;
using Wavegraph.Report.Drawing;
using Wavegraph.Runtime.Execution;
using Wavegraph.Runtime.Storage;

namespace Wavegraph.Cli.Commands;

/// <summary>What <c>run</c> prints when it is done.</summary>
internal static class RunSummary
{
    public static List<string> Lines(GraphRun run, string folder, IReadOnlyList<string> files)
    {
        List<string> lines = [.. run.Notes.Select(note => note.Text)];
        foreach (var record in run.Records.Where(record => record.Dropped > 0))
            lines.Add($"'{record.Node.Name}' dropped {record.Dropped} arrivals that were not read in time.");
        var pace = run.SignalSeconds / run.Seconds;
        var verb = run.WasCutShort ? "Stopped after" : "Processed";
        lines.Add(
            run.SignalSeconds > 0
                ? $"{verb} {run.SignalSeconds:0.#} s of signal in {run.Seconds:0.00} s, {pace.ToString(pace < 10 ? "0.0" : "0")} times real time."
                : $"The run took {run.Seconds:0.00} s."
        );
        if (run.Warnings.Count() is > 0 and var warnings)
            lines.Add($"{(warnings == 1 ? "There was 1 warning" : $"There were {warnings} warnings")}, which {Receipt.FileName} keeps.");
        lines.Add($"Wrote {string.Join(", ", files)} to {folder}");
        return lines;
    }

    /// <summary>With <paramref name="drawings"/>, it also has what the floor plan is made of, for a program to draw.</summary>
    public static JObject Json(GraphRun run, string folder, IReadOnlyList<string> files, Drawings? drawings)
    {
        var summary = new JObject
        {
            ["out"] = folder,
            ["files"] = new JArray(files),
            ["complete"] = !run.WasCutShort,
            ["seconds"] = Math.Round(run.Seconds, 4),
            ["signalSeconds"] = Math.Round(run.SignalSeconds, 4),
            ["metrics"] = Receipt.Findings(run.Records.Where(record => record.Node.IsScorer).SelectMany(record => record.Findings)),
            ["findings"] = Receipt.Findings(run.Findings),
            ["meanings"] = new JObject(
                from finding in run.Findings.DistinctBy(finding => finding.Name)
                where finding.Meaning is not null
                select new JProperty(finding.Name, Meaning(finding))
            ),
            ["warnings"] = new JArray(
                run.Plan.Problems.All.Select(problem => $"{problem}").Concat(run.Warnings.Select(warning => warning.Text))
            ),
            ["notes"] = new JArray(run.Notes.Select(note => note.Text)),
        };
        if (drawings is not null)
            summary["floorPlan"] = new JArray(
                drawings.Figures.FirstOrDefault(figure => figure.Plot?.IsToScale == true)?.Plot!.Layers.Select(Layer) ?? []
            );
        return summary;
    }

    private static JObject Meaning(Finding finding) =>
        new()
        {
            ["text"] = finding.Meaning!.Text,
            ["unit"] = finding.Unit,
            ["better"] = $"{finding.Meaning.Better}".ToLowerInvariant(),
        };

    // The points are the bytes of their doubles, as text is slow to write and has no NaN.
    private static JObject Layer(Layer layer) =>
        new()
        {
            ["name"] = layer.Name,
            ["colour"] = $"{Plot.Hex(layer.Colour)}{layer.Colour.A:x2}",
            ["shape"] = layer.Shape,
            ["size"] = layer.Size,
            ["points"] = MemoryMarshal.AsBytes<OxyPlot.DataPoint>([.. layer.Points]).ToArray(),
        };
}
