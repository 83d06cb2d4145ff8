using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Wavegraph.Numerics;

namespace Wavegraph.Localization.AngleDelay;

/// <summary>
/// The fit of each delay and angle: the share of its steering vector that lies in the signal subspace. MUSIC's spectrum is
/// 1/(1 - fit), so the noise subspace is never formed. At one delay the fit is a short Fourier series in the angle's sine.
/// </summary>
internal sealed class AngleDelaySearch
{
    // Single precision cannot tell a fit any nearer to 1.
    private const float LeastMisfit = 1e-6f;
    private const float RoundingMargin = 1.001f;

    private readonly int antennas,
        angles;
    private readonly double binMetres;
    private readonly DelaySteering byDelay;

    // A series has a term for the real and for the imaginary part of each lag: [term, angle], [delay, term] and [delay, angle].
    private readonly RealMatrix byAngle,
        series,
        fit;

    // The terms of one vector of delays.
    private readonly AlignedFloats terms;

    // What the fit at each delay cannot exceed, whatever the angle.
    private readonly float[] ceilings;
    private readonly bool[] searched,
        nearPeaks;
    private readonly float perSample;

    public AngleDelaySearch(GridFrames grid, Smoothing smoothing, int mostOrder, double wavelength, double direct, Axis paths, int angles)
    {
        var delays = paths.Values.Count;
        (antennas, this.angles, binMetres) = (smoothing.SubRows, angles, paths.Values[1]);
        var turnsPerMetre = grid.Comb.Step / Site.LightSpeed;
        byDelay = new(mostOrder * antennas, smoothing.SubColumns, delays, direct * turnsPerMetre, binMetres * turnsPerMetre);
        (series, fit, terms) = (new(delays, 2 * antennas), new(delays, Simd.Padded(angles)), new(2 * antennas * Simd.MostLanes));
        (ceilings, searched, nearPeaks) = (new float[delays], new bool[delays], new bool[delays]);

        perSample = 1f / (Math.Min(antennas, grid.Antennas.PlaceOf.Length) * Math.Min(smoothing.SubColumns, grid.Comb.PlaceOf.Length));
        byAngle = RealMatrix.Create(series.Columns, fit.Columns, (term, angle) =>
        {
            var lag = term / 2;
            var (sin, cos) = Math.SinCos(Math.Tau * lag * grid.Antennas.Step * SineAt(angle) / wavelength);
            return (lag == 0 ? 1 : 2) * perSample * (term % 2 == 0 ? cos : sin);
        });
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
        Array.Clear(nearPeaks);
        for (var delay = 1; delay < searched.Length - 1; delay++)
        {
            if (MayPeak(delay, least))
                nearPeaks[delay - 1] = nearPeaks[delay] = nearPeaks[delay + 1] = true;
        }

        SumSeries(nearPeaks);
        var peaks = new List<Echo>();
        for (var delay = 1; delay < searched.Length - 1; delay++)
        {
            if (MayPeak(delay, least))
                AddPeaks(delay, least, peaks);
        }

        return peaks;
    }

    /// <summary>MUSIC's spectrum, [delay, angle], with NaN where the search was pruned.</summary>
    [MethodImpl(Simd.Hot)]
    public Spectrum Spectrum()
    {
        SumSeries(searched);

        // A row's last vector spills into the next row, which is written later, or into the spare end.
        var power = GC.AllocateUninitializedArray<float>(searched.Length * angles + Simd.Lanes);
        for (var delay = 0; delay < searched.Length; delay++)
        {
            var numerator = Vector256.Create(searched[delay] ? 1 : float.NaN);
            var fits = Simd.Vectors(fit.Row(delay));
            for (var i = 0; i < fits.Length; i++)
            {
                var misfit = Vector256.MaxNative(Vector256<float>.One - fits[i], Vector256.Create(LeastMisfit));
                (numerator / misfit).CopyTo(power, delay * angles + i * Simd.Lanes);
            }
        }

        return new(power.AsMemory(0, searched.Length * angles), [searched.Length, angles]);
    }

    private static double Vertex(double before, double value, double after) => (before - after) / (2 * (before - 2 * value + after));

