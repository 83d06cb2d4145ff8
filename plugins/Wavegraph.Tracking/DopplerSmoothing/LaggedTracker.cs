using Wavegraph.Estimation;

namespace Wavegraph.Tracking.DopplerSmoothing;

/// <summary>Feeds the search, and sends each instant's refined tracks before they are older than the lag.</summary>
internal sealed class LaggedTracker(
    WalkerSearch search,
    PathRefiner refiner,
    People people,
    double lag,
    double hop,
    Action<Tracks, double> send
)
{
    // Seconds already sent that are refined again, since they still say where the walker is.
    private const double Memory = 8;

    // After this many seconds with no link heard, the walkers may be anywhere.
    private const double MaxCoast = 2;

    // In seconds. After a longer stillness the walk is over, and the next is searched for afresh.
    private const double LongestHesitation = 0.7;

    // Unbroken motion times its seconds. A walk gives this in about half a second. Less, where no one is known, is noise or a door.
    private const double LeastWalk = 0.3;

    private readonly FixedLagBuffer<Observation> held = new(lag, Memory);
    private double walked,
        moved;

    // Whether a silence ended the last walk, which then did not end where it was last seen.
    private bool wasCutOff;

    // Whether any of this walk has left, and so has moved or added someone.
    private bool hasSent;

    private bool IsWalk => walked >= LeastWalk;

    public void Add(Observation observation)
    {
        if (observation.IsMoving)
            people.Moved(moved = observation.Time);
        var isOver = observation.Time - moved > (IsWalk ? LongestHesitation : 0) && !observation.IsEmpty;
        if (held.Count > 0 && (isOver || observation.Time - held[^1].Time > MaxCoast + hop))
        {
            wasCutOff = observation.Time - held[^1].Time > MaxCoast + hop;
            Flush();
        }

        if (held.Count == 0 && !observation.IsMoving)
        {
            send(observation.IsEmpty || wasCutOff ? new([]) : people.Still(observation.Time), observation.Time);
            return;
        }

        if (!observation.IsEmpty)
        {
            if (held.Count == 0)
                search.Start(observation, people.Places, people.Entrances);
            else
                search.Step(observation, (float)(observation.Time - held[^1].Time));
            held.Add(observation.Time, observation);
            walked += observation.Motion * hop;
        }

        if (held.Due(observation.Time + hop) is { } until)
            Send(until);
    }

    /// <summary>Takes back what has not been sent yet, and whoever this walk has shown.</summary>
    public void Retract()
    {
        walked = 0;
        if (hasSent)
            people.Forget();
        Flush();
    }

    public void Flush()
    {
        if (IsWalk)
            Send(held[^1].Time);
        held.Release(double.PositiveInfinity, (_, time) => send(people.Still(time), time));
        (walked, hasSent) = (0, false);
    }

    private void Send(double until)
    {
        hasSent = true;
        var paths = refiner.Refine(search.Best, held);
        held.Release(until, (at, time) =>
            send(
                held[at].Time > moved
                    ? people.Still(time)
                    : people.Walking(time, [.. paths.Select(path => path[at]).OfType<Walker>()], held[at].IsMoving),
                time
            )
        );
        search.Trim(held.Count);
    }
}
