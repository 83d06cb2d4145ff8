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

    // [lag·2 + real or imaginary, angle], and the matching coefficients of eight delays.
    private readonly float[] byAngle,
        series;
    private readonly float[] fit;
    private readonly bool[] searched;

    public AngleDelaySearch(GridFrames grid, Smoothing smoothing, int mostOrder, double wavelength, double direct, Axis paths, int angles)
    {
        var delays = paths.Values.Count;
        (antennas, this.angles, stride, binMetres) = (smoothing.SubRows, angles, Simd.Padded(angles), paths.Values[1]);
        byDelay = new(mostOrder * antennas, smoothing.SubColumns, delays, bin =>
            grid.Comb.Step * (direct + bin * binMetres) / Site.LightSpeed
        );
        series = new float[2 * antennas * Simd.Lanes];
        (byAngle, fit, searched) = (new float[2 * antennas * stride], new float[delays * stride], new bool[delays]);

        var samples = Math.Min(antennas, grid.Antennas.PlaceOf.Length) * Math.Min(smoothing.SubColumns, grid.Comb.PlaceOf.Length);
        for (var lag = 0; lag < antennas; lag++)
        {
            for (var angle = 0; angle < angles; angle++)
            {
                var term = Complex.FromPolarCoordinates(
                    (lag == 0 ? 1.0 : 2.0) / samples,
                    Math.Tau * lag * grid.Antennas.Step * SineAt(angle) / wavelength
                );
                (byAngle[2 * lag * stride + angle], byAngle[(2 * lag + 1) * stride + angle]) = ((float)term.Real, (float)term.Imaginary);
            }
        }
    }

    /// <summary>Which delays to search. Set it before <see cref="Scan"/>.</summary>
    public Span<bool> Searched => searched;

    [MethodImpl(Simd.Hot)]
    public void Scan(in ComplexMatrix basis)
    {
        byDelay.Load(basis);
        for (var first = 0; first < searched.Length; first++)
        {
            if (!searched[first])
                continue;
            Array.Clear(series);
            byDelay.Steer(first);
            for (var k = 0; k < basis.Rows; k++)
                AddLagProducts(byDelay.Real.AsSpan(k * antennas, antennas), byDelay.Imaginary.AsSpan(k * antennas, antennas));
            SumSeries(first, Math.Min(Simd.Lanes, searched.Length - first));
            first += Simd.Lanes - 1;
        }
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

    // series[l] += Σ z[p + l]·conj(z[p]) over the antennas p.
    [MethodImpl(Simd.Hot)]
    private void AddLagProducts(ReadOnlySpan<Vector256<float>> real, ReadOnlySpan<Vector256<float>> imaginary)
    {
        var sums = Simd.Vectors(series.AsSpan());
        for (var lag = 0; lag < real.Length; lag++)
        {
            Vector256<float> re = default,
                im = default;
            for (var p = lag; p < real.Length; p++)
            {
                re += Simd.Fma(real[p], real[p - lag], imaginary[p] * imaginary[p - lag]);
                im += imaginary[p] * real[p - lag] - real[p] * imaginary[p - lag];
            }

            (sums[2 * lag], sums[2 * lag + 1]) = (sums[2 * lag] + re, sums[2 * lag + 1] + im);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void SumSeries(int firstDelay, int count)
    {
        var waves = Simd.Vectors(byAngle.AsSpan());
        var vectors = stride / Simd.Lanes;
        for (var lane = 0; lane < count; lane++)
        {
            var row = Simd.Vectors(fit.AsSpan((firstDelay + lane) * stride, stride));
            row.Clear();
            for (var term = 0; term < 2 * antennas; term += 2)
            {
                Vector256<float> re = Vector256.Create(series[term * Simd.Lanes + lane]),
                    im = Vector256.Create(series[(term + 1) * Simd.Lanes + lane]);
                Span<Vector256<float>> cos = waves.Slice(term * vectors, row.Length),
                    sin = waves.Slice((term + 1) * vectors, row.Length);
                for (var i = 0; i < row.Length; i++)
                    row[i] = Simd.Fma(re, cos[i], Simd.Fma(im, sin[i], row[i]));
            }
        }
    }
}