    private double SineAt(double angle) => 2 * angle / (angles - 1) - 1;

    [MethodImpl(Simd.Inline)]
    private bool IsSearched(int delay) => (uint)delay < searched.Length && searched[delay];

    [MethodImpl(Simd.Inline)]
    private bool MayPeak(int delay, float least) =>
        ceilings[delay] > least && searched[delay - 1] && searched[delay] && searched[delay + 1];

    // Of equal neighbours, the first one counts.
    [MethodImpl(Simd.Hot)]
    private void AddPeaks(int delay, float least, List<Echo> peaks)
    {
        Span<float> before = fit.Row(delay - 1),
            row = fit.Row(delay),
            after = fit.Row(delay + 1);
        for (var i = 0; i < row.Length / Simd.Lanes; i++)
        {
            var values = Simd.Vectors(row)[i];
            var tops =
                Vector256.GreaterThan(values, Vector256.MaxNative(Simd.Vectors(before)[i], Vector256.Create(least)))
                & Vector256.GreaterThanOrEqual(values, Simd.Vectors(after)[i]);
            for (var lanes = tops.ExtractMostSignificantBits(); lanes != 0; lanes &= lanes - 1)
            {
                var angle = i * Simd.Lanes + BitOperations.TrailingZeroCount(lanes);
                var (left, value, right) = (angle - 1, row[angle], angle + 1);
                if (left < 0 || right >= angles || value <= row[left] || value < row[right])
                    continue;
                if (value <= before[left] || value <= before[right] || value < after[left] || value < after[right])
                    continue;
                var sine = SineAt(angle + Vertex(row[left], value, row[right]));
                peaks.Add(new((delay + Vertex(before[angle], value, after[angle])) * binMetres, Math.Asin(sine), value));
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private void SumSeries(bool[] wanted)
    {
        for (int first = 0, end = 0; first < wanted.Length; first = ++end)
        {
            while (end < wanted.Length && wanted[end])
                end++;
            if (end > first)
                fit.RowRange(first, end - first).SetProduct(series.RowRange(first, end - first), byAngle);
        }
    }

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
            FindSeries<T>(byDelay.Above, order, above, 1);
            FindSeries<T>(byDelay.Below, order, below, -1);
            distance += T.Count - 1;
        }
    }

    /// <summary>Writes the series and the ceilings of a vector of delays, which go up or down from the first.</summary>
    [MethodImpl(Simd.Hot)]
    private unsafe void FindSeries<T>(AlignedFloats steered, int order, int first, int step)
        where T : unmanaged, ILanes<T>
    {
        T? found = null;
        for (int lane = 0, delay = first; lane < T.Count; lane++, delay += step)
        {
            if (!IsSearched(delay))
                continue;
            var bound = found ??= SumLagProducts((T*)steered.Address, order) * (perSample * RoundingMargin);
            ceilings[delay] = ((float*)&bound)[lane];
            var term = terms.Address + lane;
            foreach (ref var value in series.Row(delay))
            {
                value = *term;
                term += T.Count;
            }
        }
    }

    /// <summary>Sets lag l's terms to Σ z[p + l]·conj(z[p]) over the antennas p of every vector of the basis.</summary>
    /// <returns>The sum of the sizes of all lags, positive and negative.</returns>
    [MethodImpl(Simd.Hot)]
    private unsafe T SumLagProducts<T>(T* steered, int order)
        where T : unmanaged, ILanes<T>
    {
        var sums = (T*)terms.Address;
        nint width = 2 * antennas;
        T sizes = default;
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
                    T.AddProduct(ref rr, u, x);
                    T.AddProduct(ref ii, v, y);
                    T.AddProduct(ref ir, v, x);
                    T.AddProduct(ref ri, u, y);
                }
            }

            var (real, imaginary) = (sums[lag], sums[lag + 1]) = (rr + ii, ir - ri);
            sizes = T.Fma(T.Sqrt(T.Fma(real, real, imaginary * imaginary)), lag == 0 ? 1 : 2, sizes);
        }

        return sizes;
    }
}
