using Wavegraph.Estimation;

namespace Wavegraph.Tracking.DopplerSmoothing;

/// <summary>Feeds the search, and sends each instant's refined tracks before they are older than the lag.</summary>
internal sealed class LaggedTracker(WalkerSearch search, PathRefiner refiner, double lag, double hop, Action<Tracks, double> send)
{
    // Seconds already sent that are refined again, since they still say where the walker is.
    private const double Memory = 8;

    // After this many seconds with no link heard, the walkers may be anywhere.
    private const double MaxCoast = 2;

    // Unbroken motion times its seconds. A walk gives this in about half a second. Less, where no one is known, is noise or a door.
    private const double LeastWalk = 0.3;

    private readonly FixedLagBuffer<Observation> held = new(lag, Memory);
    private readonly TrackNames names = new();
    private double walked;

    private bool IsWalk => walked >= LeastWalk;

    public void Add(Observation observation)
    {
        if (held.Count > 0 && (observation.Time - held[^1].Time > MaxCoast + hop || !(observation.IsMoving || IsWalk)))
            Flush();
        if (held.Count == 0 && !observation.IsMoving)
        {
            send(new([]), observation.Time);
            return;
        }

        if (!observation.IsEmpty)
        {
            if (held.Count == 0)
                search.Start(observation);
            else
                search.Step(observation, (float)(observation.Time - held[^1].Time));
            held.Add(observation.Time, observation);
            walked += observation.Motion * hop;
        }

        if (held.Due(observation.Time + hop) is { } until)
            Send(until);
    }

    public void Flush()
    {
        if (IsWalk)
            Send(held[^1].Time);
        held.Release(double.PositiveInfinity, (_, time) => send(new([]), time));
        walked = 0;
    }

    private void Send(double until)
    {
        var paths = refiner.Refine(search.Best, held);
        held.Release(until, (at, time) => send(names.Name([.. paths.Select(path => path[at]).OfType<Walker>()]), time));
        search.Trim(held.Count);
    }
}
