namespace Wavegraph.Estimation;

/// <summary>
/// One person's track, for a sensor that sees only motion. It holds its place while they are still, and ends when they have left:
/// when their walk ended at an exit, or when nothing has shown them to be there for too long.
/// </summary>
/// <param name="exits">Null where the area is unknown. No one is held then, since they may be anywhere.</param>
/// <param name="maxStay">For how many seconds someone is held with no sign of them.</param>
public sealed class TrackLife(Exits? exits, double maxStay)
{
    // In seconds. A shorter stillness is a turn or a fade, and a shorter walk is a door or a dropped thing.
    private const double Hesitation = 0.7,
        ShortestWalk = 1;

    // In metres from an exit: a walk that ends so near has gone out, if it was coming nearer by so much in its last seconds.
    private const double AtExit = 0.3,
        NearExit = 0.8,
        Approach = 0.3,
        LastSeconds = 2;

    // Up to so many metres from an exit, a stay must be confirmed within so many seconds by a sensor that can.
    private const double DoubtfulStay = 1.2,
        Confirming = 10;

    // In metres. A track is shown a little beyond the edge, or it would flicker there.
    private const double Margin = 0.5;

    private readonly Queue<(double Time, double X, double Y)> recent = new();
    private Track? latest;
    private double born,
        moved;
    private double? confirmed;

    /// <summary>Whether someone is followed or held.</summary>
    public bool IsPresent => latest is not null;

    /// <summary>Takes a place that was measured, and gives it as it is reported, or null if it lies outside the area.</summary>
    public Track? Seen(double time, Track track, bool isMoving = true)
    {
        born = IsPresent ? born : time;
        if (isMoving || !IsPresent)
        {
            recent.Enqueue((time, track.X, track.Y));
            while (recent.Peek().Time < time - LastSeconds)
                recent.Dequeue();
        }

        (latest, moved, confirmed) = (track with { IsMoving = isMoving }, time, null);
        return Shown(latest);
    }

    /// <summary>Says that nothing moves, and gives the track that is held, or null.</summary>
    /// <param name="time">The instant.</param>
    /// <param name="isThere">Whether something else, such as breathing, shows that someone is there. Null if nothing can tell.</param>
    public Track? Unseen(double time, bool? isThere)
    {
        if (latest is null || time - moved < Hesitation)
            return Shown(latest);
        if (exits is null || moved - born < ShortestWalk || exits.Beyond(latest.X, latest.Y) > Margin)
            return End();
        latest = latest with { Vx = 0, Vy = 0, IsMoving = false };
        confirmed = isThere == true ? time : confirmed;
        if (confirmed is null && SeemsGone(latest))
            return isThere is null || time - moved > Confirming ? End() : null;
        var isDoubtful = isThere is not null && exits.DistanceFrom(latest.X, latest.Y) < DoubtfulStay;
        return time - (confirmed ?? moved) > (isDoubtful ? Math.Min(Confirming, maxStay) : maxStay) ? End() : Shown(latest);
    }

    /// <summary>Forgets whoever it followed, and gives null.</summary>
    public Track? End()
    {
        recent.Clear();
        return latest = null;
    }

    private bool SeemsGone(Track last)
    {
        var (_, x, y) = recent.Peek();
        var distance = exits!.DistanceFrom(last.X, last.Y);
        return distance < AtExit || (distance < NearExit && exits.DistanceFrom(x, y) - distance > Approach);
    }

    private Track? Shown(Track? track) => track is null || exits?.Beyond(track.X, track.Y) > Margin ? null : track;
}
