namespace Wavegraph.Estimation;

/// <summary>Gathers the scans of several sensors that belong to one instant. No scan is lost, and no group has two of one sensor.</summary>
/// <typeparam name="T">The scans' type.</typeparam>
public sealed class ScanGroups<T>
    where T : class, IMessage
{
    // Of the fastest sensor's interval. More than half, so that any steady offset finds a partner, and less than all, so that a
    // missed scan does not pair each later one with the wrong partner.
    private const double UsualShare = 0.75;

    // In seconds, for sensors that state no rate.
    private const double UsualInterval = 0.05;

    private readonly double interval;
    private readonly Action<double, IReadOnlyList<Timed<T>>> send;
    private readonly Timed<T>[] scans;
    private double start;
    private int count;

    /// <param name="inputs">The sensors, whose messages it takes.</param>
    /// <param name="interval">How long after its first scan a group closes. With none, most of the fastest sensor's interval.</param>
    /// <param name="send">Gets each group's time, which is its first scan's, and a scan for each sensor. Those that are missing are idle.</param>
    public ScanGroups(Inputs<T> inputs, double? interval, Action<double, IReadOnlyList<Timed<T>>> send)
    {
        Rate = inputs.Max(input => input.Header.Rate);
        (this.interval, this.send, scans) = (interval ?? UsualShare / Rate ?? UsualInterval, send, new Timed<T>[inputs.Count]);
    }

    /// <summary>The groups a second, where a sensor states its rate.</summary>
    public double? Rate { get; }

    /// <summary>Takes the next scan in order of time.</summary>
    public void Add(int sensor, double time, T scan)
    {
        if (!scans[sensor].IsIdle)
            Flush();
        start = Advance(time);
        scans[sensor] = new(time, scan);
        if (++count == scans.Length)
            Flush();
    }

    /// <summary>Sends a group that nothing from this time on can join, and gives the earliest time that the next can have.</summary>
    public double Advance(double time)
    {
        if (time - start > interval)
            Flush();
        return count > 0 ? start : time;
    }

    /// <summary>Sends the open group.</summary>
    public void Flush()
    {
        if (count > 0)
            send(start, scans);
        Array.Clear(scans);
        count = 0;
    }
}
