using System.Diagnostics;
using System.Text.RegularExpressions;
using Wavegraph.Runtime.Execution;

namespace Wavegraph.Editor.Running;

/// <summary>
/// Which of a live run's warnings and notes hold now. A silence ends when its radio is back. And radios do not pause with the
/// run, so the backlog and the gap that nodes meet after a pause are no fault of theirs.
/// </summary>
internal sealed partial class LiveNews
{
    // How long after the sources have caught up the last nodes may still be at the gap.
    private static readonly TimeSpan Lag = TimeSpan.FromSeconds(2);

    private readonly Lock gate = new();
    private readonly HashSet<NodeMessage> past = [];
    private Pause? pause;
    private double secondsPaused;
    private long droppedInPauses;

    /// <summary>What a live node last said of itself.</summary>
    public string? Announcement { get; private set; }

    public void Announced(string line, GraphRun run)
    {
        Announcement = line;
        if (Return().Match(line) is not { Success: true, Groups: [_, { Value: var radio }] })
            return;
        lock (gate)
            past.UnionWith(
                run.Warnings.Where(warning =>
                    warning.Text.Contains($"{radio} ", StringComparison.Ordinal) && Silence().IsMatch(warning.Text)
                )
            );
    }

    public void RaisedAgain(NodeMessage warning)
    {
        lock (gate)
            past.Remove(warning);
    }

    public void Paused(GraphRun run)
    {
        lock (gate)
        {
            // Only a live node announces anything.
            if (Announcement is not null && pause is not { Length: null })
                pause = new(run.SignalSeconds, Dropped(run), [.. run.Warnings, .. run.Notes]);
        }
    }

    public void Resumed(GraphRun run)
    {
        lock (gate)
        {
            if (pause is not { Length: null })
                return;
            pause.Length = Stopwatch.GetElapsedTime(pause.Began).TotalSeconds;
            secondsPaused += pause.Length.Value;
            droppedInPauses += Dropped(run) - pause.Dropped;
        }
    }

    public (List<NodeMessage> Warnings, List<NodeMessage> Notes) Of(GraphRun run)
    {
        lock (gate)
        {
            var (warnings, notes) = (run.Warnings.ToList(), run.Notes.ToList());
            if (pause is not null)
            {
                var hasGap = Dropped(run) > pause.Dropped;
                past.UnionWith(
                    warnings.Concat(notes).Except(pause.Said).Where(said => (hasGap ? GapOrBacklog() : Backlog()).IsMatch(said.Text))
                );
                if (run.SignalSeconds >= pause.Signal + pause.Length)
                    pause.CaughtUp ??= Stopwatch.GetTimestamp();
                if (pause.CaughtUp is { } since && Stopwatch.GetElapsedTime(since) > Lag)
                    pause = null;
            }

            if (droppedInPauses > 0)
                warnings.Add(
                    new(
                        run.Records.MaxBy(record => record.Dropped)!.Node.Name,
                        $"The run was paused for {secondsPaused:0} s while the radios went on, and {Words.Count(droppedInPauses, "packet")} found no room. "
                            + "The results have a gap there. To look at leisure, record the input and run the recording."
                    )
                );
            return ([.. warnings.Except(past)], [.. notes.Except(past)]);
        }
    }

    private static long Dropped(GraphRun run) => run.Records.Sum(record => record.Dropped);

    [GeneratedRegex("^(.+) is back")]
    private static partial Regex Return();

    [GeneratedRegex("^No CSI has come|fell silent")]
    private static partial Regex Silence();

    [GeneratedRegex("^The graph is .* behind")]
    private static partial Regex Backlog();

    [GeneratedRegex("^The graph is .* behind|(fell|was) silent")]
    private static partial Regex GapOrBacklog();

    private sealed record Pause(double Signal, long Dropped, List<NodeMessage> Said)
    {
        public long Began { get; } = Stopwatch.GetTimestamp();

        public double? Length { get; set; }

        public long? CaughtUp { get; set; }
    }
}
