using Wavegraph.Runtime.Execution;
using Wavegraph.Runtime.Graphs;

namespace Wavegraph.Report.Page;

/// <summary>The top of a run's report, in sentences. A node's notes go under what the node is for.</summary>
internal sealed class Verdict(GraphRun run, int warnings)
{
    private readonly List<NodeRecord> sources = [.. run.Records.Where(record => record.Node.Reads is not null)];

    public IEnumerable<string> Input =>
        [
            .. sources.Select(Describe),
            $"It gave {run.SignalSeconds:0.#} s of signal{(run.WasCutShort ? " before the run was stopped" : "")}.",
            .. Notes(sources),
        ];

    public IEnumerable<string> Found =>
        Notes(run.Records.Except(sources).Where(record => !Judges(record)))
            .DefaultIfEmpty("No node sums up its result. The plots show it.");

    public IEnumerable<string> Trust
    {
        get
        {
            var scorers = run.Records.Where(record => record.Node.IsScorer).ToList();
            var checks = run.Records.Except(sources).Except(scorers).Where(Judges).ToList();
            if (warnings > 0)
                yield return $"It may be wrong: see the {(warnings == 1 ? "warning" : $"{warnings} warnings")} above.";
            if (scorers.TrueForAll(scorer => scorer.Findings.Count == 0))
                yield return "It was not scored against any truth, so its error is unknown.";
            foreach (var note in Notes([.. scorers, .. checks]))
                yield return note;
            foreach (var finding in checks.Where(check => check.Notes.Count == 0).SelectMany(check => check.Findings).Where(IsJudgement))
                yield return $"Its {finding.Name} is {Shown(finding)}. {finding.Meaning!.Text}";
            if (warnings == 0)
                yield return "Nothing raised a warning.";
            if (sources.Exists(IsSimulated))
                yield return "A simulation leaves much out, so expect less of a real room.";
        }
    }

    public static string Shown(Finding finding) =>
        (finding.Value is double number && Math.Abs(number) >= 0.01 ? finding with { Value = Math.Round(number, 3) } : finding).Text;

    private static bool IsSimulated(NodeRecord source) => source.Findings.Any(finding => finding.SaysSimulated);

    private static bool IsJudgement(Finding finding) => finding.Meaning is { Better: not Better.Neither };

    private static bool Judges(NodeRecord record) => record.Node.IsScorer || record.Findings.Any(IsJudgement);

    private static IEnumerable<string> Notes(IEnumerable<NodeRecord> records) =>
        records.SelectMany(record => record.Notes).Select(note => note.Text);

    private static string Describe(NodeRecord source)
    {
        var input = source.Node.Reads!;
        var name = Address.Is(input) ? input : Path.GetFileName(Path.TrimEndingDirectorySeparator(input));
        var format = source.Findings.FirstOrDefault(finding => finding.Name == "format") is { } known ? $" ({known.Text})" : "";
        return $"The input is {name}{format}. {(IsSimulated(source) ? "It is simulated, not measured." : "It is taken to be measured: nothing marks it as simulated.")}";
    }
}
