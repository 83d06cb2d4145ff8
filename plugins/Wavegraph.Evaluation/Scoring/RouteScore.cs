using MathNet.Numerics.Statistics;

namespace Wavegraph.Evaluation.Scoring;

/// <summary>
/// One walker's track against a route whose timing is unknown, so that only the shape can be judged. Of tracks that exist at once,
/// the longest is the walker's. The others can only make the figures worse.
/// </summary>
internal sealed class RouteScore
{
    private const double Spacing = 0.02,
        LeastTurns = 0.45;

    // A path of more than 10 km is sampled more coarsely.
    private const int MostPoints = 500_000;

    public RouteScore(Trajectories tracks, Route route)
    {
        var walked = Densify(route.Points.Select(point => (new Place(point.X, point.Y), Piece: 0)));
        var walker = RowsOfWalker(tracks);
        var centre = new Place(walked.Average(point => point.X), walked.Average(point => point.Y));
        WentRound = Turns(walker.Skip(walker.Count / 3).Select(row => tracks[row].At), centre) / Turns(walked, centre) >= LeastTurns;

        var nearTrack = new NearestPoint(Densify(walker.Select(row => (tracks[row].At, tracks[row].Id))));
        FromRoute = ArrayStatistics.MedianInplace(Array.ConvertAll(walked, nearTrack.Distance));
        var nearRoute = new NearestPoint(walked);
        Distances = [.. tracks.Rows.Select(row => (float)nearRoute.Distance(row.At))];
        ToRoute = Math.Max(
            ArrayStatistics.MedianInplace([.. Distances]),
            ArrayStatistics.MedianInplace([.. walker.Select(row => Distances[row])])
        );
    }

    /// <summary>From each row of the tracks to the route.</summary>
    public float[] Distances { get; }

    public double ToRoute { get; }

    /// <summary>The median distance the other way, which a track that stands still cannot win.</summary>
    public double FromRoute { get; }

    /// <summary>Whether the last two thirds of the track make at least 0.45 of the route's turn about its centre, the right way.</summary>
    public bool WentRound { get; }

    private static List<int> RowsOfWalker(Trajectories tracks)
    {
        var lives = new Dictionary<int, (int Rows, double End)>();
        foreach (var row in tracks.Rows)
            lives[row.Id] = (lives.GetValueOrDefault(row.Id).Rows + 1, row.Time);
        var (alive, begun, walker) = (new PriorityQueue<int, (int, int)>(), new HashSet<int>(), new List<int>());
        for (var (index, ahead) = (0, 0); index < tracks.Count; index++)
        {
            for (; ahead < tracks.Count && tracks[ahead].Time <= tracks[index].Time; ahead++)
            {
                if (begun.Add(tracks[ahead].Id))
                    alive.Enqueue(tracks[ahead].Id, (-lives[tracks[ahead].Id].Rows, ahead));
            }

            while (lives[alive.Peek()].End < tracks[index].Time)
                alive.Dequeue();
            if (alive.Peek() == tracks[index].Id)
                walker.Add(index);
        }

        return walker;
    }

    /// <summary>Points at even steps along a path, with its ends. Nothing joins one piece to the next.</summary>
    private static Place[] Densify(IEnumerable<(Place At, int Piece)> corners)
    {
        var legs = corners.Zip(corners.Skip(1), (from, to) => (From: from.At, To: to.At, IsJoined: from.Piece == to.Piece));
        var length = legs.Sum(leg => leg.IsJoined ? leg.From.DistanceTo(leg.To) : 0);
        var (step, ahead) = (Math.Max(Spacing, length / MostPoints), 0.0);
        var points = new List<Place>((int)(length / step) + 2);
        foreach (var (from, to, isJoined) in legs)
        {
            var distance = isJoined ? from.DistanceTo(to) : 0;
            for (; ahead < distance; ahead += step)
                points.Add(from.Towards(to, ahead / distance));
            ahead = isJoined ? ahead - distance : 0;
            if (!isJoined)
                points.Add(from);
        }

        return [.. points, corners.Last().At];
    }

    private static double Turns(IEnumerable<Place> path, Place centre)
    {
        var angles = path.Select(point => Math.Atan2(point.Y - centre.Y, point.X - centre.X));
        return angles.Zip(angles.Skip(1), (before, after) => Math.IEEERemainder(after - before, Math.Tau)).Sum() / Math.Tau;
    }
}
