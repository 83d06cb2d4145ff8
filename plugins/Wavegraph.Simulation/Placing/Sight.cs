namespace Wavegraph.Simulation.Placing;

/// <summary>The line from an antenna to a place: its length, and that length's gradient and curvature over the floor.</summary>
internal readonly record struct Sight(double Length, Point3 Gradient, Symmetric Curvature)
{
    // Nearer than this a body is no point.
    private const double Nearest = 1;

    public static Sight Of(Point3 antenna, Point3 place)
    {
        var length = Math.Max(antenna.DistanceTo(place), Nearest);
        var gradient = (1 / length * (place - antenna)) with { Z = 0 };
        return new(length, gradient, 1 / length * (Symmetric.Round(1) - Symmetric.Outer(gradient)));
    }
}
