using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Wavegraph.Report.Drawing;

/// <summary>An OxyPlot model in the report's style. Its margins are fixed, so a script can tell where a value lies.</summary>
internal sealed class Plot
{
    /// <summary>A journal's column of 88 mm, in pixels. It is also what a phone has.</summary>
    public const double ColumnWidth = 333;

    private const double Top = 10,
        Bottom = 46,
        LetterWidth = 6.4;

    public static readonly OxyColor Ink = OxyColor.Parse("#1F2933"),
        Muted = OxyColor.Parse("#7B8794"),
        Faint = OxyColor.Parse("#E9EDF1"),
        Gap = OxyColor.Parse("#D5DBE1");

    // Okabe and Ito's colours, which stay apart for colour-blind readers.
    public static readonly IReadOnlyList<OxyColor> Colours =
    [
        .. "#0072B2 #D55E00 #009E73 #CC79A7 #E69F00 #56B4E9 #7A5195 #8C6D31".Split(' ').Select(OxyColor.Parse),
    ];

    private readonly PlotModel model;
    private readonly Span x,
        y;
    private readonly bool hasColourBar;
    private readonly Legend legend = new();
    private readonly List<Layer> layers = [];
    private Frame frame;

    /// <summary>The width and the height are those of the area inside the axes.</summary>
    public Plot(double width, double height, (string Title, Span Span) across, (string Title, Span Span) up, bool hasColourBar = false)
    {
        (x, y, this.hasColourBar) = (across.Span, up.Span, hasColourBar);
        frame = new(68, width, height, hasColourBar ? 102 : 16);
        model = new()
        {
            DefaultFont = "Arial",
            DefaultFontSize = 12,
            TextColor = Ink,
            PlotAreaBorderColor = Muted,
            Padding = new(0),
        };
        model.Axes.Add(Styled(new LinearAxis { Position = AxisPosition.Bottom, MajorGridlineStyle = LineStyle.Solid }, across.Title, x));
        model.Axes.Add(Styled(new LinearAxis { Position = AxisPosition.Left, MajorGridlineStyle = LineStyle.Solid }, up.Title, y));
    }

    /// <summary>Whether a metre is as long across as up, at any size.</summary>
    public bool IsToScale { get; init; }

    /// <summary>The range of the axis across.</summary>
    public Span Across => x;

    /// <summary>Its lines and points as data.</summary>
    public IReadOnlyList<Layer> Layers => layers;

    public static OxyColor Colour(int index) => Colours[(index % Colours.Count + Colours.Count) % Colours.Count];

    public static string Hex(OxyColor colour) => $"#{colour.R:x2}{colour.G:x2}{colour.B:x2}";

    public static string Title(Axis axis) => axis.Unit.Length > 0 ? $"{axis.Name} ({axis.Unit})" : axis.Name;

    public (double X, double Y) Pixel(double across, double up) =>
        (
            Math.Round(frame.Left + (across - x.Min) / x.Length * frame.Width, 1),
            Math.Round(Top + (y.Max - up) / y.Length * frame.Height, 1)
        );

    /// <summary>Greys what no picture covers, so that it does not pass for a value.</summary>
    public void MarkGaps() =>
        (model.PlotAreaBackground, model.Axes[0].MajorGridlineStyle, model.Axes[1].MajorGridlineStyle) = (
            Gap,
            LineStyle.None,
            LineStyle.None
        );

    /// <summary>Marks the axis across at every whole number with these words, in place of numbers.</summary>
    public void NameTicks(IReadOnlyList<string> names)
    {
        // The end of a type's name or of a path tells more than its start.
        string Shortened(string name) =>
            Math.Max(3, (int)(frame.Width / LetterWidth / names.Count)) is var letters && name.Length > letters
                ? "…" + name[^(letters - 1)..]
                : name;
        (model.Axes[0].MajorStep, model.Axes[0].LabelFormatter) = (1, at =>
            Svg.Printable(Shortened(names.ElementAtOrDefault((int)at) ?? ""))
        );
    }

    /// <summary>Words the axis across as powers of ten of its values.</summary>
    public void ShowPowersOfTen() => model.Axes[0].LabelFormatter = at => $"{double.Parse($"{Math.Pow(10, at):G2}"):0.#########}";

    /// <summary>A line, which a point with NaN breaks.</summary>
    public void Line(
        string? name,
        IEnumerable<DataPoint> points,
        OxyColor colour,
        double thickness = 1.6,
        LineStyle style = LineStyle.Solid
    )
    {
        var line = new LineSeries
        {
            Color = colour,
            StrokeThickness = thickness,
            LineStyle = style,
            LineJoin = LineJoin.Round,
        };
        line.Points.AddRange(points);
        model.Series.Add(line);
        layers.Add(new(name, colour, style == LineStyle.Solid ? "line" : "dashes", thickness, line.Points));
        if (name is not null)
            legend.AddLine(name, colour, thickness, isDashed: style != LineStyle.Solid);
    }

