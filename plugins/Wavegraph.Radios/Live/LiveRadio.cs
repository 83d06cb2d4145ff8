using System.Diagnostics;
using Wavegraph.Formats;
using Wavegraph.Radios.Captures;

namespace Wavegraph.Radios.Live;

/// <summary>One live radio as packets on the run's clock, with a watch on its silences and an account of its losses.</summary>
internal sealed class LiveRadio : IDisposable
{
    // The other radios wait so long for one that has gone quiet.
    private const double LongestWait = 0.5;

    // In seconds: a silence that is reported, a backlog that is, and how long a radio is heard before its layout is settled.
    private const double LongSilence = 3,
        LongBacklog = 5,
        SurveyTime = 1.5;

    private readonly string name;
    private readonly RadioOptions options;
    private readonly NodeContext context;
    private readonly Stopwatch clock;
    private readonly double startedAt;
    private readonly PacketFilter? filter;
    private readonly IPacketDecoder decoder;
    private readonly ArrivalClock times = new();
    private readonly IRadioPort port;
    private readonly IEnumerator<Timed<Datagram>> arrivals;
    private readonly List<Timed<CsiPacket>> decoded = [];
    private readonly Queue<Timed<CsiPacket>> survey = [];
    private readonly List<Queue<Timed<CsiPacket>>> readers = [];
    private double firstHeard = double.NaN,
        lastHeard,
        lastUsed,
        lastArrival = double.NegativeInfinity,
        quietUntil,
        power = double.NaN,
        settled;
    private long arrived,
        packets,
        early,
        filtered,
        unused,
        silences;
    private ReadOnlyMemory<byte> lastUnused;
    private (long Packets, long Damaged) told;
    private bool isSilent,
        hasDoubted;

    public LiveRadio(LiveAddress address, RadioOptions options, NodeContext context, Stopwatch clock)
    {
        (name, this.options, this.context, this.clock, filter) = (address.ToString(), options, context, clock, PacketFilter.Of(options));
        startedAt = WallClock.Now - Now;
        var kind = LiveRadios.KindOf(address, context)
            ?? throw new InputException($"No radio is reached through {address.Scheme}://. Give {LiveRadios.Forms(context)}.");
        (port, decoder) = kind.Connect(address, context, clock);
        arrivals = port.Datagrams().GetEnumerator();
    }

    public string Name => name;

    /// <summary>Is called whenever the radio is asked for more.</summary>
    public Action? OnPoll { get; init; }

    public bool IsSurveyed => survey.Count >= PacketTally.MostKept || (survey.Count > 1 && Now - firstHeard >= SurveyTime);

    private double Now => clock.Elapsed.TotalSeconds;

    public Capture ToCapture() => new(name, [.. survey], _ => Packets(), options) { IsLive = true };

    /// <summary>Handles one arrival, and says whether there was one.</summary>
    public bool Poll()
    {
        OnPoll?.Invoke();
        if (!arrivals.MoveNext() || arrivals.Current is not { IsIdle: false } arrival)
        {
            Watch(quietUntil = Math.Max(quietUntil, arrivals.Current.Time));
            return false;
        }

        if (Now - arrival.Time > LongBacklog)
            context.Warn($"The graph is over {LongBacklog} s behind {name}. When its buffer is full the oldest packets are dropped.");
        var before = lastArrival;
        (arrived, lastArrival) = (arrived + 1, arrival.Time);
        if (!decoder.Decode(arrival.Value.Payload, arrival.Time, decoded))
            (unused, lastUnused) = (unused + 1, arrival.Value.Payload);
        foreach (var (time, packet) in decoded)
            Take(packet, time);
        decoded.Clear();
        if (!hasDoubted && (hasDoubted = decoder.Doubt is not null))
            context.Warn($"{name} {decoder.Doubt}");

        // A line that a stall has cut in two says nothing of how long there was no CSI.
        Watch(Math.Min(arrival.Time, before));
        return true;
    }

