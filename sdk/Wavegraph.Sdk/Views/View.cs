namespace Wavegraph;

/// <summary>A message, or a part of a header, that can be drawn.</summary>
public interface IViewable
{
    /// <summary>How it looks at its own instant. Whoever draws it adds the passing of time.</summary>
    View Show(StreamHeader header);
}

/// <summary>One of the few general forms in which data is drawn.</summary>
public abstract record View
{
    private protected View() { }
}

/// <summary>Named numbers of one kind. Over a run they are lines against time, and a distribution.</summary>
/// <param name="Quantity">What they measure, with its unit, such as <c>error (m)</c>.</param>
/// <param name="Values">The numbers, by the name of their line.</param>
public sealed record ValuesView(string Quantity, IReadOnlyDictionary<string, double> Values) : View;

/// <summary>Lines over one axis. Over a run each line is a heat map against time, such as a spectrogram.</summary>
/// <param name="Quantity">What they measure, with its unit.</param>
/// <param name="X">The axis that they run along.</param>
/// <param name="Lines">The lines.</param>
public sealed record LinesView(string Quantity, Axis X, IReadOnlyList<Line> Lines) : View;

/// <summary>One line of a <see cref="LinesView"/>.</summary>
/// <param name="Name">Its label.</param>
/// <param name="Values">One value for each point of the axis.</param>
public sealed record Line(string Name, ReadOnlyMemory<float> Values);

/// <summary>Values over two evenly spaced axes.</summary>
/// <param name="Quantity">What they measure, with its unit.</param>
/// <param name="X">The axis across.</param>
/// <param name="Y">The axis up.</param>
/// <param name="Values">The values, [y, x].</param>
public sealed record HeatMapView(string Quantity, Axis X, Axis Y, ReadOnlyMemory<float> Values) : View;

/// <summary>Several views of one message, such as its amplitude and its phase. Each is drawn by itself.</summary>
/// <param name="Panels">The views, in the same order for every message.</param>
public sealed record PanelsView(IReadOnlyList<View> Panels) : View;

/// <summary>Rows of text.</summary>
/// <param name="Columns">The headings.</param>
/// <param name="Rows">The cells.</param>
public sealed record TableView(IReadOnlyList<string> Columns, IReadOnlyList<IReadOnlyList<string>> Rows) : View;
