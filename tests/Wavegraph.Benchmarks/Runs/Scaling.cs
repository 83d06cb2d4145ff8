using Newtonsoft.Json.Linq;

namespace Wavegraph.Benchmarks.Runs;

/// <summary>Every shipped graph on its example scene, and on the same scene ten times as long. Simulating it is part of each run.</summary>
public sealed class Scaling : IWholeRun
{
    // The scene is lengthened tenfold until a run takes this long, since start-up would hide the growth of a shorter one.
    private const double LeastCpuSeconds = 4;

    public IEnumerable<Figure> Measure()
    {
        using var scratch = new Scratch();
        foreach (var file in Directory.GetFiles(Repository.PathOf("graphs/scenes")))
            File.Copy(file, scratch[Path.GetFileName(file)]);
        foreach (var path in Directory.GetFiles(Repository.PathOf("graphs"), "*.json").Order(StringComparer.Ordinal))
        {
            var example = (string)JObject.Parse(File.ReadAllText(path)).SelectTokens("nodes.*.parameters.example").First()!;
            var scene = JObject.Parse(File.ReadAllText(scratch[Path.GetFileName(example)]));
            ToolProcess Run(double seconds)
            {
                scene["seconds"] = seconds;
                return ToolProcess.Measure("run", path, "--input", scratch.Write("scene.json", $"{scene}"), "--out", scratch["out"]);
            }

            var length = (double)scene["seconds"]!;
            var (shorter, longer) = (Run(length), Run(length *= 10));
            while (longer.CpuSeconds < LeastCpuSeconds)
                (shorter, longer) = (longer, Run(length *= 10));

            var what = $"{Path.GetFileNameWithoutExtension(path)} from {length / 10} to {length} s";
            yield return new(
                $"{what}, CPU time from {shorter.CpuSeconds:0.0} s",
                longer.CpuSeconds / shorter.CpuSeconds,
                "times",
                Most: 12
            );
            yield return new(
                $"{what}, memory from {shorter.PeakMegabytes:0} MB",
                longer.PeakMegabytes / shorter.PeakMegabytes,
                "times",
                Most: 1.5
            );
        }
    }
}
