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

    // [delay, angle], with a spare row for the lanes that lie beyond either end.
    private readonly float[] fit;
    private readonly bool[] searched;

    public AngleDelaySearch(GridFrames grid, Smoothing smoothing, int mostOrder, double wavelength, double direct, Axis paths, int angles)
    {
        var delays = paths.Values.Count;
        (antennas, this.angles, stride, binMetres) = (smoothing.SubRows, angles, Simd.Padded(angles, 2 * Simd.MostLanes), paths.Values[1]);
        var turnsPerMetre = grid.Comb.Step / Site.LightSpeed;
        byDelay = new(mostOrder * antennas, smoothing.SubColumns, delays, direct * turnsPerMetre, binMetres * turnsPerMetre);
        series = new(2 * antennas * Simd.MostLanes);
        (byAngle, fit, searched) = (new(2 * antennas * stride), new float[(delays + 1) * stride], new bool[delays]);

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
                var row = delay * stride + first;
                var values = Vector256.Create(fit, row);
                var above =
                    Vector256.GreaterThan(values, Vector256.Create(least))
                    & Vector256.GreaterThan(values, Vector256.Create(fit, row - stride))
                    & Vector256.GreaterThanOrEqual(values, Vector256.Create(fit, row + stride));
                for (var lanes = above.ExtractMostSignificantBits(); lanes != 0; lanes &= lanes - 1)
                {
                    var angle = first + BitOperations.TrailingZeroCount(lanes);
                    var at = delay * stride + angle;
                    if (angle > 0 && angle < angles - 1 && BeatsOtherAngles(at))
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
    private bool BeatsOtherAngles(int at)
    {
        // Of equal neighbours, the first one counts.
        var value = fit[at];
        return value > fit[at - 1]
            && value >= fit[at + 1]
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

    [MethodImpl(Simd.Inline)]
    private bool IsSearched(int delay) => (uint)delay < searched.Length && searched[delay];

    [MethodImpl(Simd.Hot)]
    private void Scan<T>(int order)
        where T : unmanaged, ILanes<T>
    {
        for (var distance = 0; distance < byDelay.Middle; distance++)
        {
            var (above, below) = (byDelay.Middle + distance, byDelay.Middle - 1 - distance);
            if (!IsSearched(above) && !IsSearched(below))
                continue;
            byDelay.Steer<T>(distance);
            Fit<T>(byDelay.Above, order, above, 1);
            Fit<T>(byDelay.Below, order, below, -1);
            distance += T.Count - 1;
        }
    }

    /// <summary>Writes the fits of a vector of delays, which go up or down from the first.</summary>
    [MethodImpl(Simd.Hot)]
    private unsafe void Fit<T>(AlignedFloats steered, int order, int first, int step)
        where T : unmanaged, ILanes<T>
    {
        var hasSeries = false;
        fixed (float* rows = fit)
        {
            for (int lane = 0, delay = first; lane < T.Count; lane += 4, delay += 4 * step)
            {
                var (a, b, c, d) = (RowOf(delay), RowOf(delay + step), RowOf(delay + 2 * step), RowOf(delay + 3 * step));
                if (a == b && c == d)
                    continue;
                if (!hasSeries)
                    SumLagProducts((T*)steered.Address, order);
                hasSeries = true;
                SumSeries(series.Address + lane, (T*)(rows + a), (T*)(rows + b), (T*)(rows + c), (T*)(rows + d));
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private int RowOf(int delay) => stride * (IsSearched(delay) ? delay : searched.Length);

    // series[l] = Σ z[p + l]·conj(z[p]) over the antennas p of every vector of the basis.
    [MethodImpl(Simd.Hot)]
    private unsafe void SumLagProducts<T>(T* steered, int order)
        where T : unmanaged, ILanes<T>
    {
        var sums = (T*)series.Address;
        nint width = 2 * antennas;
        for (nint lag = 0; lag < width; lag += 2)
        {
            T rr = default,
                ii = default,
                ir = default,
                ri = default;
            for (var start = steered; start < steered + width - lag; start += 2)
            {
                for (T* z = start, end = z + order * width; z < end; z += width)
                {
                    var (x, y, u, v) = (z[0], z[1], z[lag], z[lag + 1]);
                    (rr, ii, ir, ri) = (T.Fma(u, x, rr), T.Fma(v, y, ii), T.Fma(v, x, ir), T.Fma(u, y, ri));
                }
            }

            (sums[lag], sums[lag + 1]) = (rr + ii, ir - ri);
        }
    }

    // Four delays by two vectors of angles at a time.
    [MethodImpl(Simd.Hot)]
    private unsafe void SumSeries<T>(float* coefficients, T* a, T* b, T* c, T* d)
        where T : unmanaged, ILanes<T>
    {
        nint width = stride / T.Count;
        for (nint i = 0; i < width; i += 2)
        {
            T a0 = default,
                a1 = default,
                b0 = default,
                b1 = default,
                c0 = default,
                c1 = default,
                d0 = default,
                d1 = default;
            var wave = (T*)byAngle.Address + i;
            for (float* term = coefficients, end = term + 2 * antennas * T.Count; term < end; term += T.Count, wave += width)
            {
                T one = wave[0],
                    other = wave[1],
                    first = term[0],
                    second = term[1],
                    third = term[2],
                    fourth = term[3];
                (a0, a1, b0, b1) = (T.Fma(first, one, a0), T.Fma(first, other, a1), T.Fma(second, one, b0), T.Fma(second, other, b1));
                (c0, c1, d0, d1) = (T.Fma(third, one, c0), T.Fma(third, other, c1), T.Fma(fourth, one, d0), T.Fma(fourth, other, d1));
            }

            (a[i], a[i + 1], b[i], b[i + 1], c[i], c[i + 1], d[i], d[i + 1]) = (a0, a1, b0, b1, c0, c1, d0, d1);
        }
    }
}
