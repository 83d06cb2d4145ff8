using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;
using Numbers = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace Wavegraph.Calibration.AntennaArrays;

/// <summary>
/// One antenna's phase error across the band: ψ(n) = atan(g·sin(nτ + ε) / cos nτ) + n·s + c, for IQ imbalance, sampling
/// offset and carrier phase (Li et al., Eq. 2-3). The five numbers trade off against each other, so only the curve means anything.
/// </summary>
internal sealed class PhaseCurve
{
    private const int Unknowns = 5,
        MostIterations = 30;

    // Each subcarrier's place in the band, from 0 to 1, which stands for n and keeps the unknowns of one size.
    private readonly double[] places;
    private readonly int[] rising;

    public PhaseCurve(IReadOnlyList<double> offsets)
    {
        var (low, width) = (offsets.Min(), Math.Max(offsets.Max() - offsets.Min(), 1));
        places = [.. offsets.Select(offset => (offset - low) / width)];
        rising = [.. Enumerable.Range(0, places.Length).OrderBy(i => places[i])];
    }

    /// <summary>The curve nearest to the phases of these values, of which zeros say nothing. Too few are their own curve.</summary>
    public double[] Fit(Complex[] values)
    {
        int[] known = [.. rising.Where(i => values[i] != Complex.Zero)];
        double[] at = [.. known.Select(i => places[i])];
        if (at.Distinct().Count() <= Unknowns)
            return Array.ConvertAll(values, value => value.Phase);

        var phases = Unwrap(at, [.. known.Select(i => values[i])]);
        var (offset, slope) = MathNet.Numerics.Fit.Line(at, phases);
        const double Gain = 0.8,
            Timing = 2.2;
        var model = ObjectiveFunction.NonlinearModel(
            (p, x) => x.Map(place => Phase(p, place)),
            Derivatives,
            CreateVector.Dense(at),
            CreateVector.Dense(phases)
        );
        var best = new LevenbergMarquardtMinimizer(functionTolerance: 1e-10, stepTolerance: 1e-6, maximumIterations: MostIterations)
            .FindMinimum(model, CreateVector.Dense([Gain, Timing, 0, slope - Timing, offset]))
            .MinimizingPoint;
        return Array.ConvertAll(places, place => Phase(best, place));
    }

    // The arctangent stays within half a turn of nτ, which keeps it continuous.
    private static double Phase(Numbers p, double place)
    {
        var angle = place * p[1];
        return angle + Wrapped(Math.Atan2(p[0] * Math.Sin(angle + p[2]), Math.Cos(angle)) - angle) + place * p[3] + p[4];
    }

    private static Matrix<double> Derivatives(Numbers p, Numbers at)
    {
        var slopes = CreateMatrix.Dense<double>(at.Count, Unknowns);
        for (var i = 0; i < at.Count; i++)
        {
            var (sin, cos) = Math.SinCos(at[i] * p[1]);
            var (skewedSin, skewedCos) = Math.SinCos(at[i] * p[1] + p[2]);
            var size = cos * cos + p[0] * p[0] * skewedSin * skewedSin + 1e-12;
            slopes[i, 0] = cos * skewedSin / size;
            slopes[i, 1] = at[i] * p[0] * (cos * skewedCos + sin * skewedSin) / size;
            slopes[i, 2] = p[0] * cos * skewedCos / size;
            (slopes[i, 3], slopes[i, 4]) = (at[i], 1);
        }

        return slopes;
    }

    /// <summary>Follows the mean slope of neighbours, so that a steep phase crosses a gap in the band without losing a turn.</summary>
    private static double[] Unwrap(double[] at, Complex[] values)
    {
        var steps = Enumerable.Range(1, at.Length - 1).ToList();
        var sizes = steps.Select(i => at[i] - at[i - 1]).Where(size => size > 0).Order().ToList();
        var usual = sizes[sizes.Count / 2];
        var turn = steps
            .Where(i => Math.Abs(at[i] - at[i - 1] - usual) < usual / 4)
            .Aggregate(Complex.Zero, (sum, i) => sum + values[i] * Complex.Conjugate(values[i - 1]));
        var phases = new double[at.Length];
        phases[0] = values[0].Phase;
        foreach (var i in steps)
        {
            var expected = phases[i - 1] + turn.Phase * (at[i] - at[i - 1]) / usual;
            phases[i] = expected + Wrapped(values[i].Phase - expected);
        }

        return phases;
    }

    private static double Wrapped(double angle) => angle - Math.Tau * Math.Round(angle / Math.Tau);
}
