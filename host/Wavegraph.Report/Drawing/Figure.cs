namespace Wavegraph.Report.Drawing;

/// <summary>A drawing of recorded views, and what changes in it as the time does.</summary>
/// <param name="Title">Its heading.</param>
/// <param name="Svg">The still drawing, or null for a table.</param>
internal sealed record Figure(string Title, string? Svg)
{
    /// <summary>Whether it wants the page's whole width.</summary>
    public bool IsWide { get; init; }

    public string Caption { get; init; } = "";

    /// <summary>Where time runs across the drawing.</summary>
    public TimeAxis? Cursor { get; init; }

    public IReadOnlyList<MovingMarks> Marks { get; init; } = [];

    /// <summary>What the drawing's picture shows at each time, as data addresses.</summary>
    public Timeline<string>? Pictures { get; init; }

    /// <summary>The table at each time, with its headings first.</summary>
    public Timeline<IReadOnlyList<IReadOnlyList<string>>>? Tables { get; init; }
}

/// <summary>The pixels of a plot's area, and the times at its left and right edges.</summary>
internal sealed record TimeAxis(double Left, double Right, double Top, double Bottom, double Start, double End);

internal sealed record Timeline<T>(IReadOnlyList<double> Times, IReadOnlyList<T> Values);

/// <summary>One wire's marks in pixels: x, y and a colour's index for each, or -1 for a point with no identity.</summary>
internal sealed record MovingMarks(bool IsReference, IReadOnlyList<string> Colours, Timeline<IReadOnlyList<int>> Positions);

/// <summary>The figures of a run, and the time that they span.</summary>
internal sealed record Drawings(IReadOnlyList<Figure> Figures, double Start, double End);
