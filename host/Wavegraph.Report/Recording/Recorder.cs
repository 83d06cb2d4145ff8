using System.Diagnostics;
using Wavegraph.Runtime.Planning;

namespace Wavegraph.Report.Recording;

internal sealed record Snapshot<T>(double Time, T View);

/// <summary>One panel of a wire as it has been recorded so far.</summary>
/// <param name="Name">The wire's name.</param>
/// <param name="IsReference">Whether it is what others are judged against, and is drawn beneath them.</param>
/// <param name="Stride">One message in this many was kept.</param>
/// <param name="Backdrop">Views of the header's parts, which hold for the whole run.</param>
/// <param name="All">The snapshots.</param>
internal sealed record Recorded(string Name, bool IsReference, long Stride, IReadOnlyList<View> Backdrop, IReadOnlyList<Snapshot<View>> All)
{
    /// <summary>Whether the wire has other panels too, from which its figures' titles must differ.</summary>
    public bool HasSiblings { get; init; }

    public IReadOnlyList<Snapshot<T>> Snapshots<T>()
        where T : View =>
        [.. All.Where(snapshot => snapshot.View is T).Select(snapshot => new Snapshot<T>(snapshot.Time, (T)snapshot.View))];
}

/// <summary>
/// Keeps snapshots of one wire within a budget of bytes, evenly over a stream of unknown length: when the budget is spent it
/// drops every second one and from then on takes half as many. It may be read while it records.
/// </summary>
internal sealed class Recorder(string name, int budget)
{
    private const int MostPanels = 4,
        FewestSnapshots = 4;

    private readonly Lock gate = new();
    private List<Kept> kept = [];
    private List<View> backdrop = [];
    private StreamHeader header = StreamHeader.Empty;
    private long seen,
        bytes,
        stride = 1,
        opened,
        spent;

    public bool IsReference { get; init; }

    /// <summary>It also thins when taking snapshots has cost more than this share of the time since it opened.</summary>
    public double TimeShare { get; init; } = 1;

    /// <summary>Whether its wire has a stream, and nothing came on that.</summary>
    public bool WasSilent => opened != 0 && seen == 0;

    /// <summary>Adds a recorder of a wire to a plan.</summary>
    public static Recorder Tap(Plan plan, Wire wire, string name, int budget, double timeShare = 1)
    {
        var recorder = new Recorder(name, budget) { IsReference = wire.Port.Name == "truth", TimeShare = timeShare };
        plan.Tap(wire, $"show.{wire}", Probe.Kind with { Create = () => new Probe { Recorder = recorder } });
        return recorder;
    }

    public List<Recorded> Read()
    {
        lock (gate)
        {
            return
            [
                .. Enumerable
                    .Range(0, kept.Count > 0 ? kept[0].Panels.Length : 1)
                    .Select(panel => new Recorded(
                        name,
                        IsReference,
                        stride,
                        backdrop,
                        [
                            .. kept.Where(entry => panel < entry.Panels.Length)
                                .Select(entry => new Snapshot<View>(entry.Time, entry.Panels[panel])),
                        ]
                    )
                    {
                        HasSiblings = kept is [{ Panels.Length: > 1 }, ..],
                    }),
            ];
        }
    }

    /// <summary>Starts afresh on a stream.</summary>
    public void Open(StreamHeader stream)
    {
        lock (gate)
        {
            (header, kept, seen, bytes, stride, opened, spent) = (stream, [], 0, 0, 1, Stopwatch.GetTimestamp(), 0);
            backdrop =
            [
                .. stream
                    .Parts.Values.OfType<IViewable>()
                    .SelectMany(part => Panels(part.Show(stream)))
                    .Select(view => Thumbnail.Of(view, budget / 4).View),
            ];
        }
    }

    public void Offer(double time, IMessage message)
    {
        if ((seen++ & (stride - 1)) != 0)
            return;
        var began = Stopwatch.GetTimestamp();
        Keep(
            time,
            (message as IViewable)?.Show(header)
                ?? new TableView(
                    [header.PortType ?? "message"],
                    [
                        [message.ToString() ?? ""],
                    ]
                )
        );
        spent += Stopwatch.GetTimestamp() - began;
    }

    public void Keep(double time, View view)
    {
        var panels = Panels(view);
        var (small, size, most) = (new View[panels.Count], 0, int.MaxValue);
        for (var i = 0; i < small.Length; i++)
        {
            (small[i], var panelSize) = Thumbnail.Of(panels[i], budget / 4 / small.Length);
            (size, most) = (size + panelSize, Math.Min(most, Thumbnail.MostSnapshots(small[i])));
        }

        lock (gate)
        {
            kept.Add(new(time, small, Math.Max(size, 1)));
            bytes += kept[^1].Bytes;
            var isCostly = kept.Count > 2 * FewestSnapshots && spent > TimeShare * (Stopwatch.GetTimestamp() - opened);
            if (bytes <= budget && kept.Count <= most && !isCostly)
                return;
            kept = [.. kept.Where((_, index) => index % 2 == 0)];

            // Were the cost not halved too, each next snapshot would thin again, until hardly any were left.
            (bytes, stride, spent) = (kept.Sum(entry => (long)entry.Bytes), 2 * stride, spent / 2);
        }
    }

    private static IReadOnlyList<View> Panels(View view) =>
        view is PanelsView several ? [.. several.Panels.SelectMany(Panels).Take(MostPanels)] : [view];

    private sealed record Kept(double Time, View[] Panels, int Bytes);
}
