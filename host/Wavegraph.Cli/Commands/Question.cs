using Wavegraph.Runtime.Execution;
using Wavegraph.Runtime.Planning;
using Wavegraph.Runtime.Storage;

namespace Wavegraph.Cli.Commands;

/// <summary>A shipped graph behind a short command. It writes no files, and what its nodes report is the answer.</summary>
internal static class Question
{
    public static async Task<int> Answer(string graph, PlanRequest request, IEnumerable<string>? plugins, bool asJson, string? onlyNode = null)
    {
        var plan = new Planner(Installation.Catalog(plugins), Installation.Graphs).PlanFile(Installation.Graphs.Shipped($"commands/{graph}"), request);
        using var run = new GraphRun(plan, new() { OnWarning = warning => Errors.Warn(warning.Text) });
        await Terminal.RunWithProgress(run);
        var counts = run.Records.SelectMany(record => record.Counts.Select(count => new Finding(record.Node.Name, count.Key, (double)count.Value, "")));
        var findings = run.Findings.Concat(counts).Where(finding => finding.Node == (onlyNode ?? finding.Node)).ToList();
        if (findings.Count == 0)
            throw new InputException($"There is nothing to {graph}: one of the files has no usable rows. Check them.");
        if (asJson)
            Console.WriteLine(Receipt.Findings(findings));
        else
            Terminal.WriteColumns(findings.Select(finding => new[] { finding.Name, finding.Text }));
        return ExitCode.Done;
    }
}
