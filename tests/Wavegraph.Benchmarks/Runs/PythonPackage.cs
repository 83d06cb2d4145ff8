namespace Wavegraph.Benchmarks.Runs;

/// <summary>The Python package: reading 100 MB against csiread's rate, and what each of a hundred short runs costs beyond its work.</summary>
public sealed class PythonPackage : IWholeRun
{
    private static readonly Peer Timer = new("numpy", "numpy", "package_speed.py")
    {
        Variables = new() { ["PYTHONPATH"] = Repository.PathOf("sdk/python"), ["WAVEGRAPH_TOOL"] = ToolProcess.Tool },
    };

    public string? Missing => Timer.Missing;

    public IEnumerable<Figure> Measure()
    {
        using var scratch = new Scratch();
        foreach (var (format, csiread) in new[] { ("intel5300", 169), ("nexmon", 305) })
        {
            var megabytes = CaptureReaders.Write(scratch[format], format, 100e6) / 1e6;
            var seconds = Array.ConvertAll(Timer.Run("read", scratch[format]).Split(' '), double.Parse);
            yield return new($"read {format}", megabytes / seconds[1], "MB/s", Least: csiread);
            yield return new($"read {format} first, with the tool's start", megabytes / seconds[0], "MB/s");
        }

        yield return new("a run beyond its work, with the tool's start", 1000 * double.Parse(Timer.Run("runs")), "ms", Most: 50);
    }
}
