using System.Numerics;
using Wavegraph.Estimation;
using Wavegraph.Tracking.Doppler;

namespace Wavegraph.Tracking.DopplerSmoothing;

/// <summary>Who is there. Each walker gets the id of the nearest one before: histories replace each other, so their places will not do.</summary>
internal sealed class People(Exits exits, double maxStay)
{
    private readonly BreathWatch breath = new();
    private Person[] latest = [];
    private int lastId;
    private double? emptySince;

    /// <summary>Where those are who are held.</summary>
    public Vector2[] Places => Array.ConvertAll(latest, person => person.State.AsVector2());

    /// <summary>Where a newcomer must have come in, if the room has been empty for a while.</summary>
    public Exits? Entrances { get; private set; }

    public void Breathing(double time, Metrics figures) => breath.Add(time, figures, isEmpty: latest.Length == 0);

    public void Moved(double time) => breath.Moved(time);

    public Tracks Walking(double time, Walker[] walkers, bool isMoving)
    {
        if (latest is [var one, var other] && Distance([other, one], walkers) < Distance(latest, walkers))
            latest = [other, one];
        else if (walkers is [var first, var second] && Distance(latest, [second, first]) < Distance(latest, walkers))
            walkers = [second, first];
        latest =
        [
            .. walkers.Select(
                (walker, i) => (i < latest.Length ? latest[i] : new(++lastId, new(exits, maxStay), default)) with { State = walker.Mean }
            ),
        ];
        return Sorted(walkers.Zip(latest, (walker, person) => person.Life.Seen(time, walker.ToTrack(person.Id), isMoving)));
    }

    public Tracks Still(double time)
    {
        var tracks = Sorted(latest.Select(person => person.Life.Unseen(time, breath.IsThere)));
        latest = Array.FindAll(latest, person => person.Life.IsPresent);
        emptySince = latest.Length > 0 ? null : emptySince ?? time;
        Entrances = time - emptySince > Exits.Settled ? exits : null;
        return tracks;
    }

    public void Forget() => latest = [];

    private static Tracks Sorted(IEnumerable<Track?> tracks) => new([.. tracks.OfType<Track>().OrderBy(track => track.Id)]);

    private static float Distance(Person[] named, Walker[] walkers) =>
        named.Zip(walkers, (before, walker) => Vector4.Distance(before.State, walker.Mean)).Sum();

    private sealed record Person(int Id, TrackLife Life, Vector4 State);
}
