using MathNet.Numerics.Statistics;

namespace Wavegraph.Evaluation.Scoring;

internal readonly record struct Place(double X, double Y)
{
    /// <summary>Truth may have a target whose place it does not know.</summary>
    public bool IsKnown => !double.IsNaN(X + Y);

    public double DistanceTo(Place other) => Math.Sqrt((X - other.X) * (X - other.X) + (Y - other.Y) * (Y - other.Y));

    public Place Towards(Place other, double share) => new(X + share * (other.X - X), Y + share * (other.Y - Y));
}

/// <summary>Where an id is at one time.</summary>
/// <param name="Time">Seconds.</param>
/// <param name="Id">The track or the target.</param>
/// <param name="At">Its place.</param>
/// <param name="Next">The index of the same id's next row, or <see cref="Trajectories.None"/>.</param>
internal record struct Row(double Time, Place At, int Id, int Next);

internal sealed record Figure(string Name, double Value, string Unit, Meaning Meaning, bool IsFlag = false);

/// <summary>Every position of every id, in order of time, at 32 bytes each.</summary>
internal sealed class Trajectories
{
    public const int None = -1;

    // A gap is bridged up to so many of the data's usual intervals, within these seconds. In a longer one the id was not there.
    private const double BridgedIntervals = 2.5,
        LeastBridged = 0.45,
        MostBridged = 60;

    // Beyond this many metres a position is a numerical accident, and its square would overflow later sums.
    private const double Farthest = 1e12;

    // Beyond this many seconds a double cannot tell one instant from the next.
    private const double Latest = 1e13;

    // Blocks, because a list that doubles would hold up to three times as much.
    private const int BlockRows = 2048;

    private readonly List<Row[]> blocks = [];
    private readonly Dictionary<int, int> lastRows = [];

    public int Count { get; private set; }

    /// <summary>The time of the first message, which may have held nobody, or NaN.</summary>
    public double Start { get; private set; } = double.NaN;

    public double End { get; private set; } = double.NaN;

    public IEnumerable<Row> Rows => Enumerable.Range(0, Count).Select(index => this[index]);

    public ref Row this[int index] => ref blocks[index / BlockRows][index % BlockRows];

    /// <summary>The longest gap in which an id still counts as there.</summary>
    public double LongestBridged()
    {
        var gaps = new float[Count - lastRows.Count];
        foreach (var (index, row) in Rows.Where(row => row.Next != None).Index())
            gaps[index] = (float)(this[row.Next].Time - row.Time);
        return gaps.Length == 0
            ? LeastBridged
            : Math.Clamp(BridgedIntervals * ArrayStatistics.MedianInplace(gaps), LeastBridged, MostBridged);
    }

    public void Add(double time, Tracks tracks, bool keepsUnknown)
    {
        if (Math.Abs(time) > Latest)
            throw new InputException($"The time {time:G3} s is too large to score every {Sampler.Step} s. Give times in seconds.");
        (Start, End) = (double.IsNaN(Start) ? time : Start, time);
        foreach (var track in tracks.Items)
        {
            var at = new Place(track.X, track.Y);
            if (!(Math.Abs(at.X) < Farthest && Math.Abs(at.Y) < Farthest) && (at.IsKnown || !keepsUnknown))
                continue;
            if (Count % BlockRows == 0)
                blocks.Add(new Row[BlockRows]);
            if (lastRows.TryGetValue(track.Id, out var previous))
                this[previous].Next = Count;
            lastRows[track.Id] = Count;
            this[Count++] = new(time, at, track.Id, None);
        }
    }
}
