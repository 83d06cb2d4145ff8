using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace Wavegraph.Formats;

public sealed record AreaEntry
{
    [Description("[least, greatest] in metres."), Length(2, 2)]
    public double[]? X { get; init; }

    [Description("[least, greatest] in metres."), Length(2, 2)]
    public double[]? Y { get; init; }

    [Description("The corners as [x, y] in metres, in order, in place of x and y."), Length(3, 1000)]
    public double[][]? Polygon { get; init; }

    /// <summary>An area as it is written.</summary>
    public static AreaEntry Of(Area area) =>
        area.Outline is { } outline
            ? new() { Polygon = FloorBuilder.Pairs(outline.Corners) }
            : new() { X = [area.MinX, area.MaxX], Y = [area.MinY, area.MaxY] };

    /// <summary>The area, or an error that names it by its key and its file.</summary>
    public Area ToArea(string key, string path) =>
        (X, Y, Polygon) switch
        {
            ({ } x, { } y, null) => new(x.Min(), x.Max(), y.Min(), y.Max()),
            (null, null, { } corners) => Area.Of(FloorBuilder.Polygon(corners, $"{key}.polygon", path)),
            (_, _, null) => throw new InputException(
                $"{path}: \"{key}.{(X is null ? 'x' : 'y')}\" is missing. Give \"x\" and \"y\", or a \"polygon\"."
            ),
            _ => throw new InputException($"{path}: \"{key}\" has both a \"polygon\" and \"x\" or \"y\". Keep one form."),
        };
}

public sealed record WallEntry
{
    [Description("Its ends and corners as [x, y] in metres, in order."), Length(2, 1000)]
    public required double[][] Points { get; init; }

    [Description("What a ray loses in passing through it, in decibels."), Range(0, 100)]
    public double LossDb { get; init; } = 5;
}

public sealed record DoorEntry
{
    [Description("Any text.")]
    public string? Name { get; init; }

    [Description("One of its sides, as [x, y] in metres."), Length(2, 2)]
    public required double[] From { get; init; }

    [Description("The other side."), Length(2, 2)]
    public required double[] To { get; init; }
}

public sealed record ZoneEntry
{
    [Description("A name that no other zone has.")]
    public required string Name { get; init; }

    [Description("The corners as [x, y] in metres, in order."), Length(3, 1000)]
    public required double[][] Polygon { get; init; }
}

public sealed record PictureEntry
{
    [Description("The picture's file, relative to the site.")]
    public required string File { get; init; }

    [Description("Where its left edge lies, in metres.")]
    public double X { get; init; }

    [Description("Where its lower edge lies, in metres.")]
    public double Y { get; init; }

    [Description("How many metres it spans from left to right."), Range(0.01, 1e5)]
    public double Width { get; init; } = 10;
}
