using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Wavegraph.Estimation;
using Wavegraph.Numerics;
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
    private const long MostBytes = 128L << 20;

    // No cell's likelihood is less than this many nats below the best, which keeps products clear of denormal numbers.
    private const float Floor = -40;

    private readonly Stack<float[]> spare = [];
    private readonly CompanyWatch company = new();
    private FixedLagBuffer<Held> held = null!;
    private (Axis Y, Axis X) grid;
    private IReadOnlyList<double> xs = [],
        ys = [];
    private GridWalk walk = null!;
    private float[] belief = [],
        future = [];
    private double? last;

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
        (walk, belief, future) = (new(ys.Count, xs.Count, Jump), new float[xs.Count * ys.Count], new float[xs.Count * ys.Count]);
        Array.Fill(belief, 1);
        held = new(Lag);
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
        {
            held.Add(Time, default);
        }
        else
        {
            var (likelihood, filtered) = (Rent(), Rent());
            Weigh(logs, scale.Value, likelihood);
            if (last is { } before)
                Move(belief, Time - before);
            TensorPrimitives.Multiply(belief, likelihood, belief);
            belief.CopyTo(filtered, 0);
            held.Add(Time, new(likelihood, filtered));
            last = Time;
        }

        if (held.Due(Time + (1 / Out.Header.Rate ?? 0)) is { } until)
            Send(until);
        else if (2L * sizeof(float) * belief.Length * held.Count > MostBytes)
            Send(held.Times[held.Count / 4]);
    }

    [MethodImpl(Simd.Hot)]
    private static void Weigh(ReadOnlySpan<float> power, float scale, Span<float> into)
    {
        TensorPrimitives.Subtract(power, TensorPrimitives.Max(power), into);
        TensorPrimitives.Multiply(into, scale, into);
        TensorPrimitives.Max(into, Floor, into);
        TensorPrimitives.Exp(into, into);
    }

    /// <summary>Where a parabola through the logarithms of a peak and its two neighbours has its top, in cells from the peak.</summary>
    private static double Vertex(ReadOnlySpan<float> weights, int peak, int stride)
    {
        var (before, after) = (Math.Log(weights[peak - stride] / weights[peak]), Math.Log(weights[peak + stride] / weights[peak]));
        var offset = (before - after) / (2 * (before + after));
        return double.IsFinite(offset) ? offset : 0;
    }

    private float[] Rent() => spare.TryPop(out var cells) ? cells : new float[belief.Length];

    private void Move(Span<float> weights, double seconds)
    {
        var deviation = Wander * Math.Sqrt(seconds);
        walk.Step(weights, Math.Abs(deviation / (ys[1] - ys[0])), Math.Abs(deviation / (xs[1] - xs[0])));
    }

    private void Send(double until)
    {
        var places = new Track?[held.Times.Count(time => time <= until)];
        Array.Fill(future, 1);
        double? later = null;
        for (var i = held.Count - 1; i >= 0; i--)
        {
            if (held[i] is not ({ } likelihood, { } filtered))
                continue;
            var time = held.Times[i];
            if (later is not null)
                Move(future, later.Value - time);
            if (i < places.Length)
            {
                TensorPrimitives.Multiply(filtered, future, filtered);
                places[i] = Peak(filtered);
                spare.Push(filtered);
                spare.Push(likelihood);
            }

            TensorPrimitives.Multiply(future, likelihood, future);
            later = time;
        }

        // Several sensors may speak of one instant, which has one place.
        held.Release(until, (at, time) =>
        {
            if (at + 1 < places.Length && held.Times[at + 1] == time)
                places[at + 1] ??= places[at];
            else
                Out.Send(new(places[at] is { } place ? [place] : []), time);
        });
    }

    private Track Peak(ReadOnlySpan<float> weights)
    {
        var peak = TensorPrimitives.IndexOfMax(weights);
        var (row, column) = Math.DivRem(peak, xs.Count);
        return new(
            1,
            xs[column] + (column > 0 && column < xs.Count - 1 ? Vertex(weights, peak, 1) * (xs[1] - xs[0]) : 0),
            ys[row] + (row > 0 && row < ys.Count - 1 ? Vertex(weights, peak, xs.Count) * (ys[1] - ys[0]) : 0)
        )
        {
            HasVelocity = false,
        };
    }

    /// <summary>A map's likelihood, and the belief after it. One that measured nothing has neither.</summary>
    private readonly record struct Held(float[]? Likelihood, float[]? Filtered);
}