    public void Points(string? name, IEnumerable<DataPoint> points, OxyColor colour, MarkerType marker, double size)
    {
        // A ScatterSeries would take its colours from a map's colour bar, and draw nothing.
        var scatter = new LineSeries
        {
            LineStyle = LineStyle.None,
            MarkerType = marker,
            MarkerSize = size,
            MarkerFill = colour,
        };
        scatter.Points.AddRange(points);
        model.Series.Add(scatter);
        layers.Add(new(name, colour, $"{marker}".ToLowerInvariant(), size, scatter.Points));
        if (name is not null)
            legend.AddMarker(name, colour, marker);
    }

    /// <summary>Thousands of small points.</summary>
    public void Dots(string name, IReadOnlyList<Mark> marks, OxyColor colour)
    {
        model.Series.Add(new Dots(this, marks, colour));
        layers.Add(new(name, colour, "circle", 1.5, marks.Select(mark => new DataPoint(mark.X, mark.Y))));
        legend.AddMarker(name, colour, MarkerType.Circle);
    }

    /// <summary>A picture from <see cref="ColourMap"/> beneath the lines, with its colour bar.</summary>
    public void Picture(byte[] png, Span across, Span up, string quantity, Span levels, OxyPalette palette)
    {
        var bar = Styled(
            new LinearColorAxis
            {
                Position = AxisPosition.Right,
                Palette = palette,
                AxisDistance = 8,
            },
            quantity,
            levels
        );

        // The bar is as wide as its ticks are long.
        (bar.MajorTickSize, bar.TicklineColor) = (14, OxyColors.Transparent);
        model.Axes.Add(bar);
        model.Annotations.Add(
            new ImageAnnotation
            {
                ImageSource = new(png),
                Layer = AnnotationLayer.BelowSeries,
                X = new(across.Min, PlotLengthUnit.Data),
                Y = new(up.Max, PlotLengthUnit.Data),
                Width = new(across.Length, PlotLengthUnit.Data),
                Height = new(up.Length, PlotLengthUnit.Data),
                HorizontalAlignment = HorizontalAlignment.Left,
                VerticalAlignment = VerticalAlignment.Top,
            }
        );
    }

    /// <summary>The same plot for a column or a phone: smaller, with letters of the same size.</summary>
    public string ToColumnSvg()
    {
        const double Left = 60,
            Tallest = 380;
        var (whole, right) = (frame, hasColourBar ? 88 : 12);
        var width = ColumnWidth - Left - right;
        var height = IsToScale ? Math.Min(Tallest, width * whole.Height / whole.Width) : Math.Min(whole.Height, 0.75 * width);
        var used = IsToScale ? height * whole.Width / whole.Height : width;
        frame = new(Left, used, height, right + width - used);
        var svg = ToSvg();
        frame = whole;
        return svg;
    }

    public string ToSvg()
    {
        var (left, width, height, right) = frame;
        var (wide, high) = (Math.Ceiling(left + width + right - 1e-6), Math.Ceiling(Top + height + Bottom));
        var isNarrow = wide <= ColumnWidth;
        var (keys, keysHeight) = isNarrow ? legend.Draw(4, high, wide - 8) : legend.Draw(left, high, wide - left);
        model.PlotMargins = new(left, Top, right, Bottom);
        foreach (var axis in model.Axes.Where(axis => axis.IsVertical()))
            (axis.AxisTitleDistance, axis.IntervalLength) = ((isNarrow ? 14 : 18) + axis.AxisDistance, isNarrow ? 28 : 40);
        var svg = SvgExporter.ExportToString(model, left + width + right, Top + height + Bottom, isDocument: false);

        // Several drawings share a page, so their clip paths need names of their own. The document names the fonts.
        var body = svg[(svg.IndexOf('>', svg.IndexOf("<svg", StringComparison.Ordinal)) + 1)..];
        var name = $"clip-{Guid.NewGuid():N}"[..13];
        body = body.Replace("id=\"clipPath", $"id=\"{name}")
            .Replace("\"url(#clipPath", $"\"url(#{name}")
            .Replace(" font-family=\"Arial\"", "");
        body = model.Series.OfType<Dots>().Aggregate(body, (drawing, dots) => dots.PutIn(drawing, isNarrow));
        var content = body[..body.LastIndexOf("</svg>", StringComparison.Ordinal)] + keys;
        return Svg.Document(wide, high + keysHeight, content, $"data-area=\"{left} {Top} {width:0.##} {height:0.##}\" ");
    }

    private static OxyPlot.Axes.Axis Styled(OxyPlot.Axes.Axis axis, string title, Span span)
    {
        (axis.Title, axis.Minimum, axis.Maximum) = (Svg.Printable(title), span.Min, span.Max);
        (axis.MajorGridlineColor, axis.TicklineColor, axis.MajorTickSize, axis.MinorTickSize) = (Faint, Muted, 4, 0);
        (axis.ClipTitle, axis.MinorTicklineColor, axis.AxisTitleDistance) = (false, OxyColors.Transparent, 10);
        return axis;
    }

    /// <summary>The area inside the axes, and the margins beside it.</summary>
    private readonly record struct Frame(double Left, double Width, double Height, double Right);
}

/// <summary>A line or a set of points, in the axes' units. The size is a line's width or a point's radius in pixels.</summary>
internal sealed record Layer(string? Name, OxyColor Colour, string Shape, double Size, IEnumerable<DataPoint> Points);
