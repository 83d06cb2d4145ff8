using System.Numerics;
using System.Runtime.CompilerServices;
using Wavegraph.Numerics;

namespace Wavegraph.Tracking.Direct;

/// <summary>A few frames at every anchor, and where the guide then had the transmitter.</summary>
internal sealed record Slice(double Time, Track Guide, AnchorSlice[] Anchors);

/// <summary>
/// One Gauss-Newton fit of a path to the phase and the delay of every anchor's direct path. On the true path, what an anchor hears
/// keeps its phase once the range is taken out, so each window's slices are compared with their own mean.
/// </summary>
internal sealed class PathFit
{
    // The inverse variance of a second of phase, in radians, where the direct path is as strong as all the rest.
    private const double PhaseWeight = 110;

    // Keeps a clear anchor from outweighing the others without limit, since some echoes share its delay and Doppler.
    private const double LeastRest = 0.1;

    // As shares of the peak's width: the error of a range after a metre's travel, and the error at which it counts half.
    private const double RangeError = 0.1,
        RangeOutlier = 0.3;

    // A speed that turns the phase by fewer radians than this while it holds is the anchors' own drift.
    private const double StillTurn = 2;

    // Jerk has Student's distribution with this many degrees of freedom, which lets a smooth drive have sudden stops and turns.
    private const double JerkFreedom = 4;

    // Deviations in metres: of a slice about a traced place, of the guide's place, and of a start that an earlier fit gave.
    private const double StiffShape = 0.1,
        SuppleShape = 0.01,
        GuidePlace = 3,
        KnownPlace = 0.1;

    // The metres of travel that may correct such a start in full.
    private const double Baseline = 3;

    private const int SuppleRounds = 4;

    private readonly DirectSmoother settings;
    private readonly Site site;
    private readonly AnchorBand band;
    private readonly IReadOnlyList<Slice> slices;
    private readonly double sliceSeconds;
    private readonly NormalEquations equations;
    private readonly double[] cables;
    private readonly (Point3 Place, Point3 Velocity)[] motion;
    private readonly Reading[] readings;

    public PathFit(DirectSmoother settings, Site site, AnchorBand band, IReadOnlyList<Slice> slices, double sliceSeconds)
    {
        (this.settings, this.site, this.band, this.slices, this.sliceSeconds) = (settings, site, band, slices, sliceSeconds);
        (Path, cables) = (new(slices.Count, sliceSeconds, site.TargetHeight), new double[site.Links.Count]);
        (equations, motion, readings) = (
            new(Path.Values.Length + cables.Length),
            new (Point3, Point3)[slices.Count],
            new Reading[slices.Count]
        );
        Evidence = new double[slices.Count];
    }

    public SplinePath Path { get; }

    /// <summary>For each slice, the share of an anchor's power that the path explains, summed over the anchors.</summary>
    public double[] Evidence { get; }

    /// <summary>Lays the path through these places.</summary>
    /// <param name="places">One for each slice.</param>
    /// <param name="isStiff">Whether sudden moves are smoothed away.</param>
    public PathFit Trace(IReadOnlyList<Point3> places, bool isStiff)
    {
        for (var i = 0; i < Path.Height; i++)
            Path.Values[i] = i % 2 == 0 ? places[0].X : places[0].Y;

        // The prior lets a move be sudden only once it has seen it.
        for (var round = 0; round < (isStiff ? 1 : SuppleRounds); round++)
        {
            for (var i = 0; i < places.Count; i++)
                ExpectPlace(i, places[i], isStiff ? StiffShape : SuppleShape);
            Step();
        }

        return this;
    }

