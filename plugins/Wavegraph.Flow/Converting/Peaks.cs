using Wavegraph.Estimation;

namespace Wavegraph.Flow.Converting;

/// <summary>Turns the peaks of a map or of a spectrum into detections, the strongest first.</summary>
/// <remarks>
/// x is the value of the last axis and y that of the one before, found between the cells. Only those of a map of the floor are places.
/// Where there is a spectrum for each link, each has its own peaks, and 'sensor' is the link. A weight is a share of the strongest.
/// </remarks>
[Node("flow.peaks", Prompt = true, Converts = true)]
public sealed class Peaks : Transform<Spectrum, Detections>
{
    private const double BodyWidth = 0.5;

    private IReadOnlyList<double> xs = [],
        ys = [];
    private bool isMap;

    /// <summary>The most peaks of a map, or of each link.</summary>
    [Parameter(Min = 1, Max = 10_000)]
    public int Count { get; init; } = 8;

    /// <summary>A peak this much weaker than the strongest is dropped.</summary>
    [Parameter(Unit = "dB", Min = 0, Max = 300)]
    public double DynamicRange { get; init; } = 3;

    /// <summary>A peak must stand this far above the mean.</summary>
    [Parameter(Unit = "dB", Min = 0, Max = 300)]
    public double MinContrast { get; init; } = 6;

    /// <summary>A peak this near to a stronger one is dropped, in the axes' units. With none, 0.5 m on a map of the floor, and else 0.</summary>
    [Parameter(Min = 0)]
    public double? MinSeparation { get; init; }

    protected override StreamHeader Open(StreamHeader input)
    {
        if (input.Axes.Count == 0)
            throw new InputException("The spectra's header has no axes. Give them where the spectra are made.");
        (xs, ys) = (input.Axes[^1].Values, input.Axes is [.., { Name: not "link" } before, _] ? before.Values : [0]);
        isMap = input.Axes is [.., { Name: "y" }, { Name: "x" }];
        return input.WithFact(Facts.OnTheFloor, isMap) with { Axes = [] };
    }

    protected override void Process(Spectrum message, Output<Detections> output)
    {
        var (peaks, cells) = (new List<Detection>(), xs.Count * ys.Count);
        for (var first = 0; first < message.Power.Length; first += cells)
        {
            int? sensor = message.Power.Length > cells ? first / cells : null;
            var apart = HeaviestFirst.Groups(
                Maxima(message.Power.Span.Slice(first, cells)),
                peak => (peak.X, peak.Y, peak.Weight),
                MinSeparation ?? (isMap ? BodyWidth : 0)
            );
            peaks.AddRange(apart.Take(Count).Select(group => group[0] with { Sensor = sensor }));
        }

        output.Send(new(peaks));
    }

    /// <summary>Where a parabola through a peak and its two neighbours has its top.</summary>
    private static double Top(ReadOnlySpan<float> power, int cell, int stride, IReadOnlyList<double> axis, int index)
    {
        if (index == 0 || index == axis.Count - 1)
            return axis[index];
        var (before, after) = ((double)power[cell - stride] - power[cell], (double)power[cell + stride] - power[cell]);
        var offset = (before - after) / (2 * (before + after));
        return axis[index] + (double.IsFinite(offset) ? offset * (axis[index + 1] - axis[index - 1]) / 2 : 0);
    }

    private List<Detection> Maxima(ReadOnlySpan<float> power)
    {
        var (best, sum, measured) = (0.0, 0.0, 0);
        foreach (var value in power)
        {
            if (float.IsFinite(value))
                (best, sum, measured) = (Math.Max(best, value), sum + value, measured + 1);
        }

        var least = Math.Max(best * Math.Pow(10, -DynamicRange / 10), sum / measured * Math.Pow(10, MinContrast / 10));
        var maxima = new List<Detection>();
        for (var cell = 0; cell < power.Length && best > 0; cell++)
        {
            if (
                power[cell] >= least
                && float.IsFinite(power[cell])
                && Math.DivRem(cell, xs.Count) is var (row, column)
                && IsMaximum(power, row, column)
            )
                maxima.Add(new(Top(power, cell, 1, xs, column), Top(power, cell, xs.Count, ys, row), Weight: power[cell] / best));
        }

        return maxima;
    }

    // Of equal neighbours the first counts.
    private bool IsMaximum(ReadOnlySpan<float> power, int row, int column)
    {
        var cell = row * xs.Count + column;
        for (var y = Math.Max(row - 1, 0); y <= Math.Min(row + 1, ys.Count - 1); y++)
        {
            for (var x = Math.Max(column - 1, 0); x <= Math.Min(column + 1, xs.Count - 1); x++)
            {
                if (y * xs.Count + x is var other && (other < cell ? power[other] >= power[cell] : power[other] > power[cell]))
                    return false;
            }
        }

        return true;
    }
}
