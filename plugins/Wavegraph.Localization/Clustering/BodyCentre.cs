namespace Wavegraph.Localization.Clustering;

/// <summary>Moves each point from the surface of a body to its axis.</summary>
/// <remarks>
/// An upright cylinder reflects from the side that faces halfway between a link's two ends. A point moves away from that side,
/// by the mean over the site's links. So where links surround it, it moves less.
/// </remarks>
[Node("localization.body-centre", Prompt = true)]
public sealed class BodyCentre : Transform<Detections, Detections>
{
    private (Point3 Transmitter, Point3 Receiver)[] links = [];

    /// <summary>How far the echoes lie from the axis, on average. Arms, legs and shoulders make it less than the trunk's radius.</summary>
    [Parameter(Unit = "m", Min = 0, Max = 100)]
    public double BodyRadius { get; init; } = 0.12;

    protected override StreamHeader Open(StreamHeader input)
    {
        var site = input.GetSite();
        if (site.Links.Any(link => link.Transmitter is null))
            throw new InputException("A body's echo needs a fixed transmitter, and the site has none. List it under \"transmitters\".");
        links = [.. site.Links.Select(link => (site.Transmitters[link.Transmitter!.Value], site.Receivers[link.Receiver]))];
        return input;
    }

    protected override void Process(Detections message, Output<Detections> output) =>
        output.Send(new([.. message.Items.Where(point => double.IsFinite(point.X + point.Y + point.Weight)).Select(Move)]));

    private static Point3 Level(Point3 step) =>
        (step with { Z = 0 }) is var level && level.Length() > 1e-9 ? 1 / level.Length() * level : default;

    private Detection Move(Detection point)
    {
        var (at, away) = (new Point3(point.X, point.Y, 0), default(Point3));
        foreach (var (transmitter, receiver) in links)
            away += BodyRadius / links.Length * Level(Level(at - transmitter) + Level(at - receiver));
        return point with { X = point.X + away.X, Y = point.Y + away.Y };
    }
}
