using MathNet.Numerics.Statistics;

namespace Wavegraph.Evaluation.Scoring;

/// <summary>One walker's track against a route whose timing is unknown, so that only the shape can be judged.</summary>
internal sealed class RouteScore
{
    private const double Spacing = 0.02,
        LeastTurns = 0.45;

    // A path of more than 40 km is sampled more coarsely.
    private const int MostPoints = 2_000_000;

    public RouteScore(IReadOnlyList<Sample> track, Route route)
    {
        var walked = Densify([.. route.Points.Select(point => new Sample(0, point.X, point.Y))]);
        var (nearRoute, nearTrack) = (new NearestPoint(walked), new NearestPoint(Densify(track)));
        Distances = [.. track.Select(nearRoute.Distance)];
        (ToRoute, FromRoute) = (Distances.Median(), walked.Select(nearTrack.Distance).Median());
        var centre = new Sample(0, walked.Average(point => point.X), walked.Average(point => point.Y));
        WentRound = Turns(track.Skip(track.Count / 3), centre) / Turns(walked, centre) >= LeastTurns;
    }

    /// <summary>From each row of the track to the route.</summary>
    public IReadOnlyList<double> Distances { get; }

    public double ToRoute { get; }

    /// <summary>The median distance the other way, which a track that stands still cannot win.</summary>
    public double FromRoute { get; }

    /// <summary>Whether the last two thirds of the track make at least 0.45 of the route's turn about its centre, the right way.</summary>
    public bool WentRound { get; }

    private static Sample[] Densify(IReadOnlyList<Sample> corners)
    {
        var along = new double[corners.Count];
        for (var i = 1; i < along.Length; i++)
            along[i] = along[i - 1] + corners[i].DistanceTo(corners[i - 1]);
        var step = Math.Max(Spacing, along[^1] / MostPoints);
        var points = new Sample[(int)Math.Ceiling((along[^1] + step) / step)];
        for (int i = 0, corner = 0; i < points.Length; i++)
        {
            while (corner < along.Length - 1 && along[corner + 1] <= i * step)
                corner++;
            points[i] =
                corner == along.Length - 1
                    ? corners[corner]
                    : corners[corner].Towards(corners[corner + 1], (i * step - along[corner]) / (along[corner + 1] - along[corner]));
        }

        return points;
    }

    private static double Turns(IEnumerable<Sample> path, Sample centre)
    {
        var angles = path.Select(point => Math.Atan2(point.Y - centre.Y, point.X - centre.X)).ToList();
        return angles.Zip(angles.Skip(1), (before, after) => Math.IEEERemainder(after - before, Math.Tau)).Sum() / Math.Tau;
    }
}
