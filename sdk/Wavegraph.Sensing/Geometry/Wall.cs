namespace Wavegraph.Sensing;

/// <summary>A wall from the floor to the ceiling, which may turn corners.</summary>
/// <param name="Points">Its ends and corners on the floor, in order.</param>
/// <param name="LossDb">What a ray loses in passing through it.</param>
public sealed record Wall(IReadOnlyList<Point3> Points, double LossDb);

/// <summary>An opening in the area's edge, where people come and go, or in a wall.</summary>
/// <param name="Name">What its user calls it, or empty.</param>
/// <param name="From">One of its sides, on the floor.</param>
/// <param name="To">The other.</param>
public sealed record Door(string Name, Point3 From, Point3 To);

/// <summary>A named part of the floor. Zones may overlap.</summary>
/// <param name="Name">Its name, which no other zone of the site has.</param>
/// <param name="Outline">Its edge.</param>
public sealed record Zone(string Name, Polygon Outline);
