using System.Numerics.Tensors;

namespace Wavegraph.Tracking.Grid;

/// <summary>Gives the evidence of a map of the floor, in which a place's log-likelihood is its power over the map's mean.</summary>
/// <remarks>That is exact for a matched filter in noise. The map is read bilinearly, and has no power beyond its edge.</remarks>
[Node("evidence.map", Prompt = true, Converts = true)]
public sealed class MapEvidence : Transform<Spectrum, Evidence>
{
    private (Axis Y, Axis X) grid;

    /// <summary>The factor on each map's log-likelihood. Lower it if successive maps share their errors.</summary>
    [Parameter(Min = 0.001, Max = 1000)]
    public double Trust { get; init; } = 1;

    internal static (Axis Y, Axis X) GridOf(StreamHeader maps) =>
        maps.Axes is [{ Name: "y", Values.Count: > 1 } y, { Name: "x", Values.Count: > 1 } x]
            ? (y, x)
            : throw new InputException(
                "It takes maps over y and x, with two cells or more each way, and these spectra are over "
                    + $"{string.Join(" and ", maps.Axes.Select(axis => $"{axis.Values.Count} of {axis.Name}"))}. "
                    + "Wire it to the 'map' of localization.matched-filter."
            );

    /// <summary>The factor that turns a map's power into log-likelihoods, or null if it measured nothing.</summary>
    internal static float? ScaleOf(Spectrum map, double trust) =>
        TensorPrimitives.Sum(map.Power.Span) / map.Power.Length is > 0 and var mean
        && float.IsFinite(mean)
        && float.IsFinite((float)(trust / mean))
            ? (float)(trust / mean)
            : null;

    protected override StreamHeader Open(StreamHeader input)
    {
        grid = GridOf(input);
        return input with { Axes = [grid.Y, grid.X] };
    }

    protected override void Process(Spectrum message, Output<Evidence> output) =>
        output.Send(
            ScaleOf(message, Trust) is { } scale
                ? new Mapped(message, scale, grid.Y.Values, grid.X.Values) { UsesVelocity = false }
                : Evidence.Nothing
        );

    private sealed class Mapped(Spectrum map, float scale, IReadOnlyList<double> ys, IReadOnlyList<double> xs) : Evidence
    {
        // A place that should lie on the edge may miss it by rounding. In cells.
        private const double Rounding = 1e-3;

        private readonly (double X, double Y) step = (xs[1] - xs[0], ys[1] - ys[0]);

        public override long Bytes => map.Bytes;

        public override IReadOnlyList<Detection> Peaks
        {
            get
            {
                var (row, column) = Math.DivRem(TensorPrimitives.IndexOfMax(map.Power.Span), xs.Count);
                return [new(xs[column], ys[row]) { Covariance = new(step.X * step.X, 0, step.Y * step.Y) }];
            }
        }

        public override void AddTo(States states, Span<float> sums)
        {
            var (left, bottom, columns, rows) = (xs[0], ys[0], xs.Count, ys.Count);
            for (var i = 0; i < states.Count; i++)
            {
                var (across, up) = ((states.X[i] - left) / step.X, (states.Y[i] - bottom) / step.Y);
                if (!(across > -Rounding && across < columns - 1 + Rounding && up > -Rounding && up < rows - 1 + Rounding))
                    continue;
                var (column, row) = (Math.Min((int)across, columns - 2), Math.Min((int)up, rows - 2));
                var cell = map.Power.Span[(row * columns + column)..];
                var share = (float)(across - column);
                sums[i] +=
                    scale
                    * float.Lerp(
                        float.Lerp(cell[0], cell[1], share),
                        float.Lerp(cell[columns], cell[columns + 1], share),
                        (float)(up - row)
                    );
            }
        }
    }
}
