using Wavegraph.Estimation;
using Wavegraph.Flow.Checks;

namespace Wavegraph.Flow.Joining;

/// <summary>Merges the detections, the tracks or the metrics of several wires.</summary>
/// <remarks>
/// Scans of different wires that fall within one interval become one scan. A point's 'sensor' is the number of its wire, from 0, and
/// a tracker makes one point of those that several sensors have of one person. Tracks get new ids and stand side by side: to make one
/// track of two, use tracking.fuse. Metrics are named after the number of their wire.
/// </remarks>
[Node("flow.merge", KeepsType = true)]
public sealed class Merge : Node
{
    // Rates that differ by less than this factor are one rate, measured twice.
    private const double SameRate = 1.1;

    private ScanGroups<IMessage> groups = null!;
    private HeldTracks held = null!;

    /// <summary>The wires, all of one type.</summary>
    public Inputs<IMessage> In { get; } = new();

    /// <summary>The merged scans, each at the time of its first part.</summary>
    public Output<IMessage> Out { get; } = new();

    /// <summary>How far apart the parts of one scan may be. With none, three quarters of the fastest wire's interval.</summary>
    [Parameter(Unit = "s", Min = 0, Max = 3600)]
    public double? Interval { get; init; }

    protected override void Validate(StreamHeader declared) =>
        PortTypes.Demand(
            declared,
            "Frames and spectra are joined by flow.stack, and a tracker takes any number of wires of evidence.",
            "detections",
            "tracks",
            "metrics"
        );

    protected override void Open()
    {
        Validate(In.Header);
        PortTypes.DemandAlike(In);
        (groups, held, Out.Header) = (
            new(In, Interval, (time, scans) => Out.Send(Merged(time, scans), time)),
            new(In),
            JoinedStreams.Header(In)
        );
        if (
            In.Min(input => input.Header.FindPart<MergedSensors>()?.SlowestRate ?? input.Header.Rate) is { } slowest
            && SameRate * slowest < Out.Header.Rate
        )
            Out.Header = Out.Header.WithPart(new MergedSensors(slowest));
        In.OnMessage((wire, scan) => groups.Add(wire, Time, scan));
    }

    protected override void Advance(double time) => Out.Advance(groups.Advance(time));

    protected override void Finish() => groups.Flush();

    private IMessage Merged(double time, IReadOnlyList<Timed<IMessage>> scans) =>
        scans.First(scan => !scan.IsIdle).Value switch
        {
            Tracks => new Tracks([
                .. held.At(time, [.. scans.Select(scan => new Timed<Tracks>(scan.Time, (Tracks)scan.Value))])
                    .SelectMany((tracks, wire) => tracks.Select(track => track with { Id = (track.Id - 1) * scans.Count + wire + 1 })),
            ]),
            Metrics first => new Metrics(
                first.Quantity,
                scans
                    .SelectMany(
                        (scan, wire) =>
                            (scan.Value as Metrics)?.Values.Select(it => KeyValuePair.Create($"{wire}: {it.Key}", it.Value)) ?? []
                    )
                    .ToDictionary()
            ),
            _ => new Detections([
                .. scans.SelectMany(
                    (scan, wire) =>
                        (scan.Value as Detections)
                            ?.Items.Where(point => double.IsFinite(point.X + point.Y + point.Weight))
                            .Select(point => Of(wire, point))
                        ?? []
                ),
            ]),
        };

    // The sensors of a wire that was merged before stay apart.
    private Detection Of(int wire, Detection point) => point with { Sensor = (point.Sensor ?? 0) * In.Count + wire };
}
