using System.ComponentModel;

namespace Wavegraph.Benchmarks.Runs;

/// <summary>Another tool, driven by a script of tests/Python in the interpreter that PYTHON names.</summary>
/// <param name="Package">Its name on conda-forge.</param>
/// <param name="Module">What Python imports.</param>
/// <param name="Script">The script's name.</param>
public sealed record Peer(string Package, string Module, string Script)
{
    private static string Python => Environment.GetEnvironmentVariable("PYTHON") ?? "python3";

    public Dictionary<string, string> Variables { get; init; } = [];

    public string? Missing => IsInstalled() ? null : $"Set PYTHON to an interpreter with conda-forge's {Package}.";

    public string Run(params string[] arguments)
    {
        var outcome = Command.Run(Python, [Repository.PathOf($"tests/Python/{Script}"), .. arguments], environment: Variables);
        return outcome.ExitCode == 0 ? outcome.Output : throw new InvalidOperationException(outcome.Error);
    }

    private bool IsInstalled()
    {
        try
        {
            return Command.Run(Python, ["-c", $"import {Module}"]).ExitCode == 0;
        }
        catch (Win32Exception)
        {
            return false;
        }
    }
}
