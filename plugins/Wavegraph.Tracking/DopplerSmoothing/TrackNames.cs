using System.Numerics;

namespace Wavegraph.Tracking.DopplerSmoothing;

/// <summary>Gives each walker the id of the nearest one before. Histories replace each other, so their places will not do.</summary>
internal sealed class TrackNames
{
    private (int Id, Vector4 State)[] latest = [];
    private int lastId;

    public Tracks Name(Walker[] walkers)
    {
        if (latest is [var one, var other] && Distance([other, one], walkers) < Distance(latest, walkers))
            latest = [other, one];
        else if (walkers is [var first, var second] && Distance(latest, [second, first]) < Distance(latest, walkers))
            walkers = [second, first];
        latest = [.. walkers.Select((walker, i) => (i < latest.Length ? latest[i].Id : ++lastId, walker.Mean))];
        return new([.. walkers.Zip(latest, (walker, named) => walker.ToTrack(named.Id)).OrderBy(track => track.Id)]);
    }

    private static float Distance((int Id, Vector4 State)[] named, Walker[] walkers) =>
        named.Zip(walkers, (before, walker) => Vector4.Distance(before.State, walker.Mean)).Sum();
}
