using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Wavegraph.Numerics;

namespace Wavegraph.Estimation;

/// <summary>
/// How well a frame matches a single path through each place: |Σ h·a*| / Σ |h|, which is 1 for that path alone (Li et al.,
/// Contact-Free Multi-Target Tracking Using Distributed Massive MIMO-OFDM Communication System, Eq. 5).
/// </summary>
public sealed class MatchedFilter
{
    /// <summary>Two coordinates and a common phase take three links to find.</summary>
    public const int FewestLinks = 3;

    // The climb from the best cell ends at steps of this share of a wavelength.
    private const double Finest = 1e-4;
    private const int MostClimbs = 100;

    private readonly Steering steering;
    private readonly SteeringTable table;
    private readonly LocalField local;
    private readonly Snapshot snapshot;
    private readonly float[] power;
    private bool isScanned;

    /// <summary>Prepares to search a site's area on a grid with this step in metres.</summary>
    public MatchedFilter(Site site, double step)
    {
        if (site.Links.Count < FewestLinks)
        {
            throw new InputException(
                $"A matched filter needs {FewestLinks} or more phase-coherent antennas, and the input has {site.Links.Count}. "
                    + "Use more."
            );
        }

        table = SteeringTable.Of(site, step);
        (steering, local, snapshot, power) = (table.Steering, new(table.Steering), new(site.Links.Count), new float[table.Length]);
    }

    /// <summary>The places that are searched first.</summary>
    public FloorGrid Grid => table.Grid;

    /// <summary>Takes a frame, and says whether enough links heard it.</summary>
    public bool Observe(CsiFrame frame)
    {
        snapshot.Take(frame);
        isScanned = false;
        return snapshot.Heard >= FewestLinks;
    }

    /// <summary>Writes the match at many places, whole vectors of them. That is several times faster where they lie close together.</summary>
    [MethodImpl(Simd.Hot)]
    public void Match(ReadOnlySpan<float> x, ReadOnlySpan<float> y, Span<float> into)
    {
        var isLocal = local.TryCover(
            snapshot,
            TensorPrimitives.Min(x),
            TensorPrimitives.Max(x),
            TensorPrimitives.Min(y),
            TensorPrimitives.Max(y)
        );
        ReadOnlySpan<Vector256<float>> across = Simd.Vectors(x),
            along = Simd.Vectors(y);
        var matches = Simd.Vectors(into);
        for (var i = 0; i < matches.Length; i++)
            matches[i] = isLocal ? MatchOf(local.Power(across[i], along[i])) : Match(across[i], along[i]);
    }

    /// <summary>The best place in the area, found on the grid and then between its points. Its weight is its match.</summary>
    [MethodImpl(Simd.Hot)]
    public Detection Search()
    {
        var cell = TensorPrimitives.IndexOfMax(Scan());
        var (x, y) = ((float)Grid.X(cell), (float)Grid.Y(cell));
        var best = Match(Vector256.Create(x), Vector256.Create(y))[0];
        var (across, along) = (Vector256.Create(-1f, 0, 1, -1, 1, -1, 0, 1), Vector256.Create(-1f, -1, -1, 0, 0, 1, 1, 1));
        var reach = (float)Grid.Step / 2;
        for (var climb = 0; climb < MostClimbs && reach > Finest * steering.Wavelength; climb++)
        {
            var (aroundX, aroundY) = (Simd.Fma(across, Vector256.Create(reach), x), Simd.Fma(along, Vector256.Create(reach), y));
            var (matches, before) = (Match(aroundX, aroundY), best);
            for (var lane = 0; lane < Simd.Lanes; lane++)
            {
                if (matches[lane] > best)
                    (best, x, y) = (matches[lane], aroundX[lane], aroundY[lane]);
            }

            if (best == before)
                reach /= 2;
        }

        return new(x, y, Weight: best);
    }

    /// <summary>Whether a match is no better than the best that noise would find somewhere in the area.</summary>
    public bool CouldBeNoise(double match)
    {
        // At one place noise has an exponentially distributed power, whose mean is the number of links. An area holds
        // independent places about a quarter of a wavelength apart, and the greatest of n such powers is near ln n.
        var places = 1 + 16 * Grid.Area.Width * Grid.Area.Depth / (steering.Wavelength * steering.Wavelength);
        return Math.Pow(match * snapshot.Magnitudes, 2) < snapshot.Heard * (Math.Log(places) + 1);
    }

    /// <summary>The square of the match over the grid.</summary>
    public Spectrum Map() => Grid.Map(Scan(), 1 / (snapshot.Magnitudes * snapshot.Magnitudes));

    [MethodImpl(Simd.Inline)]
    private Vector256<float> Match(Vector256<float> x, Vector256<float> y) => MatchOf(steering.Correlate(snapshot, x, y).Power);

    [MethodImpl(Simd.Inline)]
    private Vector256<float> MatchOf(Vector256<float> powers) => Vector256.Sqrt(powers) / (float)snapshot.Magnitudes;

    private ReadOnlySpan<float> Scan()
    {
        if (!isScanned)
            table.Power(snapshot.Real, snapshot.Imaginary, power);
        isScanned = true;
        return power.AsSpan(0, Grid.Count);
    }
}
