using Wavegraph.Editor;
using Wavegraph.Editor.Running;
using Wavegraph.Report;
using Wavegraph.Runtime.Execution;
using Wavegraph.Runtime.Storage;

namespace Wavegraph.Benchmarks.Runs;

/// <summary>What the editor's recorder on every wire costs, against a run as the command line has it. Best of 15, in turns.</summary>
public sealed class EditorProbes : IWholeRun
{
    public IEnumerable<Figure> Measure()
    {
        using var scratch = new Scratch();
        var workspace = new Workspace(
            new([Path.Combine(Command.ToolFolder, "plugins")]),
            new([scratch.Folder], Repository.PathOf("graphs"))
        );
        foreach (var graph in new[] { "wifi-doppler", "mmwave" })
        {
            var (document, settings) = (workspace.CopyShipped(graph), new RunSettings());
            double Plain()
            {
                var plan = settings.Plan(workspace, document);
                _ = new RunReport(plan);
                using var folder = new OutputFolder(scratch["plain"]);
                using var run = new GraphRun(plan, new() { Folder = folder });
                run.RunAsync().GetAwaiter().GetResult();
                return run.Seconds;
            }

            double Probed()
            {
                var run = new EditorRun(
                    settings.Plan(workspace, document),
                    settings,
                    scratch["out"],
                    [],
                    workspace.Folders,
                    isStepping: false
                );
                run.Completion.GetAwaiter().GetResult();
                run.DisposeAsync().AsTask().GetAwaiter().GetResult();
                return run.Run.Seconds;
            }

            var rounds = Enumerable.Range(0, 15).Select(_ => (Plain: Plain(), Probed: Probed())).ToList();
            yield return new(
                $"{graph} on its example",
                100 * (rounds.Min(round => round.Probed) / rounds.Min(round => round.Plain) - 1),
                "% slower",
                Most: 10
            );
        }
    }
}
