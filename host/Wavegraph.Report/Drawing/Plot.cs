using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Wavegraph.Report.Drawing;

/// <summary>An OxyPlot model in the report's style. Its margins are fixed, so a script can tell where a value lies.</summary>
internal sealed class Plot
{
    public const double Left = 68,
        Top = 10,
        Bottom = 46;

    public static readonly OxyColor Ink = OxyColor.Parse("#1F2933"),
        Muted = OxyColor.Parse("#7B8794"),
        Faint = OxyColor.Parse("#E9EDF1");

    // Okabe and Ito's colours, which stay apart for colour-blind readers.
    private static readonly OxyColor[] Colours =
    [
        .. "#0072B2 #D55E00 #009E73 #CC79A7 #E69F00 #56B4E9 #7A5195 #8C6D31".Split(' ').Select(OxyColor.Parse),
    ];

    private readonly PlotModel model;
    private readonly Span x,
        y;
    private readonly double width,
        height,
        right;
    private readonly Legend legend = new();

    /// <summary>The width and the height are those of the area inside the axes.</summary>
    public Plot(double width, double height, (string Title, Span Span) across, (string Title, Span Span) up, bool hasColourBar = false)
    {
        (this.width, this.height, x, y) = (width, height, across.Span, up.Span);
        right = hasColourBar ? 90 : 16;
        model = new()
        {
            Background = OxyColors.White,
            DefaultFont = "Arial",
            DefaultFontSize = 12,
            TextColor = Ink,
            PlotAreaBorderColor = Muted,
            Padding = new(0),
            PlotMargins = new(Left, Top, right, Bottom),
        };
        model.Axes.Add(Styled(new LinearAxis { Position = AxisPosition.Bottom, MajorGridlineStyle = LineStyle.Solid }, across.Title, x));
        model.Axes.Add(
            Styled(
                new LinearAxis
                {
                    Position = AxisPosition.Left,
                    MajorGridlineStyle = LineStyle.Solid,
                    IntervalLength = 40,
                },
                up.Title,
                y
            )
        );
    }

    public TimeAxis AsTimeAxis => new(Left, Left + width, Top, Top + height, x.Min, x.Max);

    public static OxyColor Colour(int index) => Colours[(index % Colours.Length + Colours.Length) % Colours.Length];

    public static string Hex(OxyColor colour) => $"#{colour.R:x2}{colour.G:x2}{colour.B:x2}";

    public static string Title(Axis axis) => axis.Unit.Length > 0 ? $"{axis.Name} ({axis.Unit})" : axis.Name;

    public (double X, double Y) Pixel(double across, double up) =>
        (Math.Round(Left + (across - x.Min) / x.Length * width, 1), Math.Round(Top + (y.Max - up) / y.Length * height, 1));

    /// <summary>Marks the axis across at every whole number with these words, in place of numbers.</summary>
    public void NameTicks(IReadOnlyList<string> names) =>
        (model.Axes[0].MajorStep, model.Axes[0].LabelFormatter) = (1, at => Svg.Printable(names.ElementAtOrDefault((int)at) ?? ""));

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
        if (name is not null)
            legend.AddMarker(name, colour, marker);
    }

    /// <summary>Thousands of small points.</summary>
    public void Dots(string name, IReadOnlyList<Mark> marks, OxyColor colour)
    {
        model.Series.Add(new Dots(this, marks, colour));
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
                IntervalLength = 40,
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

    public string ToSvg()
    {
        var (wide, high) = (Math.Ceiling(Left + width + right), Math.Ceiling(Top + height + Bottom));
        var (keys, keysHeight) = legend.Draw(Left, high, wide - Left);
        var svg = SvgExporter.ExportToString(model, Left + width + right, Top + height + Bottom, isDocument: false);

        // Several drawings share a page, so their clip paths need names of their own. The document names the fonts.
        var body = svg[(svg.IndexOf('>', svg.IndexOf("<svg", StringComparison.Ordinal)) + 1)..];
        var name = $"clip-{Guid.NewGuid():N}"[..13];
        body = body.Replace("id=\"clipPath", $"id=\"{name}")
            .Replace("\"url(#clipPath", $"\"url(#{name}")
            .Replace(" font-family=\"Arial\"", "");
        body = model.Series.OfType<Dots>().Aggregate(body, (drawing, dots) => dots.PutIn(drawing));
        return Svg.Document(wide, high + keysHeight, body[..body.LastIndexOf("</svg>", StringComparison.Ordinal)] + keys);
    }

    private static OxyPlot.Axes.Axis Styled(OxyPlot.Axes.Axis axis, string title, Span span)
    {
        (axis.Title, axis.Minimum, axis.Maximum) = (Svg.Printable(title), span.Min, span.Max);
        (axis.MajorGridlineColor, axis.TicklineColor, axis.MajorTickSize, axis.MinorTickSize, axis.AxisTitleDistance) = (
            Faint,
            Muted,
            4,
            0,
            axis.Position == AxisPosition.Left ? 18 : 10
        );
        (axis.ClipTitle, axis.MinorTicklineColor) = (false, OxyColors.Transparent);
        return axis;
    }
}
