namespace Wavegraph.Sensing;

/// <summary>
/// How well any place and velocity explains what one sensor saw at one instant. It gives the same answer whenever it is asked, and
/// on any thread. A header may have the axes y and x, on whose grid it is then drawn and searched.
/// </summary>
[PortType("evidence")]
public abstract class Evidence : IMessage, IViewable
{
    // Whatever is less likely than the best by more nats than this is drawn alike.
    private const float ShownRange = 12;
    private const int ShownCells = 48;

    // A walker's velocities, in metres a second, finely enough to meet a Doppler line.
    private static readonly (float X, float Y)[] Walking =
    [
        .. from i in Enumerable.Range(-6, 13) from j in Enumerable.Range(-6, 13) where i * i + j * j <= 40 select (0.25f * i, 0.25f * j),
    ];

    /// <summary>The evidence of a sensor that saw nothing, which every state explains alike.</summary>
    public static Evidence Nothing { get; } = new Given((_, _, _, _) => 0) { SawMotion = false, UsesVelocity = false };

    /// <summary>Whether the sensor saw anything move.</summary>
    public bool SawMotion { get; init; } = true;

    /// <summary>Whether the answer depends on the velocity.</summary>
    public bool UsesVelocity { get; init; } = true;

    /// <summary>The likeliest places, where a search should start. A sensor that cannot tell has none.</summary>
    public virtual IReadOnlyList<Detection> Peaks => [];

    /// <inheritdoc/>
    public virtual long Bytes => 256;

    /// <summary>Evidence from the log-likelihood of a place: x and y.</summary>
    public static Evidence OfPlace(Func<double, double, double> logLikelihood, bool sawMotion = true) =>
        new Given((x, y, _, _) => logLikelihood(x, y)) { SawMotion = sawMotion, UsesVelocity = false };

    /// <summary>Evidence from the log-likelihood of a state: x, y, vx and vy.</summary>
    public static Evidence OfState(Func<double, double, double, double, double> logLikelihood, bool sawMotion = true) =>
        new Given(logLikelihood) { SawMotion = sawMotion };

    /// <summary>Adds each state's natural log-likelihood, up to a constant, to its sum. NaN counts as impossible.</summary>
    public abstract void AddTo(States states, Span<float> sums);

    /// <summary>The log-likelihood of each place of a grid, [y, x], at the walking velocity that suits it best.</summary>
    public float[] Map(Axis y, Axis x)
    {
        var cells = y.Values.Count * x.Values.Count;
        var length = (cells + States.Multiple - 1) / States.Multiple * States.Multiple;
        var (xs, ys, vx, vy, sums) = (new float[length], new float[length], new float[length], new float[length], new float[length]);
        for (var i = 0; i < length; i++)
            (xs[i], ys[i]) = ((float)x.Values[i % cells % x.Values.Count], (float)y.Values[i % cells / x.Values.Count]);
        var best = new float[cells];
        Array.Fill(best, float.NegativeInfinity);
        foreach (var velocity in UsesVelocity ? Walking : [(0, 0)])
        {
            Array.Fill(vx, velocity.X);
            Array.Fill(vy, velocity.Y);
            Array.Clear(sums);
            AddTo(new(xs, ys, vx, vy), sums);
            for (var i = 0; i < cells; i++)
                best[i] = sums[i] > best[i] ? sums[i] : best[i];
        }

        return best;
    }

    /// <summary>A map over the site's area, and the peaks where there is no site.</summary>
    public View Show(StreamHeader header)
    {
        if (Grid(header) is not var (y, x))
            return new FloorPlanView { Marks = [.. Peaks.Select(peak => new Mark(peak.X, peak.Y))] };
        var logs = Map(y, x);
        var best = logs.Max();
        for (var i = 0; i < logs.Length; i++)
            logs[i] = SawMotion && logs[i] - best > -ShownRange ? logs[i] - best : -ShownRange;
        return new FloorPlanView { Map = new("evidence (log-likelihood from the best)", x, y, logs) };
    }

    private static (Axis Y, Axis X)? Grid(StreamHeader header)
    {
        if (header.Axes is [{ Name: "y" } y, { Name: "x" } x])
            return (y, x);
        if (header.FindPart<Site>()?.KnownArea is not { } area)
            return null;
        var step = Math.Max(area.Width, area.Depth) / ShownCells;
        return (
            Axis.Even("y", "m", area.MinY, step, (int)(area.Depth / step + 1.5)),
            Axis.Even("x", "m", area.MinX, step, (int)(area.Width / step + 1.5))
        );
    }

    private sealed class Given(Func<double, double, double, double, double> logLikelihood) : Evidence
    {
        public override void AddTo(States states, Span<float> sums)
        {
            for (var i = 0; i < states.Count; i++)
                sums[i] += (float)logLikelihood(states.X[i], states.Y[i], states.Vx[i], states.Vy[i]);
        }
    }
}
