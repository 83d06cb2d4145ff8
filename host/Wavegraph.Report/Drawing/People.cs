using Wavegraph.Report.Recording;

namespace Wavegraph.Report.Drawing;

/// <summary>The true targets of a run. Each has one colour in every figure, which the tracks that follow it share.</summary>
internal sealed class People
{
    // A track takes up with a target that is within this many metres, and stays with it for as long.
    private const double Near = 1;

    private readonly IReadOnlyList<Snapshot<FloorPlanView>> truth;
    private readonly Dictionary<int, int> colours;

    public People(IReadOnlyList<Recorded> wires)
    {
        truth = wires.FirstOrDefault(wire => wire.IsReference)?.Snapshots<FloorPlanView>() ?? [];
        Ids = [.. truth.SelectMany(snapshot => snapshot.View.Marks).Select(mark => mark.Id).OfType<int>().Distinct().Order()];
        colours = Ids.Index().ToDictionary(id => id.Item, id => id.Index);
    }

    /// <summary>In the order of their colours.</summary>
    public IReadOnlyList<int> Ids { get; }

    /// <summary>What a scorer calls a target's line.</summary>
    public static string NameOf(int id) => $"target {id}";

    public bool Has(int id) => colours.ContainsKey(id);

    public int ColourOf(int id) => colours[id];

    public int? ColourOf(string line) => Ids.Where(id => NameOf(id) == line).Select(id => (int?)colours[id]).FirstOrDefault();

    /// <summary>For each snapshot, the target of each track that ever has one. A track that strays stays its last target's.</summary>
    public List<Dictionary<int, int>> Follow(IReadOnlyList<Snapshot<FloorPlanView>> tracks)
    {
        var (held, first, all) = (new Dictionary<int, int>(), new Dictionary<int, int>(), new List<Dictionary<int, int>>());
        var (at, reach) = (0, Math.Max(0.5, 2 * Timelines.Interval(truth)));
        foreach (var (time, view) in tracks)
        {
            while (at + 1 < truth.Count && Math.Abs(truth[at + 1].Time - time) <= Math.Abs(truth[at].Time - time))
                at++;
            if (Math.Abs(truth[at].Time - time) <= reach)
                Pair(view.Marks, truth[at].View.Marks, held);
            all.Add([]);
            foreach (var mark in view.Marks)
            {
                if (mark.Id is { } id && held.TryGetValue(id, out var target) && all[^1].TryAdd(id, target))
                    first.TryAdd(id, target);
            }
        }

        foreach (var (targets, snapshot) in all.Zip(tracks))
        {
            foreach (var mark in snapshot.View.Marks)
            {
                if (mark.Id is { } id && first.TryGetValue(id, out var target))
                    targets.TryAdd(id, target);
            }
        }

        return all;
    }

    private static void Pair(IReadOnlyList<Mark> tracks, IReadOnlyList<Mark> targets, Dictionary<int, int> held)
    {
        var candidates = new List<Candidate>();
        foreach (var track in tracks)
        {
            foreach (var target in targets)
            {
                if (
                    (track.Id, target.Id) is ({ } id, { } person)
                    && double.Hypot(track.X - target.X, track.Y - target.Y) is < Near and var metres
                )
                    candidates.Add(new(id, person, held.TryGetValue(id, out var before) && before == person ? metres : Near + metres));
            }
        }

        candidates.Sort((one, other) => one.Cost.CompareTo(other.Cost));
        HashSet<int> paired = [],
            taken = [];
        foreach (var (track, target, _) in candidates)
        {
            if (!paired.Contains(track) && taken.Add(target) && paired.Add(track))
                held[track] = target;
        }
    }

    private sealed record Candidate(int Track, int Target, double Cost);
}