    /// <summary>Takes one step for each width of window.</summary>
    /// <param name="widths">In slices. Short windows forgive a wrong velocity, and long ones part the direct path from its echoes.</param>
    /// <param name="start">The first slice's place, if an earlier fit saw what came before it.</param>
    public PathFit Refine(IEnumerable<int> widths, Point3? start)
    {
        // At rest the frames say nothing new of the place, and each fit would carry it a little further off.
        var travel = Enumerable.Range(0, slices.Count).Max(slice => Path.Place(slice).DistanceTo(Path.Place(0)));
        var (origin, deviation) = start is { } known
            ? (known, KnownPlace * Math.Clamp(travel / Baseline, 0.01, 1))
            : (Path.Place(0), GuidePlace);
        foreach (var width in widths)
        {
            Array.Clear(Evidence);
            for (var slice = 0; slice < slices.Count; slice++)
                motion[slice] = (Path.Place(slice), Path.Velocity(slice));
            for (var link = 0; link < cables.Length; link++)
                Listen(link, width);
            ExpectPlace(0, origin, deviation);
            Step();
        }

        return this;
    }

    private void ExpectPlace(int slice, Point3 place, double deviation)
    {
        var (first, miss, weight) = (SplinePath.First(slice), place - Path.Place(slice), 1 / (deviation * deviation));
        equations.Add([first, first + 2, first + 4, first + 6], SplinePath.Shares(slice), weight, weight * miss.X);
        equations.Add([first + 1, first + 3, first + 5, first + 7], SplinePath.Shares(slice), weight, weight * miss.Y);
    }

    /// <summary>Adds what is known beforehand, and moves every unknown to the least cost.</summary>
    private void Step()
    {
        var (values, variance) = (Path.Values, settings.JerkNoise * Math.Pow(Path.KnotSeconds, 5));
        double Jerk(int i) => values[i + 6] - 3 * values[i + 4] + 3 * values[i + 2] - values[i];
        for (var knot = 0; knot + SplinePath.Reach <= Path.Height; knot += 2)
        {
            var weight = 1 / (variance + (Jerk(knot) * Jerk(knot) + Jerk(knot + 1) * Jerk(knot + 1)) / JerkFreedom);
            for (var i = knot; i < knot + 2; i++)
                equations.Add([i, i + 2, i + 4, i + 6], [-1, 3, -3, 1], weight, -weight * Jerk(i));
        }

        // Where nothing was heard, this alone keeps the step finite.
        for (var i = 0; i < Path.Height; i++)
            equations.Expect(i, 0, 100);
        equations.Expect(Path.Height, site.TargetHeight - values[Path.Height], settings.HeightError);
        for (var link = 0; link < cables.Length; link++)
            equations.Expect(values.Length + link, -cables[link], settings.CableError);

        var steps = equations.Solve();
        Path.Move(steps);
        for (var link = 0; link < cables.Length; link++)
            cables[link] += steps[values.Length + link];
    }

