namespace Wavegraph.Runtime.Graphs;

/// <summary>Where something was written: a line of a file, or an option of the command line, which has no line.</summary>
internal sealed record Location(string File, int Line = 0)
{
    public override string ToString() => Line > 0 ? $"{File}:{Line}" : File;
}

/// <summary>Something wrong with a graph. The message names the remedy.</summary>
internal sealed record Problem(Location Where, string? Node, string Message, bool IsWarning = false)
{
    public UnmetNeed? Need { get; init; }

    public override string ToString() => $"{Where}: {(Node is null ? "" : $"node '{Node}': ")}{Message}";
}

/// <summary>A fact that an input lacks, and the types of node that would give it.</summary>
internal sealed record UnmetNeed(string Port, string Fact, IReadOnlyList<string> Fixes);

/// <summary>Gathers problems, each once, so that all can be reported together.</summary>
internal sealed class Problems
{
    private readonly HashSet<Problem> found = [];

    public bool HasErrors => found.Any(problem => !problem.IsWarning);

    public IReadOnlyList<Problem> All =>
        [.. found.OrderBy(problem => problem.Where.File, StringComparer.Ordinal).ThenBy(problem => problem.Where.Line)];

    public void Add(Location where, string? node, string message, UnmetNeed? need = null) =>
        found.Add(new(where, node, message) { Need = need });

    public void Warn(Location where, string? node, string message) => found.Add(new(where, node, message, IsWarning: true));

    public void ThrowOnErrors()
    {
        if (HasErrors)
            throw new GraphException([.. All.Where(problem => !problem.IsWarning)]);
    }
}

internal sealed class GraphException(IReadOnlyList<Problem> problems) : Exception(string.Join('\n', problems))
{
    public IReadOnlyList<Problem> Problems { get; } = problems;
}
