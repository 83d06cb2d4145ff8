using Wavegraph.Report;

namespace Wavegraph.Runtime;

/// <summary>The report of a graph that runs in your own program.</summary>
public static class GraphReport
{
    /// <summary>Makes the run write <c>report.html</c> beside its other files, and sets <see cref="Graph.OutputFolder"/>.</summary>
    public static Graph WriteReport(this Graph graph, string folder)
    {
        graph.OutputFolder = folder;
        graph.Watch = (plan, outputs) =>
        {
            outputs.Demand(RunReport.FileName);
            var report = new RunReport(plan);
            return run => report.Write(run, outputs, command: []);
        };
        return graph;
    }
}
