using Wavegraph.Runtime.Planning;
using Wavegraph.Runtime.Plugins;

namespace Wavegraph.Cli;

/// <summary>Who gave the command in hand: a shell, or a program that keeps the tool running with <c>serve</c>.</summary>
/// <param name="Arguments">The command line.</param>
internal sealed record Caller(IReadOnlyList<string> Arguments)
{
    public static Caller Current { get; set; } = new([]);

    /// <summary>Graphs and sweeps that the program holds in memory, by the full paths that they stand in for.</summary>
    public IReadOnlyDictionary<string, string> Unsaved { get; init; } = new Dictionary<string, string>();

    /// <summary>The scripts that stand for the program's own functions, which need no further consent.</summary>
    public IReadOnlyList<string> OwnScripts { get; init; } = [];

    public Action<string> Warn { get; init; } = message => Terminal.Say($"warning: {message}");

    public Action<string> Fail { get; init; } = message => Terminal.Say($"error: {message}");

    /// <summary>What stands in for the first Ctrl+C.</summary>
    public CancellationToken Drain { get; init; }

    /// <summary>What stands in for the second.</summary>
    public CancellationToken Abort { get; init; }

    /// <summary>The catalog that lasts from one command to the next, for these folders of plugins.</summary>
    public Func<IReadOnlyList<string>, Catalog>? Catalog { get; init; }

    public bool IsProgram => Catalog is not null;

    /// <summary>The command line that a report offers for repeating. A program's names files that do not last.</summary>
    public IReadOnlyList<string> Repeatable => IsProgram ? [] : Arguments;

    /// <summary>Whether these plans run the program's own functions, and no other code.</summary>
    public bool OwnsScriptsOf(IEnumerable<Plan> plans) =>
        OwnScripts.Count > 0
        && plans
            .SelectMany(plan => plan.Nodes)
            .All(node => !node.Description.RunsScripts || OwnScripts.Contains($"{node.Parameters.GetValueOrDefault("script")}"));
}
