namespace Wavegraph.RoundTrip.Devices;

/// <summary>Joins the exchanges that share a sequence number into frames, in order, with NaN for what is missing.</summary>
public sealed class CycleAssembler(RingSite ring)
{
    // A cycle waits for its reports until this many newer ones have begun, or for this many seconds when none do.
    private const int WaitCycles = 32;
    private const double WaitSeconds = 0.5;

    // Arrival times may be missing from a capture, so this many strays in a row also mean that the count has started anew.
    private const int MostStrays = 500;

    private readonly SortedList<long, Cycle> open = [];
    private readonly CycleClock clock = new(ring.Addresses.Length);
    private readonly (uint Reading, long Microseconds)?[] linkClocks = new (uint, long)?[ring.Site.Links.Count];
    private long newest,
        closed;
    private double lastTaken = double.NegativeInfinity;
    private int strays;

    /// <summary>The frames that are finished. The caller takes them out.</summary>
    public Queue<Timed<CsiFrame>> Frames { get; } = new();

    /// <summary>Reports of an exchange that its cycle had already.</summary>
    public long Repeated { get; private set; }

    /// <summary>Reports that came after their cycle was closed, or whose number fits no cycle.</summary>
    public long Late { get; private set; }

    /// <summary>Takes the two halves of one exchange, which arrived at this second.</summary>
    public void Add(int exchange, Response response, Measurement ofResponse, double arrival)
    {
        // After a pause any number may follow. If it is the next in line, it was only the host that stalled.
        var isNear = Math.Abs((int)(short)(response.Sequence - newest)) <= WaitCycles && double.IsFinite(lastTaken);
        if ((arrival - lastTaken > WaitSeconds && !isNear) || strays >= MostStrays)
            StartAt(response.Sequence);

        // Numbers wrap. One that leaps further than the initiator can have counted would make all that follow look late.
        var number = newest + (short)(response.Sequence - newest);
        if (number <= closed || number - newest > WaitCycles + 2 * ring.Rate * ring.Exchanges.Length * Math.Max(0, arrival - lastTaken))
        {
            (Late, strays) = (Late + 1, strays + 1);
            return;
        }

        (newest, lastTaken, strays) = (Math.Max(newest, number), arrival, 0);
        if (!open.TryGetValue(number, out var cycle))
            open[number] = cycle = new(arrival, new Measurement?[linkClocks.Length]);
        if (cycle.Links[2 * exchange] is null)
            (cycle.Links[2 * exchange], cycle.Links[2 * exchange + 1]) = (response.OfRequest, ofResponse);
        else
            Repeated++;
        CloseUpTo(newest - WaitCycles);
    }

    /// <summary>Says that nothing more has arrived by this second. Infinity ends the stream.</summary>
    public void WaitUntil(double now)
    {
        if (now - lastTaken > WaitSeconds)
            CloseUpTo(newest);
    }

    private void StartAt(ushort sequence)
    {
        CloseUpTo(newest);
        (newest, closed) = (sequence, sequence - WaitCycles);
    }

    private void CloseUpTo(long number)
    {
        for (; open.Count > 0 && open.GetKeyAtIndex(0) <= number; open.RemoveAt(0))
            Frames.Enqueue(Join(open.GetValueAtIndex(0)));
        closed = Math.Max(closed, number);
    }

    private Timed<CsiFrame> Join(Cycle cycle)
    {
        var (links, width) = (linkClocks.Length, ring.Subcarriers.Length);
        var frame = CsiFrame.Create(links, width, out var real, out var imaginary);
        var (clocks, offsets) = (new double[links], new float[links]);
        Span<uint?> readings = new uint?[ring.Addresses.Length];
        for (var link = 0; link < links; link++)
        {
            if (cycle.Links[link] is not { } measurement)
            {
                real.Slice(link * width, width).Fill(float.NaN);
                imaginary.Slice(link * width, width).Fill(float.NaN);
                (clocks[link], offsets[link]) = (double.NaN, float.NaN);
                continue;
            }

            measurement.Unpack(ring.Subcarriers, real[(link * width)..], imaginary[(link * width)..]);
            (clocks[link], offsets[link]) = (Unwrap(link, measurement.Clock), (float)(measurement.OffsetSteps * Measurement.HertzPerStep));
            if (link % 2 == 1)
                readings[ring.Exchanges[link / 2].Asker] ??= measurement.Clock;
        }

        return new(clock.TimeOf(readings, cycle.Arrival, 1 / ring.Rate), frame.WithReadings(clocks, offsets));
    }

    private double Unwrap(int link, uint reading)
    {
        var microseconds = linkClocks[link] is { } last ? last.Microseconds + (int)(reading - last.Reading) : reading;
        linkClocks[link] = (reading, microseconds);
        return 1e-6 * microseconds;
    }

    private sealed record Cycle(double Arrival, Measurement?[] Links);
}
