using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using Wavegraph.Formats;

namespace Wavegraph.Scenes;

public sealed record ReferencePoints
{
    [Description("The places along each side of a grid about the middle of the area."), Range(1, 100)]
    public int Side { get; init; } = 6;

    [Description("The share of the area's width and depth that the grid spans."), Range(0, 1)]
    public double Size { get; init; } = 0.6;

    [Description("The transmitter's height in metres. Without it, the site's target height."), Range(0, 100)]
    public double? Height { get; init; }

    [Description("The places as [x, y] or [x, y, z] in metres, in place of the grid.")]
    public double[][] Points { get; init; } = [];

    /// <summary>The same room and receivers, with the transmitter carried about in place of any fixed ones.</summary>
    public static World EmptyRoom(World world)
    {
        var (site, scene) = (world.Site, world.Scene);
        var file = new SiteFile
        {
            CarrierHz = site.CarrierHz,
            Subcarriers = new() { OffsetsHz = [.. site.OffsetsHz] },
            FrameRateHz = world.Rate,
            Area = AreaEntry.Of(site.Area),
            Walls = world.File.Walls,
            Doors = world.File.Doors,
            TargetHeight = site.TargetHeight,
            Receivers = [.. site.Receivers.Select(place => new[] { place.X, place.Y, place.Z })],
            Radios = [.. site.Radios.Select(radio => new RadioEntry { Receivers = [.. radio.Receivers] })],
        };
        var room = scene.Room with { Walls = AreaEntry.Of(world.Walls), Height = world.Ceiling };
        return new(
            scene with
            {
                Room = room,
                Walkers =
                [
                    new()
                    {
                        Waypoints =
                        [
                            [0, 0],
                            [1, 0],
                        ],
                    },
                ],
            },
            file,
            world.Path,
            world.Path
        );
    }

    public IReadOnlyList<Point3> Places(World world)
    {
        var (area, height) = (world.Site.Area, Height ?? world.Site.TargetHeight);
        if (Points.Length > 0)
            return [.. SiteBuilder.Points(Points, "calibration.points", height, world.Path)];
        double[] shares = [.. Enumerable.Range(0, Side).Select(i => Size * (i - (Side - 1) / 2.0) / Math.Max(Side - 1, 1))];
        return [.. shares.SelectMany(_ => shares, (x, y) => area.Centre + new Point3(x * area.Width, y * area.Depth, height))];
    }
}
