using System.Diagnostics;

namespace Wavegraph.Runtime.Execution;

/// <summary>What has come from one source: which times, and whether it has fallen silent.</summary>
internal sealed class SourceWatch(NodeInstance source)
{
    // In seconds. A longer wait between two looks was a stall of this program, which says nothing of the source.
    private const double LongestLook = 0.1,
        ShortestDeath = 2;

    private readonly double patience = source.Outputs.Select(output => 3 / output.Header.Rate ?? 0).Append(ShortestDeath).Max();
    private double silence;
    private long lastLook = Stopwatch.GetTimestamp();
    private bool isMissed;

    public double First { get; private set; } = double.PositiveInfinity;

    public double Last { get; private set; } = double.NegativeInfinity;

    /// <summary>Whether one of its feeds has shown itself to be live.</summary>
    public bool HasWaited { get; set; }

    public bool MayBeLive => source.Context.Listens && !HasWaited;

    public bool IsDead => silence > patience && source.Context.Listens;

    public void Saw(double time) => (First, Last) = (Math.Min(First, time), Math.Max(Last, time));

    public void Heard() => silence = 0;

    public void HeardNothing()
    {
        silence += Math.Min(Stopwatch.GetElapsedTime(lastLook).TotalSeconds, LongestLook);
        lastLook = Stopwatch.GetTimestamp();
    }

    /// <summary>Tells of a death, or of a return. A lone source speaks for itself.</summary>
    public void Tell(bool othersLive)
    {
        if (IsDead && othersLive && !isMissed)
            source.Context.Warn(
                $"The input '{source.Name}' fell silent at {Math.Max(Last, 0):0.#} s, and the run goes on without it. Check its sensor and its connection."
            );
        if (isMissed && !IsDead)
            source.Context.Announce($"The input '{source.Name}' is back.");
        isMissed = IsDead && (isMissed || othersLive);
    }

    /// <summary>Warns if this input lies wholly before or after another, so that nothing of theirs can meet.</summary>
    public void WarnIfApart(SourceWatch other, string name)
    {
        if (First < Last && other.First < other.Last && (First > other.Last || Last < other.First))
            source.Context.Warn(
                $"'{source.Name}' runs from {First:0.#} to {Last:0.#} s and '{name}' from {other.First:0.#} to {other.Last:0.#} s, so they never meet. "
                    + $"If they were recorded together, give --offset {source.Name}={other.First - First + source.Node.Shift:0.###}."
            );
    }
}
