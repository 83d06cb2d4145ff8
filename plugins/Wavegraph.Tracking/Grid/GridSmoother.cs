using System.Numerics.Tensors;
using Wavegraph.Estimation;
using Wavegraph.Tracking.Fusion;

namespace Wavegraph.Tracking.Grid;

/// <summary>Follows one target through maps of the floor or any evidence of its place, and corrects each place by what follows it.</summary>
/// <remarks>
/// The forward-backward algorithm over the map's cells. It keeps every peak in play, so a side lobe that wins one map loses to the
/// peak that the maps around it agree on. A cell's log-likelihood is its power over the map's mean, as for a matched filter in
/// noise. The track has no velocity.
/// </remarks>
[Node("tracking.grid-smoother")]
public sealed class GridSmoother : Node
{
    private readonly CompanyWatch company = new();
    private GridChain chain = null!;
    private (Axis Y, Axis X) grid;
    private IReadOnlyList<double> xs = [],
        ys = [];

    /// <summary>Maps of the floor.</summary>
    [Port(Optional = true)]
    public Input<Spectrum> In { get; } = new();

    /// <summary>Evidence, beside the maps or in their place.</summary>
    [Port(Optional = true)]
    public Inputs<Evidence> Evidence { get; } = new();

    /// <summary>The target.</summary>
    public Output<Tracks> Out { get; } = new();

    /// <summary>The longest that a place is held back. Fast, large maps are held for less, so that they fit in 128 MB.</summary>
    [Parameter(Unit = "s", Min = 0, Max = 3600)]
    public double Lag { get; init; } = 10;

    /// <summary>How far the target strays along each axis in a second. It grows with the root of the time.</summary>
    [Parameter(Unit = "m", Min = 0.0001, Max = 1000)]
    public double Wander { get; init; } = 0.15;

    /// <summary>The chance that the target is somewhere else altogether in the next map.</summary>
    [Parameter(Min = 1e-6, Max = 1)]
    public double Jump { get; init; } = 0.01;

    /// <summary>The factor on each map's log-likelihood. Lower it if successive maps share their errors.</summary>
    [Parameter(Min = 0.001, Max = 1000)]
    public double Trust { get; init; } = 1;

    /// <summary>The grid's spacing, where no input has a grid of its own.</summary>
    [Parameter(Unit = "m", Min = 0.0001, Max = 100)]
    public double Step { get; init; } = 0.05;

    protected override void Open()
    {
        List<Input> inputs = In.IsPresent ? [In, .. Evidence] : [.. Evidence];
        if (inputs.Count == 0)
            throw new InputException("Nothing is wired to it. Give it maps on 'in', or evidence on 'evidence'.");
        Out.Header = JoinedStreams.Header(inputs);
        grid = MapEvidence.GridOf(
            inputs.Find(input => input.Header.Axes.Count > 0)?.Header
                ?? Out.Header with
                {
                    Axes = new FloorGrid(Out.Header.GetSite().Area, Step).Axes,
                }
        );
        (xs, ys) = (grid.X.Values, grid.Y.Values);
        chain = new(ys.Count, xs.Count, Jump, Lag);
        In.OnMessage(map => Take(map.Power.Span, MapEvidence.ScaleOf(map, Trust)));
        Evidence.OnMessage((_, evidence) => Take(evidence));
    }

    protected override void Finish()
    {
        Send(double.PositiveInfinity);
        company.Tell(Context);
    }

    private void Take(Evidence evidence)
    {
        var peaks = evidence.Peaks;
        company.Look(peaks);
        if (evidence.UsesVelocity && peaks.Count == 0)
            throw new InputException(
                "Some evidence tells a place only through the velocity, which the grid lacks. Use tracking.particle-filter."
            );
        var logs = evidence == Sensing.Evidence.Nothing ? [] : evidence.Map(grid.Y, grid.X);
        Take(logs, logs.Length > 0 && float.IsFinite(logs.Max()) ? (float)Trust : null);
    }

    private void Take(ReadOnlySpan<float> logs, float? scale)
    {
        if (scale is null)
            chain.Skip(Time);
        else
            chain.Add(Time, logs, scale.Value, (Wander / Math.Abs(ys[1] - ys[0]), Wander / Math.Abs(xs[1] - xs[0])));
        if (chain.Due(Time + (1 / Out.Header.Rate ?? 0)) is { } until)
            Send(until);
    }

    /// <summary>Where a parabola through the logarithms of a peak and its two neighbours has its top, in cells from the peak.</summary>
    private static double Vertex(ReadOnlySpan<float> weights, int peak, int stride)
    {
        var (before, after) = (Math.Log(weights[peak - stride] / weights[peak]), Math.Log(weights[peak + stride] / weights[peak]));
        var offset = (before - after) / (2 * (before + after));
        return double.IsFinite(offset) ? offset : 0;
    }

    // Several sensors may speak of one instant, which has one place.
    private void Send(double until)
    {
        foreach (var instant in chain.Release(until, Peak).GroupBy(row => row.Time, row => row.Result))
            Out.Send(new([.. instant.OfType<Track>().TakeLast(1)]), instant.Key);
    }

    private Track Peak(float[] weights)
    {
        var peak = TensorPrimitives.IndexOfMax<float>(weights);
        var ((row, column), wide, deep) = (Math.DivRem(peak, xs.Count), xs[1] - xs[0], ys[1] - ys[0]);
        var (xx, xy, yy) = chain.MomentsAbout(weights, row, column).Square;
        return new(
            1,
            xs[column] + (column > 0 && column < xs.Count - 1 ? Vertex(weights, peak, 1) * wide : 0),
            ys[row] + (row > 0 && row < ys.Count - 1 ? Vertex(weights, peak, xs.Count) * deep : 0)
        )
        {
            HasVelocity = false,
            Covariance = new(xx * wide * wide, xy * wide * deep, yy * deep * deep),
        };
    }
}
