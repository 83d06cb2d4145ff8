namespace Wavegraph.Sensing;

/// <summary>A path that was walked, where no times are known. It is a part of the truth stream's header.</summary>
/// <param name="Points">The path, in order.</param>
[HeaderPart("route")]
public sealed record Route(IReadOnlyList<Point3> Points) : IViewable
{
    /// <inheritdoc/>
    public View Show(StreamHeader header) => new FloorPlanView { Paths = [new("route", [.. Points.Select(p => new Mark(p.X, p.Y))])] };
}