    /// <summary>Its rate and health since this was last asked, so many seconds ago.</summary>
    public string Status(double seconds)
    {
        var (heard, damaged) = (packets - told.Packets, decoder.DamagedLines - told.Damaged);
        told = (packets, decoder.DamagedLines);
        return isSilent
            ? $"{name} silent for {Now - lastUsed:0} s"
            : $"{name} {heard / seconds:0} a second{(double.IsFinite(power) ? $" at {power:0} dBm" : "")}{(damaged > 0 ? $", {Words.Count(damaged, "damaged line")}" : "")}";
    }

    public void Dispose()
    {
        port.Dispose();
        arrivals.Dispose();
        (string Key, long Count, string Words)[] losses =
        [
            ("damagedLines", decoder.DamagedLines, Words.Count(decoder.DamagedLines, "damaged line")),
            ("otherPackets", filtered, $"{filtered} of other senders or shapes"),
            ("silences", silences, Words.Count(silences, "silence")),
        ];
        context.Count("arrivals", arrived);
        context.Count("arrivalsWithoutCsi", unused);
        context.Count("packets", packets - early);
        context.Count("earlyPackets", early);
        context.Count("latePackets", 0);
        Array.ForEach(losses, loss => context.Count(loss.Key, loss.Count));
        var rate = lastHeard > firstHeard ? $" ({(packets - 1) / (lastHeard - firstHeard):0} a second)" : "";
        var rest = string.Concat(losses.Where(loss => loss.Count > 0).Select(loss => $", {loss.Words}"));
        context.Note($"{name} gave {Words.Count(packets, "packet")}{rate}{rest}.");
    }

    // Each of the source's ports that is wired reads every packet. All of them ask before the first one reads.
    private IEnumerable<Timed<CsiPacket>> Packets()
    {
        readers.Add(new(survey));
        return Read(readers[^1]);
    }

    private IEnumerable<Timed<CsiPacket>> Read(Queue<Timed<CsiPacket>> waiting)
    {
        while (true)
        {
            // A flood of garbage must not keep the graph from the other radios, or from stopping.
            var budget = 1 << 14;
            while (waiting.Count == 0 && budget-- > 0 && Poll()) { }

            if (waiting.Count == 0 && Math.Max(lastArrival, quietUntil) is var known && known - lastUsed > LongestWait)
                settled = Math.Max(settled, known);
            yield return waiting.TryDequeue(out var packet) ? packet : new(settled, null!);
        }
    }

    private void Take(CsiPacket packet, double arrival)
    {
        if (filter?.Keeps(packet) == false)
        {
            filtered++;
            return;
        }

        var time = times.TimeOf(packet.Clock, arrival, quietUntil);
        if (double.IsNaN(firstHeard))
        {
            firstHeard = time;
            context.Announce($"{name} gives CSI.");
        }
        else if (time - lastHeard > LongSilence || isSilent)
        {
            context.Announce($"{name} is back after {time - lastHeard:0.0} s.");
        }

        silences += time > firstHeard && time - lastHeard > 2 * LongestWait ? 1 : 0;
        (lastHeard, lastUsed, isSilent) = (time, arrival, false);
        (settled, packets, power) = (time, packets + 1, packet.PowerDbm);
        var timed = new Timed<CsiPacket>(time, packet with { WallClock = startedAt + time });
        foreach (var reader in readers)
            reader.Enqueue(timed);
        if (readers.Count > 0)
            return;

        // While other radios are awaited, only the latest second is kept.
        survey.Enqueue(timed);
        for (; survey.Count > PacketTally.MostKept || (survey.Count > 16 && time - survey.Peek().Time > 1); early++)
            survey.Dequeue();
    }

    private void Watch(double now)
    {
        if (isSilent || now - lastUsed < LongSilence)
            return;
        isSilent = true;
        var why =
            now - lastArrival >= LongSilence
                ? port.WhyNothing
                : filter?.WhyNothing(name)
                    ?? (unused > 0 ? decoder.WhyNot(lastUnused) : "The chosen sender is not among those that it hears.");
        context.Warn($"No CSI has come from {name} for {LongSilence} s. {why}");
    }
}
