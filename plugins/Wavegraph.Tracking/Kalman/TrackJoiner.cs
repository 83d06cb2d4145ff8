using Wavegraph.Estimation;

namespace Wavegraph.Tracking.Kalman;

/// <summary>Joins broken tracks: one that starts where another was lost a moment ago takes its id, and the gap is filled.</summary>
/// <remarks>
/// The lost target may have gone straight on, or stopped anywhere on that line. New tracks and lost ones are paired at the least total
/// distance from it. Ids are given anew, from 1.
/// </remarks>
[Node("tracking.join")]
public sealed class TrackJoiner : Transform<Tracks, Tracks>
{
    // In metres a second: how fast someone who is not seen strays from the straight line across a gap.
    private const double Straying = 0.15;

    private readonly List<(double Time, List<Track> Rows)> held = [];

    // By the id that the input last gave each target.
    private readonly Dictionary<int, (double Time, Track Track)> latest = [];
    private int lastId;

    /// <summary>The longest gap that is joined.</summary>
    [Parameter(Unit = "s", Min = 0, Max = 3600)]
    public double MaxGap { get; init; } = 2;

    /// <summary>The furthest that a new track may start from the lost one's line.</summary>
    [Parameter(Unit = "m", Min = 0.001, Max = 1e6)]
    public double Gate { get; init; } = 1;

    /// <summary>How long each scan is held back, and so how much of a gap's end is filled. With 0 the ids are still joined.</summary>
    [Parameter(Unit = "s", Min = 0, Max = 3600)]
    public double Lag { get; init; } = 2;

    protected override void Process(Tracks message, Output<Tracks> output)
    {
        Track[] tracks = [.. message.Items.Where(track => double.IsFinite(track.X + track.Y + track.Vx + track.Vy))];
        var interval = 1 / In.Header.Rate ?? 0;
        foreach (var (id, last) in latest)
        {
            if (Time - last.Time > MaxGap + interval && !Array.Exists(tracks, track => track.Id == id))
                latest.Remove(id);
        }

        Inherit([.. tracks.Where(track => !latest.ContainsKey(track.Id))], [.. latest.Keys.Except(tracks.Select(track => track.Id))]);
        held.Add((Time, [.. tracks.Select(Continue)]));
        Release(Time + interval - Lag);
    }

    protected override void Finish() => Release(double.PositiveInfinity);

    /// <summary>Files each lost target under the id of the new track that continues it.</summary>
    private void Inherit(Track[] born, int[] lost)
    {
        if (born.Length == 0 || lost.Length == 0)
            return;
        foreach (var (row, column) in Hungarian.Within(Gate, born, lost, (track, id) => Miss(latest[id], track)).Index())
        {
            if (column != Hungarian.Unassigned && latest.Remove(lost[column], out var last))
                latest[born[row].Id] = last;
        }
    }

    private double Miss((double Time, Track Track) lost, Track born)
    {
        var (x, y, vx, vy) = (born.X - lost.Track.X, born.Y - lost.Track.Y, lost.Track.Vx, lost.Track.Vy);
        var squared = vx * vx + vy * vy;
        if (!(squared > 0))
            return double.Hypot(x, y);
        var seconds = Math.Clamp((x * vx + y * vy) / squared, 0, Time - lost.Time);
        return double.Hypot(x - seconds * vx, y - seconds * vy);
    }

    private Track Continue(Track track)
    {
        var isKnown = latest.TryGetValue(track.Id, out var last);
        var named = track with { Id = isKnown ? last.Track.Id : ++lastId };
        latest[track.Id] = (Time, named);
        for (var scan = held.Count - 1; isKnown && scan >= 0 && held[scan].Time > last.Time; scan--)
        {
            var (from, since, gap) = (last.Track, held[scan].Time - last.Time, Time - last.Time);
            var (vx, vy) = ((track.X - from.X) / gap, (track.Y - from.Y) / gap);
            var between = new Track(named.Id, from.X + since * vx, from.Y + since * vy, vx, vy)
            {
                Z = from.Z,
                Covariance = from.Covariance,
            };
            held[scan].Rows.Add(between.Widened(Straying * Math.Min(since, gap - since)));
        }

        return named;
    }

    private void Release(double until)
    {
        var sent = 0;
        for (; sent < held.Count && held[sent].Time <= until; sent++)
            Out.Send(new(held[sent].Rows), held[sent].Time);
        held.RemoveRange(0, sent);
    }
}
