using Wavegraph.Runtime.Execution;

namespace Wavegraph.Testing;

/// <summary>What a node under test sent, said and wrote.</summary>
public sealed class NodeTestResult
{
    private readonly Dictionary<Output, Collector> outputs;

    internal NodeTestResult(Dictionary<Output, Collector> outputs, NodeRecord record, IReadOnlyDictionary<string, byte[]> files)
    {
        (this.outputs, Files) = (outputs, files);
        Warnings = [.. record.Warnings.Select(warning => warning.Text)];
        Notes = [.. record.Notes.Select(note => note.Text)];
        Counts = record.Counts.ToDictionary();
        Findings = record.Findings.ToDictionary(finding => finding.Name, finding => finding.Value);
    }

    /// <summary>The warnings, in order.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The lines for the closing summary.</summary>
    public IReadOnlyList<string> Notes { get; }

    /// <summary>The node's own counters.</summary>
    public IReadOnlyDictionary<string, long> Counts { get; }

    /// <summary>What the node reported: each a double, a string or a bool.</summary>
    public IReadOnlyDictionary<string, object> Findings { get; }

    /// <summary>The content of each file that the node created, by name.</summary>
    public IReadOnlyDictionary<string, byte[]> Files { get; }

    /// <summary>The messages that an output sent, with their times.</summary>
    public IReadOnlyList<Timed<T>> Sent<T>(Output<T> output)
        where T : class, IMessage => [.. Of(output).Messages.Select(message => new Timed<T>(message.Time, (T)message.Value))];

    /// <summary>An output's header, or null where the node omitted that output.</summary>
    public StreamHeader? Header(Output output) => Of(output).In.IsPresent ? Of(output).In.Header : null;

    private Collector Of(Output output) =>
        outputs.GetValueOrDefault(output)
        ?? throw new ArgumentException("The output belongs to another node than the one under test.", nameof(output));
}
