using Wavegraph.Runtime.Storage;

namespace Wavegraph.Runtime.Execution;

internal sealed record RunOptions
{
    public long Seed { get; init; }

    /// <summary>Where nodes' files go. With none they are thrown away.</summary>
    public OutputFolder? Folder { get; init; }

    /// <summary>The user's consent to nodes that run scripts. It must come from the user, and never from a file.</summary>
    public bool AllowScripts { get; init; }

    /// <summary>Stops the sources. What they have sent is still processed, and the run succeeds.</summary>
    public CancellationToken Drain { get; init; }

    /// <summary>Stops everything at once.</summary>
    public CancellationToken Abort { get; init; }

    /// <summary>Hears each new warning as it is raised, on the node's thread.</summary>
    public Action<NodeMessage>? OnWarning { get; init; }

    /// <summary>Hears a warning that is raised once more.</summary>
    public Action<NodeMessage>? OnRepeatedWarning { get; init; }

    /// <summary>Hears what live nodes announce, on their threads.</summary>
    public Action<string>? OnAnnouncement { get; init; }

    /// <summary>How many seconds of signal the sources may have read by now. It paces, pauses and steps a run.</summary>
    public Func<double>? Horizon { get; init; }

    /// <summary>Throws an <see cref="InputException"/> for a file that may not be read.</summary>
    public Action<string>? Guard { get; init; }

    /// <summary>The changes of an earlier run, to be made at the same places.</summary>
    public IReadOnlyList<ParameterChange> Changes { get; init; } = [];

    /// <summary>A batch ends at this size, which keeps it in the processor's cache from one node to the next.</summary>
    public long BatchBytes { get; init; } = 1 << 20;

    public int BatchMessages { get; init; } = 1024;

    /// <summary>How many batches may be in the graph at once. This bounds every queue.</summary>
    public int BatchesInFlight { get; init; } = Math.Max(6, 2 * Environment.ProcessorCount);

    /// <summary>How many copies of a stateless node may run at once.</summary>
    public int Parallelism { get; init; } = Environment.ProcessorCount;

    /// <summary>How much may wait in one node for its other inputs to catch up.</summary>
    public long JoinBytes { get; init; } = 512L << 20;
}

/// <summary>A warning or a note, and whose it is.</summary>
internal sealed record NodeMessage(string Node, string Text);

/// <summary>A figure or a finding that a node reported. The value is a double, a string or a bool.</summary>
internal sealed record Finding(string Node, string Name, object Value, string Unit, Meaning? Meaning = null)
{
    public string Text =>
        Value switch
        {
            double number => double.IsFinite(number) ? $"{number:0.####} {Unit}".TrimEnd() : "none",
            bool flag => flag ? "yes" : "no",
            _ => $"{Value}",
        };
}

/// <summary>A node threw. <see cref="Exception.InnerException"/> is the cause.</summary>
internal sealed class NodeFailedException(string node, double? time, Exception cause) : Exception(Describe(node, time, cause), cause)
{
    public string Node { get; } = node;

    public double? Time { get; } = time;

    private static string Describe(string node, double? time, Exception cause) =>
        cause switch
        {
            InputException => $"{cause.Message} (node '{node}')",
            OutOfMemoryException =>
                $"Node '{node}' needs more than the {GC.GetGCMemoryInfo().TotalAvailableMemoryBytes >> 20} MB of memory at hand. "
                    + "Give the graph fewer particles, a coarser grid or a smaller input, or the run more memory.",
            _ when time is { } at && double.IsFinite(at) => $"Node '{node}' failed at {at:0.######} s: {cause.Message}",
            _ => $"Node '{node}' failed{(time is null ? " while opening" : "")}: {cause.Message}",
        };
}
