namespace Wavegraph.Benchmarks.Runs;

/// <summary>Every shipped graph on its own example, start-up and simulation included.</summary>
public sealed class ShippedGraphs : IWholeRun
{
    public IEnumerable<Figure> Measure() =>
        from path in Directory.GetFiles(Repository.PathOf("graphs"), "*.json").Order(StringComparer.Ordinal)
        let name = Path.GetFileNameWithoutExtension(path)
        let run = ToolRun.BestOf(3, name)
        select new Figure($"{name} on its {run.SignalSeconds:0} s example", run.Seconds, "s");
}
