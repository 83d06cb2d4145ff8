namespace Wavegraph.Formats;

/// <summary>
/// What a receiving thread hands to the graph: datagrams, and how long it is sure that nothing else has come. After a stall of the
/// whole program the clock is far ahead of that, with datagrams still waiting in the operating system.
/// </summary>
public sealed class Arrivals(NodeContext context)
{
    /// <summary>How often a thread that hears nothing should say so.</summary>
    public const int QuietMilliseconds = 20;

    // Some seconds of the busiest radios. Beyond that the oldest datagrams go, so that the output stays current.
    private const int Capacity = 1 << 14;

    private readonly LiveBuffer<Datagram> buffer = context.CreateLiveBuffer<Datagram>(Capacity, Overflow.DropOldest);
    private double quietUntil;

    /// <summary>Hands over a datagram with its time of arrival.</summary>
    public void Add(double time, Datagram datagram) => buffer.Offer(time, datagram);

    /// <summary>Says that all that came before this time has been added.</summary>
    public void QuietUntil(double time) => Volatile.Write(ref quietUntil, time);

    /// <summary>Ends the stream, or fails it.</summary>
    public void Complete(Exception? error) => buffer.Complete(error);

    /// <summary>The datagrams with their times of arrival. While none waits it gives idle signs, before whose time nothing more will come.</summary>
    public IEnumerable<Timed<Datagram>> Read()
    {
        var known = Volatile.Read(ref quietUntil);
        foreach (var datagram in buffer.Read())
        {
            yield return datagram.IsIdle ? datagram with { Time = known } : datagram;
            known = Math.Max(datagram.Time, Math.Max(known, Volatile.Read(ref quietUntil)));
        }
    }
}
