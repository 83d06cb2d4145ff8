using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Wavegraph.Algorithms.Numerics;
using Wavegraph.Algorithms.Subspaces;

namespace Wavegraph.Localization.AngleDelay;

/// <summary>
/// The fit of each delay and angle: the share of its steering vector that lies in the signal subspace. MUSIC's spectrum is
/// 1/(1 - fit), so the noise subspace is never formed. At one delay the fit is a short Fourier series in the angle's sine.
/// </summary>
internal sealed class AngleDelaySearch
{
    // Single precision cannot tell a fit any nearer to 1.
    private const float LeastMisfit = 1e-6f;

    private readonly int antennas,
        angles,
        stride;
    private readonly double binMetres;
    private readonly DelaySteering byDelay;

    // [lag·2 + real or imaginary, angle], and the matching coefficients of a vector of delays.
    private readonly AlignedFloats byAngle,
        series;
    private readonly float[] fit;
    private readonly bool[] searched;

    public AngleDelaySearch(GridFrames grid, Smoothing smoothing, int mostOrder, double wavelength, double direct, Axis paths, int angles)
    {
        var delays = paths.Values.Count;
        (antennas, this.angles, stride, binMetres) = (smoothing.SubRows, angles, Simd.Padded(angles, 2 * Simd.MostLanes), paths.Values[1]);
        byDelay = new(mostOrder * antennas, smoothing.SubColumns, delays, bin =>
            grid.Comb.Step * (direct + bin * binMetres) / Site.LightSpeed
        );
        series = new(2 * antennas * Simd.MostLanes);
        (byAngle, fit, searched) = (new(2 * antennas * stride), new float[delays * stride], new bool[delays]);

        var samples = Math.Min(antennas, grid.Antennas.PlaceOf.Length) * Math.Min(smoothing.SubColumns, grid.Comb.PlaceOf.Length);
        for (var lag = 0; lag < antennas; lag++)
        {
            for (var angle = 0; angle < angles; angle++)
            {
                var term = Complex.FromPolarCoordinates(
                    (lag == 0 ? 1.0 : 2.0) / samples,
                    Math.Tau * lag * grid.Antennas.Step * SineAt(angle) / wavelength
                );
                (byAngle.Span[2 * lag * stride + angle], byAngle.Span[(2 * lag + 1) * stride + angle]) = (
                    (float)term.Real,
                    (float)term.Imaginary
                );
            }
        }
    }

    /// <summary>Which delays to search. Set it before <see cref="Scan"/>.</summary>
    public Span<bool> Searched => searched;

    [MethodImpl(Simd.Hot)]
    public void Scan(in ComplexMatrix basis)
    {
        byDelay.Load(basis);
        if (Simd.IsWide)
            Scan<Sixteen>(basis.Rows);
        else
            Scan<Eight>(basis.Rows);
    }

    /// <summary>The maxima of 3 by 3 searched cells that reach this fit, each refined by a parabola along either axis.</summary>
    [MethodImpl(Simd.Hot)]
    public List<Echo> Peaks(float least)
    {
        var peaks = new List<Echo>();
        for (var delay = 1; delay < searched.Length - 1; delay++)
        {
            if (!(searched[delay - 1] && searched[delay] && searched[delay + 1]))
                continue;
            for (var first = 0; first < angles; first += Simd.Lanes)
            {
                var above = Vector256.GreaterThan(Vector256.Create(fit, delay * stride + first), Vector256.Create(least));
                for (var lanes = above.ExtractMostSignificantBits(); lanes != 0; lanes &= lanes - 1)
                {
                    var angle = first + BitOperations.TrailingZeroCount(lanes);
                    var at = delay * stride + angle;
                    if (angle > 0 && angle < angles - 1 && IsPeak(at))
                        peaks.Add(new((delay + Vertex(at, stride)) * binMetres, Math.Asin(SineAt(angle + Vertex(at, 1))), fit[at]));
                }
            }
        }

        return peaks;
    }

