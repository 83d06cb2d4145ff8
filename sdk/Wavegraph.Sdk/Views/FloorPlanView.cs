namespace Wavegraph;

/// <summary>Things on the floor, in metres. The floor plans of a run's wires are drawn over each other.</summary>
public sealed record FloorPlanView : View
{
    /// <summary>Points. Over a run, those that share an id make a trail.</summary>
    public IReadOnlyList<Mark> Marks { get; init; } = [];

    /// <summary>Named groups of things that stand still, such as antennas.</summary>
    public IReadOnlyList<Outline> Landmarks { get; init; } = [];

    /// <summary>Named lines that stand still, such as a route or a boundary.</summary>
    public IReadOnlyList<Outline> Paths { get; init; } = [];

    /// <summary>A map that lies under everything else.</summary>
    public HeatMapView? Map { get; init; }
}

/// <summary>A point on the floor.</summary>
/// <param name="X">Metres.</param>
/// <param name="Y">Metres.</param>
/// <param name="Id">Which thing it is, where it keeps an identity over time.</param>
public sealed record Mark(double X, double Y, int? Id = null)
{
    /// <summary>The covariance of the place in square metres, where it is known.</summary>
    public (double Xx, double Xy, double Yy)? Spread { get; init; }
}

/// <summary>Points on the floor that belong together.</summary>
/// <param name="Name">Their label.</param>
/// <param name="Points">The points, in order. One with NaN breaks a path.</param>
public sealed record Outline(string Name, IReadOnlyList<Mark> Points)
{
    /// <summary>Whether a path only bounds something, and is drawn lightly.</summary>
    public bool IsBoundary { get; init; }
}
