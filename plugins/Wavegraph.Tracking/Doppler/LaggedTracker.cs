namespace Wavegraph.Tracking.Doppler;

/// <summary>Feeds the search, and sends each instant's refined tracks before they are older than the lag.</summary>
internal sealed class LaggedTracker(WalkerSearch search, PathRefiner refiner, double lag, double hop, Action<Tracks, double> send)
{
    // Seconds already sent that are refined again, since they still say where the walker is.
    private const double Memory = 8;

    // After this many seconds with no link heard, the walkers may be anywhere.
    private const double MaxCoast = 2;

    // Unbroken motion times its seconds. A walk gives this in about half a second. Less, where no one is known, is noise or a door.
    private const double LeastWalk = 0.3;

    // Tracks go out in batches, so each has seen at least this share of the lag.
    private const double LeastSeen = 0.75;

    private readonly List<Evidence> held = [];
    private readonly TrackNames names = new();
    private int sent;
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
            held.Add(evidence);
            walked += evidence.Motion * hop;
        }

        if (sent < held.Count && evidence.Time + hop - held[sent].Time > lag)
            Send(Math.Max(held[sent].Time, evidence.Time - LeastSeen * lag));
    }

    public void Flush()
    {
        if (IsWalk)
            Send(held[^1].Time);
        foreach (var evidence in held.Skip(sent))
            send(new([]), evidence.Time);
        held.Clear();
        (sent, walked) = (0, 0);
    }

    private void Send(double until)
    {
        var paths = refiner.Refine(search.Best, held);
        for (; sent < held.Count && held[sent].Time <= until; sent++)
            send(names.Name([.. paths.Select(path => path[sent]).OfType<Walker>()]), held[sent].Time);
        var old = held.FindIndex(evidence => evidence.Time >= until - Memory);
        held.RemoveRange(0, old);
        sent -= old;
        search.Trim(held.Count);
    }
}
