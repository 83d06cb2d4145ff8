using Newtonsoft.Json.Linq;

namespace Wavegraph.Benchmarks.Runs;

/// <summary>The processor time and the memory that a whole run takes over an array of 1.08 GB in each container, and over one of 4.3 GB.</summary>
public sealed class LargeArrays : IWholeRun
{
    private const int Frames = 1_500_000;

    private static readonly Peer Writer = new("scipy and h5py", "scipy, h5py", "large_arrays.py");

    public string? Missing => Writer.Missing;

    public IEnumerable<Figure> Measure()
    {
        using var scratch = new Scratch();
        var graph = scratch.Write("read.json", CaptureReaders.ReadingGraph);
        string[] kinds = ["npy", "npy-fortran", "npy-gzip", "npz", "npz-deflated", "mat", "mat-compressed", "mat-7.3", "hdf5", "hdf5-gzip"];
        foreach (var (kind, frames) in kinds.Select(kind => (kind, Frames)).Append(("npy-fortran", 4 * Frames)))
        {
            Writer.Run(kind, $"{frames}", scratch["array"]);
            var run = ToolProcess.Measure("run", graph, "--input", scratch["array"], "--out", scratch["out"]);
            if ((long)JObject.Parse(File.ReadAllText(scratch["out/run.json"]))["nodes"]!["gain"]!["received"]! != frames)
                throw new InvalidOperationException($"{kind} did not give {frames} frames.");
            yield return new($"{kind}, {frames} frames, CPU time", run.CpuSeconds, "s");
            yield return new($"{kind}, {frames} frames, peak memory", run.PeakMegabytes, "MB", Most: 200);
        }
    }
}
