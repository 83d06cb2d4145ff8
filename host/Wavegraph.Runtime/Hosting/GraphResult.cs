using Wavegraph.Runtime.Execution;

namespace Wavegraph.Runtime;

/// <summary>What a finished run has to say.</summary>
public sealed class GraphResult
{
    internal GraphResult(GraphRun run)
    {
        Warnings = [.. run.Plan.Problems.All.Select(problem => $"{problem}"), .. run.Warnings.Select(warning => warning.Text)];
        Findings = run.Findings.DistinctBy(finding => finding.Name).ToDictionary(finding => finding.Name, finding => finding.Value);
    }

    /// <summary>The reasons why the result may be wrong.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>What the nodes reported, such as <c>rmse</c>: each a double, a string or a bool.</summary>
    public IReadOnlyDictionary<string, object> Findings { get; }
}
