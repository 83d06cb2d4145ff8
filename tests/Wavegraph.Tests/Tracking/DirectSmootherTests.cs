using MathNet.Numerics.LinearAlgebra;
using Wavegraph.Tracking.Direct;

namespace Wavegraph.Tests.Tracking;

public class DirectSmootherTests
{
    private const int Frames = 800;

    [Fact]
    public void A_guide_that_is_half_a_metre_off_leads_to_the_true_path_and_height()
    {
        var tracks = Refine(new(), Hall.Site with { TargetHeight = 1 })
            .Select(scan => (scan.Time, Track: scan.Value.Items.Single()))
            .ToArray();

        Assert.Equal(Frames / 5, tracks.Length);
        Assert.All(tracks, row => Assert.InRange(Arc(row.Time).DistanceTo(new(row.Track.X, row.Track.Y, row.Track.Z)), 0, 0.005));
        Assert.All(tracks, row => Assert.Equal(0.9, double.Hypot(row.Track.Vx, row.Track.Vy), 0.01));
    }

    [Fact]
    public void A_short_memory_an_echo_a_dead_anchor_and_a_silence_cost_centimetres()
    {
        var scans = Refine(new() { Lag = 1.8, Memory = 2 }, Hall.Site, echo: 0.4, isLost: (frame, link) =>
            link == 2 || frame is > 400 and < 450
        );

        Assert.All(scans.Skip(40), scan => Assert.InRange(Error(scan), 0, 0.05));
    }

    [Fact]
    public void Nothing_later_than_the_lag_changes_a_track()
    {
        IEnumerable<Track> Early(int frames) => Refine(new() { Lag = 1 }, Hall.Site, frames).Take(40).Select(scan => scan.Value.Items[0]);

        Assert.Equal(Early(400), Early(305));
    }

    [Fact]
    public void There_is_no_track_while_the_guide_has_none()
    {
        var scans = Refine(new(), Hall.Site, isGuided: time => time is < 3 or >= 4);

        Assert.Equal(Frames / 5, scans.Count);
        Assert.Equal(20, scans.Count(scan => scan.Value.Items.Count == 0));
        Assert.InRange(Error(scans[^1]), 0, 0.05);
    }

    [Fact]
    public void A_fixed_transmitter_and_one_subcarrier_are_refused()
    {
        Assert.Contains("one that moves", Assert.Throws<InputException>(() => Refine(new(), Sites.WithLinks(3), 5)).Message);
        Assert.Contains("whole band", Assert.Throws<InputException>(() => Refine(new(), Hall.Site with { OffsetsHz = [0] }, 5)).Message);
    }

    [Fact]
    public void The_banded_solver_agrees_with_a_dense_one_each_time_it_is_used()
    {
        var (equations, random) = (new NormalEquations(12), new Random(1));
        for (var use = 0; use < 2; use++)
        {
            var (design, values) = (Matrix<double>.Build.Dense(40, 12), Vector<double>.Build.Dense(40, _ => random.NextDouble()));
            for (var row = 0; row < 40; row++)
            {
                int[] unknowns = [row % 9, row % 9 + 2, 11];
                equations.Add(
                    unknowns,
                    Array.ConvertAll(unknowns, column => design[row, column] = random.NextDouble()),
                    3,
                    3 * values[row]
                );
            }

            Assert.InRange((design.QR().Solve(values) - Vector<double>.Build.Dense(equations.Solve())).L2Norm(), 0, 1e-9);
        }
    }

    private static Point3 Arc(double time) => new(8 + 3 * Math.Cos(0.3 * time), 5 + 3 * Math.Sin(0.3 * time), 1.15);

    private static double Error(Timed<Tracks> scan) =>
        double.Hypot(scan.Value.Items[0].X - Arc(scan.Time).X, scan.Value.Items[0].Y - Arc(scan.Time).Y);

    private static IReadOnlyList<Timed<Tracks>> Refine(
        DirectSmoother node,
        Site site,
        int frames = Frames,
        double echo = 0,
        Func<int, int, bool>? isLost = null,
        Func<double, bool>? isGuided = null
    )
    {
        var guide =
            from step in Enumerable.Range(0, frames / 10)
            let time = 10 * step / Hall.Rate
            let at = Arc(time)
            select new Tracks(
                isGuided?.Invoke(time) == false ? [] : [new(1, at.X + 0.4, at.Y - 0.3, 0.32 * (5 - at.Y), 0.32 * (at.X - 8))]
            );
        var heard = Enumerable
            .Range(0, frames)
            .Select(i => Hall.Frame(site, Arc(i / Hall.Rate), echo, link => isLost?.Invoke(i, link) == true));
        return new NodeTest(node)
            .Feed(node.In, site.Header(Hall.Rate), heard)
            .Feed(node.Guide, site.Header(Hall.Rate / 10), guide)
            .Run()
            .Sent(node.Out);
    }
}
