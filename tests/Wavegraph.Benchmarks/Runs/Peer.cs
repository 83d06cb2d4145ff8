namespace Wavegraph.Benchmarks.Runs;

/// <summary>Another tool, driven by a script of tests/Python in the interpreter that PYTHON names.</summary>
public static class Peer
{
    public static string Run(string package, string script, params string[] arguments)
    {
        var python = Environment.GetEnvironmentVariable("PYTHON") ?? "python3";
        var outcome = Command.Run(python, [Repository.PathOf($"tests/Python/{script}"), .. arguments]);
        return outcome.ExitCode == 0
            ? outcome.Output
            : throw new InvalidOperationException($"Set PYTHON to an interpreter with conda-forge's {package}.\n{outcome.Error}");
    }
}
