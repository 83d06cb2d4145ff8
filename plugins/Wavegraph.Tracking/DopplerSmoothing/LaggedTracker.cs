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

    private readonly FixedLagBuffer<Evidence> held = new(lag, Memory);
    private readonly TrackNames names = new();
    private double walked;

    private bool IsWalk => walked >= LeastWalk;

    public void Add(Evidence evidence)
    {
        if (held.Count > 0 && (evidence.Time - held[^1].Time > MaxCoast + hop || !(evidence.IsMoving || IsWalk)))
            Flush();
        if (held.Count == 0 && !evidence.IsMoving)
        {
            send(new([]), evidence.Time);
            return;
        }

        if (!evidence.IsEmpty)
        {
            if (held.Count == 0)
                search.Start(evidence);
            else
                search.Step(evidence, (float)(evidence.Time - held[^1].Time));
            held.Add(evidence.Time, evidence);
            walked += evidence.Motion * hop;
        }

        if (held.Due(evidence.Time + hop) is { } until)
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