    /// <summary>MUSIC's spectrum, [delay, angle], with NaN where the search was pruned.</summary>
    [MethodImpl(Simd.Hot)]
    public Spectrum Spectrum()
    {
        // A row's last vector spills into the next row, which is written later, or into the spare end.
        var power = GC.AllocateUninitializedArray<float>(searched.Length * angles + Simd.Lanes);
        for (var delay = 0; delay < searched.Length; delay++)
        {
            var numerator = Vector256.Create(searched[delay] ? 1 : float.NaN);
            for (var angle = 0; angle < angles; angle += Simd.Lanes)
            {
                var misfit = Vector256<float>.One - Vector256.Create(fit, delay * stride + angle);
                (numerator / Vector256.MaxNative(misfit, Vector256.Create(LeastMisfit))).CopyTo(power, delay * angles + angle);
            }
        }

        return new(power.AsMemory(0, searched.Length * angles), [searched.Length, angles]);
    }

    private double SineAt(double angle) => 2 * angle / (angles - 1) - 1;

    [MethodImpl(Simd.Inline)]
    private bool IsPeak(int at)
    {
        // Of equal neighbours, the first one counts.
        var value = fit[at];
        return value > fit[at - 1]
            && value >= fit[at + 1]
            && value > fit[at - stride]
            && value >= fit[at + stride]
            && value > fit[at - stride - 1]
            && value > fit[at - stride + 1]
            && value >= fit[at + stride - 1]
            && value >= fit[at + stride + 1];
    }

    private double Vertex(int at, int step)
    {
        double before = fit[at - step],
            after = fit[at + step];
        return (before - after) / (2 * (before - 2.0 * fit[at] + after));
    }

    [MethodImpl(Simd.Hot)]
    private void Scan<T>(int order)
        where T : unmanaged, ILanes<T>
    {
        Span<T> real = byDelay.Real.Vectors<T>(),
            imaginary = byDelay.Imaginary.Vectors<T>();
        for (var first = 0; first < searched.Length; first++)
        {
            if (!searched[first])
                continue;
            series.Span.Clear();
            byDelay.Steer<T>(first);
            for (var k = 0; k < order; k++)
                AddLagProducts<T>(real.Slice(k * antennas, antennas), imaginary.Slice(k * antennas, antennas));
            for (var lane = 0; lane < Math.Min(T.Count, searched.Length - first); lane++)
                SumSeries(lane, Simd.Vectors<T>(fit.AsSpan((first + lane) * stride, stride)));
            first += T.Count - 1;
        }
    }

    // series[l] += Σ z[p + l]·conj(z[p]) over the antennas p.
    [MethodImpl(Simd.Hot)]
    private void AddLagProducts<T>(ReadOnlySpan<T> real, ReadOnlySpan<T> imaginary)
        where T : unmanaged, ILanes<T>
    {
        var sums = series.Vectors<T>();
        for (var lag = 0; lag < real.Length; lag++)
        {
            var (re, im) = (sums[2 * lag], sums[2 * lag + 1]);
            for (var p = lag; p < real.Length; p++)
            {
                re += T.Fma(real[p], real[p - lag], imaginary[p] * imaginary[p - lag]);
                im += imaginary[p] * real[p - lag] - real[p] * imaginary[p - lag];
            }

            (sums[2 * lag], sums[2 * lag + 1]) = (re, im);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void SumSeries<T>(int lane, Span<T> row)
        where T : unmanaged, ILanes<T>
    {
        var coefficients = series.Span;
        var waves = byAngle.Vectors<T>();
        for (var i = 0; i < row.Length; i += 2)
        {
            T one = default,
                other = default;
            for (int at = i, term = lane; at < waves.Length; at += row.Length, term += T.Count)
            {
                T coefficient = coefficients[term];
                (one, other) = (T.Fma(coefficient, waves[at], one), T.Fma(coefficient, waves[at + 1], other));
            }

            (row[i], row[i + 1]) = (one, other);
        }
    }
}
