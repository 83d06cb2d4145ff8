namespace Wavegraph.Evaluation.Scoring;

internal readonly record struct Presence(int Id, Place At);

/// <summary>Says who is where at one instant after another. It passes each row once.</summary>
internal sealed class Sampler(Trajectories rows)
{
    /// <summary>The seconds from one instant to the next.</summary>
    public const double Step = 0.1;

    private const double Reach = Step / 2 + 1e-9;

    private readonly double longestBridged = rows.LongestBridged();

    // Each id's last row before the instant, or its first. An id that is away and will return waits in the second.
    private readonly SortedList<int, int> active = [];
    private readonly Dictionary<int, int> away = [];
    private int unread;

    /// <summary>Nobody is there between the last instant and this time.</summary>
    public double QuietUntil =>
        active.Count > 0 ? double.NegativeInfinity
        : unread < rows.Count ? rows[unread].Time - Step
        : double.PositiveInfinity;

    /// <summary>Fills the list in order of id. Time never goes back.</summary>
    public void At(double time, List<Presence> present)
    {
        for (; unread < rows.Count && rows[unread].Time <= time + Reach; unread++)
        {
            var row = rows[unread];
            if (row.Time < time - longestBridged - Step)
                away[row.Id] = unread;
            else
                active.TryAdd(row.Id, away.Remove(row.Id, out var before) ? before : unread);
        }

        present.Clear();
        for (var i = active.Count - 1; i >= 0; i--)
        {
            var (id, index) = (active.GetKeyAtIndex(i), active.GetValueAtIndex(i));
            while (rows[index].Next != Trajectories.None && rows[rows[index].Next].Time < time)
                index = rows[index].Next;
            active.SetValueAtIndex(i, index);
            if (Interpolate(rows[index], time) is { } place)
            {
                present.Add(new(id, place));
                continue;
            }

            active.RemoveAt(i);
            if (rows[index].Next != Trajectories.None)
                away[id] = index;
        }

        present.Reverse();
    }

    private Place? Interpolate(Row earlier, double time)
    {
        var later = earlier.Time >= time || earlier.Next == Trajectories.None ? earlier : rows[earlier.Next];
        var gap = later.Time - earlier.Time;
        var isNear = Math.Min(Math.Abs(time - earlier.Time), Math.Abs(later.Time - time)) <= Reach;
        return isNear || (gap > 0 && gap <= longestBridged)
            ? earlier.At.Towards(later.At, gap > 0 ? (time - earlier.Time) / gap : 0)
            : null;
    }
}