    [MethodImpl(Simd.Hot)]
    private void Listen(int link, int width)
    {
        var anchor = site.Receivers[site.Links[link].Receiver];
        for (var slice = 0; slice < readings.Length; slice++)
        {
            var ray = motion[slice].Place - anchor;
            var (range, heard) = (Math.Max(ray.Length(), 1e-6), slices[slice].Anchors[link]);
            var (value, slope) = heard.Follow(range, ray.Dot(motion[slice].Velocity) / range, cables[link]);
            readings[slice] = new()
            {
                Direction = 1 / range * ray,
                Value = value,
                Slope = slope,
                Power = heard.Power,
            };
        }

        // A Hann window half as long again resolves about as finely as an even one of this width.
        var (half, hop) = (3 * width / 4, (width + 2) / 4);
        Span<double> taper = stackalloc double[2 * half + 1];
        for (var i = 0; i < taper.Length; i++)
            taper[i] = 1 + Math.Cos(Math.PI * (i - half) / (half + 0.5));
        for (var centre = readings.Length - 1; centre >= 0; centre -= hop)
        {
            var (first, end) = (Math.Max(centre - half, 0), Math.Min(centre + half + 1, readings.Length));
            AddWindow(link, first, taper.Slice(first - centre + half, end - first), hop * sliceSeconds);
        }

        Span<int> unknowns = stackalloc int[SplinePath.Reach + 1];
        Span<double> slopes = stackalloc double[unknowns.Length];
        for (var slice = 0; slice < readings.Length; slice++)
        {
            Number(unknowns, slice);
            slopes.Clear();
            AddRangeSlopes(slopes, slice, slice, 1);
            equations.Add(unknowns, slopes, readings[slice].Weight, readings[slice].Pull);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void AddWindow(int link, int first, ReadOnlySpan<double> taper, double seconds)
    {
        var (total, value, slope, power, speed) = (0.0, Complex.Zero, Complex.Zero, 0.0, 0.0);
        var still = StillTurn / band.Wavenumber / settings.Coherence;
        foreach (var weight in taper)
            total += weight;
        var count = SplinePath.First(first + taper.Length - 1) - SplinePath.First(first) + SplinePath.Reach + 1;
        Span<int> unknowns = stackalloc int[count + 1];
        Span<double> slopes = stackalloc double[count + 1];
        for (var i = 0; i < taper.Length; i++)
        {
            var (share, reading) = (taper[i] / total, readings[first + i]);
            (value, slope, power) = (value + share * reading.Value, slope + share * reading.Slope, power + share * reading.Power);
            speed += share * Math.Max(0, motion[first + i].Velocity.Length() - still);
            AddRangeSlopes(slopes[..count], first, first + i, share);
        }

        // The direct path against all else that this anchor hears, so that a weak but clear anchor counts and a blocked one does not.
        var explained = Math.Min((value.Real * value.Real + value.Imaginary * value.Imaginary) / power, 1);
        if (!(explained > 0))
            return;
        var trust = seconds * explained / (1 - explained + LeastRest);
        var (stiffness, inverse) = (trust * PhaseWeight * band.Wavenumber * band.Wavenumber, 1 / value);
        for (var i = 0; i < taper.Length; i++)
        {
            ref var reading = ref readings[first + i];
            Evidence[first + i] += explained * taper[i] / total * seconds / sliceSeconds;
            reading.Weight += stiffness * taper[i] / total;
            reading.Pull -= stiffness * taper[i] / total * (reading.Value * inverse).Imaginary / band.Wavenumber;
        }

        // The anchor's own phase is unknown, so the window's mean range is taken out again.
        Number(unknowns[..count], first);
        equations.Add(unknowns[..count], slopes[..count], -stiffness, 0);

        // Echoes bias the delay in the same way until the transmitter moves, so it counts by distance and not by time.
        (unknowns[count], slopes[count]) = (Path.Values.Length + link, 1);
        var miss = (slope * inverse).Real * band.PeakWidth;
        var precision = trust * speed / (1 + miss * miss / (RangeOutlier * RangeOutlier)) / Math.Pow(RangeError * band.PeakWidth, 2);
        equations.Add(unknowns, slopes, precision, precision * miss * band.PeakWidth);
    }

    /// <summary>Writes the unknowns from a slice's first one on, and the height last.</summary>
    [MethodImpl(Simd.Inline)]
    private void Number(Span<int> unknowns, int first)
    {
        for (var i = 0; i < unknowns.Length; i++)
            unknowns[i] = SplinePath.First(first) + i;
        unknowns[^1] = Path.Height;
    }

    /// <summary>Adds a share of how a slice's range changes with each of those unknowns.</summary>
    [MethodImpl(Simd.Inline)]
    private void AddRangeSlopes(Span<double> slopes, int first, int slice, double share)
    {
        var (at, direction) = (SplinePath.First(slice) - SplinePath.First(first), share * readings[slice].Direction);
        foreach (var weight in SplinePath.Shares(slice))
        {
            slopes[at++] += weight * direction.X;
            slopes[at++] += weight * direction.Y;
        }

        slopes[^1] += direction.Z;
    }

    /// <summary>One slice at the anchor in hand, and the sum of what its windows say of its range.</summary>
    private record struct Reading(Point3 Direction, Complex Value, Complex Slope, double Power, double Weight, double Pull);
}
