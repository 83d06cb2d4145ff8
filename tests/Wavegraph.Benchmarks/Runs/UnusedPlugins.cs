using System.Diagnostics;
using Wavegraph.Runtime.Declarations;

namespace Wavegraph.Benchmarks.Runs;

/// <summary>A short run as a whole process, with no plugin installed and with twenty, each as large as Wavegraph.Signal.</summary>
public sealed class UnusedPlugins : IWholeRun
{
    private const int Plugins = 20,
        Pairs = 21;

    public IEnumerable<Figure> Measure()
    {
        using var scratch = new Scratch();
        var model = Repository.OutputOf("Wavegraph.Signal");
        var manifest = File.ReadAllText(Path.Combine(model, ManifestFile.Name));
        for (var number = 0; number < Plugins; number++)
        {
            var name = $"Unused{number}";
            var renamed = manifest.Replace("Wavegraph.Signal", name).Replace("\"signal.", $"\"unused{number}.");
            scratch.Write($"twenty/plugins/{name}/{ManifestFile.Name}", renamed);
            File.Copy(Path.Combine(model, "Wavegraph.Signal.dll"), scratch[$"twenty/plugins/{name}/{name}.dll"]);
        }

        double Milliseconds(string home)
        {
            var clock = Stopwatch.StartNew();
            var outcome = Command.Run(ToolRun.Tool, ["run", "point-cloud"], scratch.Folder, new() { ["WAVEGRAPH_HOME"] = scratch[home] });
            return outcome.ExitCode == 0 ? clock.Elapsed.TotalMilliseconds : throw new InvalidOperationException(outcome.Error);
        }

        // In turns, so that a change in the machine's load falls on both alike.
        var added = Enumerable.Range(0, Pairs).Select(_ => Milliseconds("twenty") - Milliseconds("none")).Order().ToList();
        yield return new("twenty unused plugins add", added[Pairs / 2], "ms", Most: 50);
    }
}
