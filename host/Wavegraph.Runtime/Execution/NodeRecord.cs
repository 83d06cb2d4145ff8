using System.Diagnostics;
using Wavegraph.Runtime.Planning;

namespace Wavegraph.Runtime.Execution;

/// <summary>What one node has done and said. It may be read while the node runs.</summary>
internal sealed class NodeRecord(PlannedNode node)
{
    // A node that words each warning differently must not fill the memory.
    private const int MostWarnings = 50;

    private readonly Lock gate = new();
    private readonly List<string> warnings = [];
    private readonly List<string> notes = [];
    private readonly SortedDictionary<string, long> counts = new(StringComparer.Ordinal);
    private readonly OrderedDictionary<string, Finding> findings = [];
    private long busy,
        received,
        sent,
        dropped,
        ticks;

    public PlannedNode Node { get; } = node;

    public double Seconds => (double)Interlocked.Read(ref busy) / Stopwatch.Frequency;

    public long Received => Interlocked.Read(ref received);

    public long Sent => Interlocked.Read(ref sent);

    public long Dropped => Interlocked.Read(ref dropped);

    /// <summary>How many ticks it has passed. Those that its feeders are ahead by are its queue.</summary>
    public long Ticks => Interlocked.Read(ref ticks);

    /// <summary>The most messages that waited at once for another input to catch up.</summary>
    public int MostWaiting { get; set; }

    public IReadOnlyList<NodeMessage> Warnings => Copy(warnings.Select(text => new NodeMessage(Node.Name, text)));

    public IReadOnlyList<NodeMessage> Notes => Copy(notes.Select(text => new NodeMessage(Node.Name, text)));

    public IReadOnlyList<KeyValuePair<string, long>> Counts => Copy(counts);

    public IReadOnlyList<Finding> Findings => Copy(findings.Values);

    public void AddTimeSince(long timestamp) => Interlocked.Add(ref busy, Stopwatch.GetTimestamp() - timestamp);

    public void AddReceived(int messages) => Interlocked.Add(ref received, messages);

    public void AddSent(int messages) => Interlocked.Add(ref sent, messages);

    public void AddTick() => Interlocked.Increment(ref ticks);

    public void AddDropped() => Interlocked.Increment(ref dropped);

    /// <summary>Keeps a warning, and says whether it is new.</summary>
    public bool Warn(string text)
    {
        lock (gate)
        {
            if (warnings.Count >= MostWarnings || warnings.Contains(text))
                return false;
            warnings.Add(text);
            return true;
        }
    }

    public void Note(string text)
    {
        lock (gate)
        {
            if (notes.Count < MostWarnings && !notes.Contains(text))
                notes.Add(text);
        }
    }

    public void Count(string name, long amount)
    {
        lock (gate)
            counts[name] = counts.GetValueOrDefault(name) + amount;
    }

    public void Report(string name, object value, string unit, Meaning? meaning = null)
    {
        lock (gate)
            findings[name] = new(Node.Name, name, value, unit, meaning);
    }

    private List<T> Copy<T>(IEnumerable<T> items)
    {
        lock (gate)
            return [.. items];
    }
}
