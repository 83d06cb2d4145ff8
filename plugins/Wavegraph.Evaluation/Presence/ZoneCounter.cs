using Wavegraph.Formats;

namespace Wavegraph.Evaluation.Presence;

/// <summary>Counts the people in all and in each of the site's zones, and writes who enters and leaves a zone to zones.csv.</summary>
/// <remarks>Someone leaves a zone only beyond a margin, and a change must last, so a count does not flicker at a border.</remarks>
[Node("evaluation.zones", Prompt = true)]
public sealed class ZoneCounter : Transform<Tracks, Metrics>, IDisposable
{
    private const string Everywhere = "everywhere";

    private Place[] places = [];
    private TableLog? table;

    /// <summary>How far outside a zone someone still counts as in it.</summary>
    [Parameter(Unit = "m", Min = 0, Max = 100)]
    public double Margin { get; init; } = 0.3;

    /// <summary>How long someone must have been in or out for it to count.</summary>
    [Parameter(Unit = "s", Min = 0, Max = 3600)]
    public double Dwell { get; init; } = 1;

    /// <summary>The file's name in the output folder. It is written if the site has zones.</summary>
    [Parameter]
    public string File { get; init; } = "zones.csv";

    public void Dispose() => table?.Dispose();

    protected override StreamHeader Open(StreamHeader input)
    {
        var zones = input.FindPart<Site>()?.Zones ?? [];
        places = [new(Everywhere, null), .. zones.Select(zone => new Place(zone.Name.ReplaceLineEndings(" "), zone.Outline))];
        table = zones.Count > 0 ? new(Context, File, "t,zone,id,event,count") : null;
        return input with { Axes = [] };
    }

    protected override void Process(Tracks message, Output<Metrics> output)
    {
        var counts = new Dictionary<string, double>();
        foreach (var place in places)
        {
            Update(place, message);
            counts[place.Name] = place.Inside.Count;
        }

        table?.Commit();
        output.Send(new("people", counts));
    }

    private bool Holds(Place place, Track track) =>
        place.Outline is not { } outline
        || outline.Contains(track.X, track.Y)
        || (place.Inside.Contains(track.Id) && outline.DistanceToEdge(track.X, track.Y) <= Margin);

    private void Update(Place place, Tracks tracks)
    {
        var changed = tracks.Items.Where(track => Holds(place, track)).Select(track => track.Id).ToHashSet();
        changed.SymmetricExceptWith(place.Inside);
        foreach (var id in place.Since.Keys.Where(id => !changed.Contains(id)))
            place.Since.Remove(id);
        foreach (var id in changed.Order())
        {
            place.Since.TryAdd(id, Time);
            if (Time - place.Since[id] < Dwell)
                continue;
            place.Since.Remove(id);
            var enters = !place.Inside.Remove(id) && place.Inside.Add(id);
            if (place.Outline is not null)
                table!.Cell(Time).Cell(place.Name).Cell(id).Cell(enters ? "enter" : "exit").Cell(place.Inside.Count).EndRow();
        }
    }

    private sealed record Place(string Name, Polygon? Outline)
    {
        public HashSet<int> Inside { get; } = [];

        /// <summary>Since when each id has been on the other side.</summary>
        public Dictionary<int, double> Since { get; } = [];
    }
}
