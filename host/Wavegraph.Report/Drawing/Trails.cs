using OxyPlot;
using Wavegraph.Report.Recording;

namespace Wavegraph.Report.Drawing;

/// <summary>Draws the marks that keep an identity as lines on the floor plan, one wire after another.</summary>
internal sealed class Trails(Plot plot, People people)
{
    public static readonly OxyColor Reference = OxyColor.FromAColor(110, Plot.Muted);

    private const int MostTrails = 400,
        MostNamed = 6,
        Nobody = -1;

    private int coloursUsed = people.Ids.Count;

    /// <summary>The truth, pale and broad. Of several people, each has a tint of their own colour.</summary>
    public MovingMarks DrawTruth(string name, IReadOnlyList<Snapshot<FloorPlanView>> snapshots)
    {
        var isTinted =
            people.Ids.Count > 1 && snapshots.All(snapshot => snapshot.View.Marks.All(mark => mark.Id is not { } id || people.Has(id)));
        int ColourOf(int snapshot, int id) => isTinted ? people.ColourOf(id) : Nobody;
        var trails = Longest(snapshots, ColourOf);
        plot.Line(trails.Count > 0 ? name : null, [], Reference, 4);
        foreach (var trail in trails)
            plot.Line(null, trail.Points, isTinted ? OxyColor.FromAColor(70, Plot.Colour(trail.Colour)) : Reference, 4);
        return Moving(name, isReference: true, snapshots, ColourOf);
    }

    /// <summary>Tracks in the colours of the people whom they follow.</summary>
    public MovingMarks DrawFollowing(string name, IReadOnlyList<Snapshot<FloorPlanView>> snapshots)
    {
        var targets = people.Follow(snapshots);
        return Draw(
            name,
            snapshots,
            (snapshot, id) => targets[snapshot].TryGetValue(id, out var target) ? people.ColourOf(target) : Nobody,
            trail =>
                trail.Colour == Nobody ? $"{name} near nobody"
                : people.Ids.Count == 1 ? name
                : People.NameOf(people.Ids[trail.Colour])
        );
    }

    /// <summary>Tracks in a colour for each id.</summary>
    public MovingMarks DrawById(string name, IReadOnlyList<Snapshot<FloorPlanView>> snapshots)
    {
        var ids = snapshots.SelectMany(snapshot => snapshot.View.Marks).Select(mark => mark.Id).OfType<int>().Distinct().Order().ToList();
        var first = coloursUsed;
        coloursUsed += ids.Count;
        return Draw(
            name,
            snapshots,
            (_, id) => (first + ids.BinarySearch(id)) % Plot.Colours.Count,
            trail => ids.Count is > 1 and <= MostNamed ? $"{name} {trail.Id}" : name
        );
    }

    private static OxyColor Colour(int index) => index == Nobody ? Plot.Ink : Plot.Colour(index);

    /// <summary>The longest trails by identity and colour, each broken where its target was not seen.</summary>
    private static List<Trail> Longest(IReadOnlyList<Snapshot<FloorPlanView>> snapshots, Func<int, int, int> colourOf)
    {
        var longestStep = Math.Max(3 * Timelines.Interval(snapshots), 0.5);
        var (latest, trails) = (new Dictionary<int, Trail>(), new List<Trail>());
        for (var index = 0; index < snapshots.Count; index++)
        {
            var (time, view) = snapshots[index];
            foreach (var mark in view.Marks)
            {
                if (mark.Id is not { } id || !FloorPlan.CanShow(mark))
                    continue;
                var trail = latest.GetValueOrDefault(id);
                if (time - trail?.LastSeen > longestStep)
                    trail!.Points.Add(DataPoint.Undefined);
                if (colourOf(index, id) is var colour && colour != trail?.Colour)
                    trails.Add(latest[id] = trail = new(id, colour, trail is null ? [] : [trail.Points[^1]]));
                trail.Points.Add(new(mark.X, mark.Y));
                trail.LastSeen = time;
            }
        }

        return [.. trails.OrderByDescending(trail => trail.Points.Count).Take(MostTrails).OrderBy(trail => (uint)trail.Colour)];
    }

    private MovingMarks Draw(
        string name,
        IReadOnlyList<Snapshot<FloorPlanView>> snapshots,
        Func<int, int, int> colourOf,
        Func<Trail, string> label
    )
    {
        var labels = new HashSet<string>();
        foreach (var trail in Longest(snapshots, colourOf))
            plot.Line(
                labels.Add(label(trail)) ? label(trail) : null,
                trail.Points,
                Colour(trail.Colour),
                trail.Points.Count > 1500 ? 0.8 : 1.8
            );
        return Moving(name, isReference: false, snapshots, colourOf);
    }

    private MovingMarks Moving(
        string name,
        bool isReference,
        IReadOnlyList<Snapshot<FloorPlanView>> snapshots,
        Func<int, int, int> colourOf
    )
    {
        var index = 0;
        IReadOnlyList<int> Pixels(FloorPlanView view)
        {
            var pixels = new List<int>(3 * view.Marks.Count);
            foreach (var mark in view.Marks)
            {
                if (FloorPlan.CanShow(mark) && plot.Pixel(mark.X, mark.Y) is var (x, y))
                    pixels.AddRange((int)Math.Round(x), (int)Math.Round(y), mark.Id is { } id ? Slot(colourOf(index, id)) : -1);
            }

            index++;
            return pixels;
        }

        static int Slot(int colour) => colour == Nobody ? 0 : 1 + colour % Plot.Colours.Count;
        return new(name, isReference, [.. Plot.Colours.Prepend(Plot.Ink).Select(Plot.Hex)], Timelines.Of(snapshots, Pixels));
    }

    private sealed record Trail(int Id, int Colour, List<DataPoint> Points)
    {
        public double LastSeen { get; set; }
    }
}
