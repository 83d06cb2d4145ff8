using Wavegraph.Report.Drawing;
using Wavegraph.Report.Page;
using Wavegraph.Report.Recording;
using Wavegraph.Runtime.Execution;
using Wavegraph.Runtime.Planning;
using Wavegraph.Runtime.Storage;

namespace Wavegraph.Report;

/// <summary>Watches the wires that a graph shows, and writes report.html when the run is over.</summary>
internal sealed class RunReport
{
    public const string FileName = "report.html";

    // What the drawn data may add to the page, which stays under 5 MB with its axes, text and script.
    private const int PageBytes = 3_000_000,
        WireBytes = 800_000,
        MostWires = 24;

    /// <summary>Adds a recorder to the plan for each wire that is shown.</summary>
    public RunReport(Plan plan)
    {
        var shown = plan.Shown.Take(MostWires).ToList();
        foreach (var (name, wire) in shown)
            Recorders[wire] = Recorder.Tap(plan, wire, name, Math.Min(WireBytes, PageBytes / shown.Count));
    }

    public OrderedDictionary<Wire, Recorder> Recorders { get; } = [];

    public Drawings Write(GraphRun run, OutputFolder folder, IReadOnlyList<string> command)
    {
        using var page = new StreamWriter(folder.Create(FileName), bufferSize: 1 << 15);
        var diagram = Task.Run(() => GraphDiagram.Draw(run.Plan.Nodes));
        var drawings = Renderer.Draw([.. Recorders.Values.SelectMany(recorder => recorder.Read())]);
        var silent = Recorders.Where(wire => wire.Value is { WasSilent: true, IsReference: false }).Select(wire => Silence(run, wire.Key));
        drawings = drawings with { Blanks = [.. silent, .. drawings.Blanks] };
        ReportPage.Write(page, run, drawings, diagram.GetAwaiter().GetResult(), command, run.Plan.Shown.Count - Recorders.Count);
        return drawings;
    }

    /// <summary>Follows a wire on which nothing came back to the node where the messages end.</summary>
    private static Blank Silence(GraphRun run, Wire wire)
    {
        NodeRecord RecordOf(PlannedNode node) => run.Records.First(record => record.Node == node);
        var last = RecordOf(wire.Node);
        while (last is { Received: 0, Node.Inputs.Count: > 0 })
            last = RecordOf(last.Node.Wires.First().Node);
        var cause = last.Received > 0 ? $"'{last.Node.Name}' took {Words.Count(last.Received, "message")} and sent nothing on." : "";
        var said = string.Concat(last.Warnings.Select(warning => $" {warning.Text}"));
        return new(run.Plan.Shown.First(shown => shown.Wire == wire).Name, $"No message came on this wire. {cause}{said}");
    }
}
