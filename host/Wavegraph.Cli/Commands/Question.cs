using Wavegraph.Runtime.Execution;
using Wavegraph.Runtime.Planning;
using Wavegraph.Runtime.Storage;

namespace Wavegraph.Cli.Commands;

/// <summary>A shipped graph behind a short command. What its nodes report is the answer, and it leaves no receipt.</summary>
internal static class Question
{
    public static async Task<int> Answer(
        string graph,
        PlanRequest request,
        IEnumerable<string>? plugins,
        bool asJson,
        string? onlyNode = null,
        string? folder = null,
        Interrupts? interrupts = null
    )
    {
        var plan = new Planner(Installation.Catalog(plugins), Installation.Graphs).PlanFile(
            Installation.Graphs.Shipped($"commands/{graph}"),
            request
        );
        using var output = folder is null ? null : new OutputFolder(folder, Replacing.None);
        var isLive = false;
        using var run = new GraphRun(
            plan,
            new()
            {
                Folder = output,
                Drain = interrupts?.Drain ?? default,
                Abort = interrupts?.Abort ?? default,
                OnWarning = warning => Errors.Warn(warning.Text),
                OnAnnouncement = line =>
                {
                    isLive = true;
                    Terminal.Say(line);
                },
            }
        );
        await Terminal.RunWithProgress(run);

        // Only a live input ends by being stopped. No receipt would say that a part of a file is missing.
        if (run.WasCutShort && !isLive)
            throw new OperationCanceledException();

        // How the input was understood.
        foreach (var note in run.Notes.Where(note => note.Node == "source"))
            Terminal.Say(note.Text);
        var counts = run.Records.SelectMany(record =>
            record.Counts.Select(count => new Finding(record.Node.Name, count.Key, (double)count.Value, ""))
        );
        var findings = run.Findings.Concat(counts).Where(finding => finding.Node == (onlyNode ?? finding.Node)).ToList();
        if (findings.Count == 0)
            throw new InputException($"There is nothing to {graph}: one of the files has no usable rows. Check them.");
        if (output is not null)
            findings.Add(new("", "wrote", string.Join('\n', output.Publish()), ""));
        if (asJson)
            Console.WriteLine(Receipt.Findings(findings));
        else
            Terminal.WriteColumns(
                findings.SelectMany(finding =>
                    finding.Text.Split('\n').Select((line, index) => new[] { index == 0 ? finding.Name : "", line })
                )
            );
        return ExitCode.Done;
    }
}
