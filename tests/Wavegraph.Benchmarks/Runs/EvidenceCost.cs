using Newtonsoft.Json.Linq;

namespace Wavegraph.Benchmarks.Runs;

/// <summary>wifi-doppler with its own tracker, and with evidence.doppler and the general filter in its place, on ten minutes of Intel logs.</summary>
public sealed class EvidenceCost : IWholeRun
{
    public IEnumerable<Figure> Measure()
    {
        using var scratch = new Scratch();
        HourOfCapture.WriteRecording(scratch, seconds: 600);
        var graph = JObject.Parse(File.ReadAllText(Repository.PathOf("graphs/wifi-doppler.json")));
        graph["nodes"]!["evidence"] = JObject.Parse("{ 'type': 'evidence.doppler', 'inputs': { 'in': 'doppler' } }");
        graph["nodes"]!["tracker"] = JObject.Parse("{ 'type': 'tracking.particle-filter', 'inputs': { 'in': 'evidence' } }");
        string[] graphs = ["wifi-doppler", scratch.Write("general.json", graph.ToString())];

        // In turn, so that the machine's changes of pace meet both.
        var rounds = Enumerable
            .Range(0, 7)
            .Select(_ => Array.ConvertAll(graphs, name => ToolRun.Once(name, "--input", scratch.Folder).Seconds))
            .ToList();

        yield return new("the general filter", rounds.Min(round => round[1]) / rounds.Min(round => round[0]), "times as long", Most: 1.2);
    }
}
