namespace Wavegraph.Scenes;

/// <summary>Draws a walk from place to place, with stops.</summary>
internal static class Wandering
{
    private const int Places = 60,
        MostTries = 200,
        MostStops = 200;

    // The cosine of the sharpest turn. In a sharper one the rounded path would nearly halt.
    private const double SharpestTurn = -0.6;

    // The least and the most seconds of a walk and of a stop.
    private static readonly (double Least, double Most) Walking = (6, 20),
        Standing = (2, 8);

    /// <summary>The walker with waypoints and pauses in place of the shape.</summary>
    public static Walker Drawn(Walker walker, Area area, double seconds, Random random)
    {
        Point3 Anywhere() =>
            area.Centre + walker.Size * new Point3(area.Width * (random.NextDouble() - 0.5), area.Depth * (random.NextDouble() - 0.5), 0);
        var (places, shortest) = (new List<Point3>(), walker.Size * Math.Min(area.Width, area.Depth) / 3);
        bool Suits(Point3 next) =>
            Enumerable
                .Range(0, 11)
                .Select(i => next + i / 10.0 * (places.LastOrDefault(next) - next))
                .All(place => area.Contains(place.X, place.Y))
            && (places is not [.., var last] || next.DistanceTo(last) > shortest)
            && (
                places is not [.., var before, var at]
                || (at - before).Dot(next - at) > SharpestTurn * at.DistanceTo(before) * next.DistanceTo(at)
            );
        while (places.Count < Places)
            places.Add(Enumerable.Range(0, MostTries).Select(_ => Anywhere()).FirstOrDefault(Suits, places.ElementAtOrDefault(^2)));

        var stops = new List<double[]>();
        double Draw((double Least, double Most) span) => double.Lerp(span.Least, span.Most, random.NextDouble());
        for (var time = walker.Start + Draw(Walking); time < seconds && stops.Count < MostStops; time += stops[^1][1] + Draw(Walking))
            stops.Add([time, Draw(Standing)]);
        return walker with
        {
            Shape = null,
            Loop = true,
            Waypoints = [.. places.Select(place => new[] { place.X, place.Y })],
            Pauses = walker.Pauses.Length > 0 ? walker.Pauses : [.. stops],
        };
    }
}
