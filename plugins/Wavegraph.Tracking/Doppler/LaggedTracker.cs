namespace Wavegraph.Tracking.Doppler;

/// <summary>Feeds the search, and sends each instant's refined tracks before they are older than the lag.</summary>
internal sealed class LaggedTracker(WalkerSearch search, PathRefiner refiner, double lag, double hop, Action<Tracks, double> send)
{
    // Seconds already sent that are refined again, since they still say where the walker is.
    private const float Memory = 8f;

    // After this many seconds with no link heard, the walkers may be anywhere.
    private const double LongestCoast = 2;

    // Motion that lasts fewer seconds, in a room where no one is known, is noise or a door.
    private const double ShortestWalk = 0.5;

    // Tracks go out in batches, so each has seen at least this share of the lag.
    private const double LeastSeen = 0.75;

    private readonly List<Evidence> held = [];
    private readonly TrackNames names = new();
    private int sent;

    private bool IsWalk => held.Count > 0 && held[^1].Time - held[0].Time >= ShortestWalk;

    public void Add(Evidence evidence)
    {
        if (held.Count > 0 && (evidence.Time - held[^1].Time > LongestCoast + hop || !(evidence.IsMoving || IsWalk)))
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
        sent = 0;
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
