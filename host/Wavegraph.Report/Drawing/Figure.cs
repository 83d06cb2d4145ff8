namespace Wavegraph.Report.Drawing;

/// <summary>A drawing of recorded views, and what changes in it as the time does.</summary>
/// <param name="Title">Its heading.</param>
/// <param name="Svg">The still drawing, or null for a table.</param>
internal sealed record Figure(string Title, string? Svg)
{
    /// <summary>What was drawn, which can be drawn again for a column.</summary>
    public Plot? Plot { get; private init; }

    /// <summary>Whether it wants the page's whole width.</summary>
    public bool IsWide { get; init; }

    /// <summary>How to read it.</summary>
    public string Caption { get; init; } = "";

    /// <summary>The times at its left and right edges, where time runs across it.</summary>
    public Span? Cursor { get; init; }

    public IReadOnlyList<MovingMarks> Marks { get; init; } = [];

    /// <summary>What the drawing's picture shows at each time, as data addresses.</summary>
    public Timeline<string>? Pictures { get; init; }

    /// <summary>The table at each time, with its headings first.</summary>
    public Timeline<IReadOnlyList<IReadOnlyList<string>>>? Tables { get; init; }

    public static Figure Of(string title, Plot plot) => new(title, plot.ToSvg()) { Plot = plot };
}

internal sealed record Timeline<T>(IReadOnlyList<double> Times, IReadOnlyList<T> Values);

/// <summary>One wire's marks in pixels: x, y and a colour's index for each, or -1 for a point with no identity.</summary>
internal sealed record MovingMarks(string Name, bool IsReference, IReadOnlyList<string> Colours, Timeline<IReadOnlyList<int>> Positions);

/// <summary>A figure that has nothing to show, and the reason.</summary>
internal sealed record Blank(string Title, string Why);

/// <summary>The figures of a run, and the time that they span.</summary>
internal sealed record Drawings(IReadOnlyList<Figure> Figures, IReadOnlyList<Blank> Blanks, double Start, double End);
