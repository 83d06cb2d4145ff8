using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Wavegraph.Localization.Clustering;
using Wavegraph.Localization.CompressedSensing;

namespace Wavegraph.Tests.Localization;

public class CbcsTests
{
    private static readonly (double X, double Y, Complex Amplitude)[] Echoes =
    [
        (0.21, 0.3, 1),
        (0.9, 0.66, new(0, 0.7)),
        (0.6, 0.09, -0.5),
    ];

    private readonly Random random = new(3);

    [Theory]
    [InlineData(1, 0, 1e-9)]
    [InlineData(1, 20, 1)]
    [InlineData(2, 0, 1e9)]
    public void It_finds_each_echo_with_its_power_at_any_level_and_with_lost_links(int transmitters, int lost, double level)
    {
        var site = CircularArray.Of(61).LitBy([.. Enumerable.Range(0, transmitters).Select(i => new Point3(-1, 2 * i, 0.8))]);
        var frame = site.Frame((link, _) => link < lost ? Complex.NaN : level * (Heard(site, link) + 0.02 * random.Noise()));

        var found = Run(site, frame, new()).Points.OrderByDescending(point => point.Weight).ToList();

        Assert.Equal(Echoes.Length, found.Count);
        foreach (var (echo, point) in Echoes.Zip(found))
        {
            Assert.Equal(0, double.Hypot(point.X - echo.X, point.Y - echo.Y), 1e-9);
            Assert.Equal(Math.Pow(echo.Amplitude.Magnitude, 2), point.Weight / found[0].Weight, 0.02);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void With_every_cell_a_candidate_it_climbs_the_marginal_likelihood_as_a_direct_search_does(int seed)
    {
        var (site, noise) = (CircularArray.Of(10) with { Area = new(0, 0.3, 0, 0.2) }, new Random(seed));
        var frame = site.Frame((link, _) => site.Path(link, 0, 0.07, 0.12) + 0.6 * site.Path(link, 0, 0.26, 0.03) + 0.2 * noise.Noise());

        var found = Run(
            site,
            frame,
            new()
            {
                Step = 0.05,
                Price = 0.5,
                MaxIterations = 12,
            }
        )
            .Points.OrderBy(point => (point.Y, point.X))
            .ToList();

        var expected = Directly(site, frame, price: 0.5, steps: 12);
        Assert.True(expected.Count >= 2);
        Assert.Equal(expected.Select(point => (point.X, point.Y)), found.Select(point => (point.X, point.Y)));
        Assert.All(expected.Zip(found), pair => Assert.Equal(pair.First.Weight, pair.Second.Weight, 0.005));
    }

    [Fact]
    public void The_map_is_the_share_of_the_power_that_one_echo_explains()
    {
        var site = CircularArray.Of(16);
        var frame = site.Frame((link, _) => Heard(site, link));

        var map = Run(site, frame, new()).Map!;

        Assert.Equal([31, 41], map.Shape);
        var links = Enumerable.Range(0, 16).ToList();
        for (var cell = 0; cell < map.Power.Length; cell += 7)
        {
            var sum = links.Select(link => frame[link, 0] / site.Path(link, 0, cell % 41 * 0.03, cell / 41 * 0.03)).Aggregate(Complex.Add);
            Assert.Equal(
                Math.Pow(sum.Magnitude, 2) / 16 / links.Sum(link => Math.Pow(frame[link, 0].Magnitude, 2)),
                map.Power.Span[cell],
                2e-4
            );
        }
    }

    [Fact]
    public void A_blank_frame_gives_an_empty_scan() =>
        Assert.Empty(Run(CircularArray.Of(), CircularArray.Of().Frame((_, _) => 0), new()).Points);

    [Fact]
    public void An_area_in_millimetres_and_a_pair_of_antennas_are_refused()
    {
        string Refusal(Site site) => Assert.Throws<InputException>(() => Run(site, site.From(0, 0), new())).Message;

        Assert.Contains("in metres", Refusal(CircularArray.Of() with { Area = new(0, 4000, 0, 4500) }));
        Assert.Contains("3 or more", Refusal(CircularArray.Of(2)));
    }

    [Fact]
    public void Clusters_are_weighted_means_about_the_heaviest_points_and_faint_ones_go()
    {
        var node = new PeakClusters { Radius = 1, DynamicRange = 10 };
        Detections scan = new([new(1.7, 0, Weight: 1), new(0.8, 0, Weight: 2), new(0, 0.4, Weight: 6), new(5, 5, Weight: 0.7)]);

        var sent = new NodeTest(node).Feed(node.In, StreamHeader.Empty, [scan, new([])]).Run().Sent(node.Out);

        Assert.Equal(
            [(0.2, 0.3, 8), (1.7, 0, 1)],
            sent[0].Value.Items.Select(point => (Math.Round(point.X, 9), Math.Round(point.Y, 9), point.Weight))
        );
        Assert.Empty(sent[1].Value.Items);
    }

    private static Complex Heard(Site site, int link) =>
        Echoes.Select(echo => echo.Amplitude * site.Path(link, 0, echo.X, echo.Y)).Aggregate(Complex.Add);

    /// <summary>Tries every variance for every cell on -ln|B| - (N + a)·ln(yᴴB⁻¹y + b) itself, with none of the update formulas.</summary>
    private static List<Detection> Directly(Site site, CsiFrame frame, double price, int steps)
    {
        var links = site.Links.Count;
        var y = CreateVector.Dense(links, link => frame[link, 0]).Normalize(2) * Math.Sqrt(links);
        var cells = Enumerable.Range(0, 7 * 5).Select(cell => (X: cell % 7 * 0.05, Y: cell / 7 * 0.05)).ToList();
        var atoms = cells.ConvertAll(cell => CreateVector.Dense(links, link => site.Path(link, 0, cell.X, cell.Y)).Normalize(2));
        var outers = atoms.ConvertAll(atom => atom.OuterProduct(atom.Conjugate()));
        var (variances, b) = (new double[cells.Count], CreateMatrix.DenseIdentity<Complex>(links));
        double Score(int cell, double variance)
        {
            var factors = (b + (variance - variances[cell]) * outers[cell]).LU();
            return -Math.Log(factors.Determinant.Real)
                - (links + 1) * Math.Log(y.ConjugateDotProduct(factors.Solve(y)).Real + 0.1)
                - (variance > 0 ? price : 0);
        }

        double Gain(int cell, double variance) => Score(cell, variance) - Score(cell, variances[cell]);

        double BestVariance(int cell)
        {
            var (low, high) = (-6.0, 8.0);
            while (high - low > 1e-3)
            {
                var (left, right) = (low + 0.45 * (high - low), low + 0.55 * (high - low));
                (low, high) = Score(cell, Math.Exp(left)) < Score(cell, Math.Exp(right)) ? (left, high) : (low, right);
            }

            return Gain(cell, Math.Exp(low)) > Gain(cell, 0) ? Math.Exp(low) : 0;
        }

        for (var step = 0; step < steps; step++)
        {
            var (cell, variance) = cells.Select((_, cell) => (cell, BestVariance(cell))).MaxBy(move => Gain(move.cell, move.Item2));
            if (Gain(cell, variance) < 1e-3)
                break;
            b += (variance - variances[cell]) * outers[cell];
            variances[cell] = variance;
        }

        double Weight(int cell) => Math.Pow(variances[cell] * atoms[cell].ConjugateDotProduct(b.Solve(y)).Magnitude, 2) / links;
        var chosen = cells.Index().Where(cell => variances[cell.Index] > 0);
        return [.. chosen.Select(cell => new Detection(cell.Item.X, cell.Item.Y, Weight: Weight(cell.Index)))];
    }

    private static (IReadOnlyList<Detection> Points, Spectrum? Map) Run(Site site, CsiFrame frame, Cbcs node)
    {
        var result = new NodeTest(node).Feed(node.In, site.Header(10), [frame]).Run();
        return (Assert.Single(result.Sent(node.Out)).Value.Items, result.Sent(node.Map) is [var map] ? map.Value : null);
    }
}
