namespace Wavegraph.Report.Recording;

internal sealed record Snapshot<T>(double Time, T View);

/// <summary>
/// Keeps snapshots of one wire within a budget of bytes, evenly over a stream of unknown length: when the budget is spent it
/// drops every second one and from then on takes half as many.
/// </summary>
internal sealed class Recorder(string name, int budget)
{
    private readonly List<(Snapshot<View> Snapshot, int Bytes)> kept = [];
    private StreamHeader header = StreamHeader.Empty;
    private long seen, bytes;

    public string Name => name;

    public bool IsReference { get; init; }

    /// <summary>One message in this many is kept.</summary>
    public long Stride { get; private set; } = 1;

    /// <summary>Views of the header's parts, which hold for the whole run.</summary>
    public List<View> Backdrop { get; } = [];

    public IReadOnlyList<Snapshot<T>> Snapshots<T>()
        where T : View => [.. kept.Where(entry => entry.Snapshot.View is T).Select(entry => new Snapshot<T>(entry.Snapshot.Time, (T)entry.Snapshot.View))];

    public void Open(StreamHeader stream)
    {
        header = stream;
        Backdrop.AddRange(stream.Parts.Values.OfType<IViewable>().Select(part => Thumbnail.Of(part.Show(stream), budget / 4).View));
    }

    public void Offer(double time, IMessage message)
    {
        if (seen++ % Stride == 0)
            Keep(time, (message as IViewable)?.Show(header) ?? new TableView([header.PortType ?? "message"], [[message.ToString() ?? ""]]));
    }

    public void Keep(double time, View view)
    {
        var (small, size) = Thumbnail.Of(view, budget / 4);
        kept.Add((new(time, small), size));
        bytes += size;
        if (bytes <= budget && kept.Count <= Thumbnail.MostSnapshots(small))
            return;
        var halved = kept.Where((_, index) => index % 2 == 0).ToList();
        kept.Clear();
        kept.AddRange(halved);
        (bytes, Stride) = (kept.Sum(entry => (long)entry.Bytes), 2 * Stride);
    }
}
