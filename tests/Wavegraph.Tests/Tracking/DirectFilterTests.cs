using Newtonsoft.Json.Linq;
using Wavegraph.Tracking.Direct;

namespace Wavegraph.Tests.Tracking;

public class DirectFilterTests
{
    private const int Length = 100,
        Hop = 3;

    [Fact]
    public void Finds_a_transmitter_with_no_start_position_and_says_how_sure_it_is()
    {
        var tracks = Follow(8, Circle);

        AssertWithin(0.2, tracks.Where(track => track.Time > 3), Circle);
        var (first, last) = (tracks[0].Value.Items[0].Covariance!.Value, tracks[^1].Value.Items[0].Covariance!.Value);
        Assert.InRange(last.Xx + last.Yy, 1e-8, (first.Xx + first.Yy) / 100);
        Assert.Equal(1, tracks[^1].Value.Items[0].Z, 0.7);
    }

    [Fact]
    public void Silent_anchors_and_lost_frames_do_not_lose_the_track()
    {
        var random = new Random(1);

        var tracks = Follow(10, Circle, (time, link) => (link < 2 && time > 4) || random.NextDouble() < 0.3);

        AssertWithin(0.3, tracks.Where(track => track.Time > 3), Circle);
    }

    [Fact]
    public void A_transmitter_that_stands_still_keeps_its_place()
    {
        static Point3 Pausing(double time) => Circle(Math.Min(time, 5) + Math.Max(time - 35, 0));

        var tracks = Follow(39, Pausing);

        AssertWithin(0.5, tracks.Where(track => track.Time > 3), Pausing);
        var resting = tracks.First(track => track.Time > 6).Value.Items[0];
        AssertWithin(0.02, tracks.Where(track => track.Time is > 6 and < 34), _ => new(resting.X, resting.Y, 1));
    }

    [Fact]
    public void A_transmitter_that_starts_at_rest_is_placed_roughly_and_then_well()
    {
        static Point3 Waiting(double time) => Circle(Math.Max(time - 6, 0));

        // About every second seed ends within 0.2 m, and any change of rounding is another seed, so one run would prove nothing.
        var runs = Enumerable.Range(0, 15).Select(seed => Follow(12, Waiting, seed: seed)).ToList();

        double[] Worst(double from) => [.. runs.Select(tracks => WorstError(tracks.Where(track => track.Time > from), Waiting)).Order()];
        Assert.InRange(Worst(3)[7], 0, 1.5);
        Assert.InRange(Worst(9)[7], 0, 0.5);
        Assert.InRange(Worst(9)[2], 0, 0.2);
    }

    [Fact]
    public void A_short_silence_is_coasted_through() =>
        AssertWithin(0.5, Follow(10, Circle, (time, _) => time is > 5 and < 6).Where(track => track.Time > 3), Circle);

    [Fact]
    public void After_a_long_silence_the_transmitter_is_found_elsewhere()
    {
        static Point3 Moved(double time) => Circle(time < 6 ? time : time + 12);

        var tracks = Follow(14, Moved, (time, _) => time is > 4 and < 8);

        Assert.All(tracks.Where(track => track.Time is > 6.2 and < 7.9), track => Assert.Empty(track.Value.Items));
        AssertWithin(0.3, tracks.Where(track => track.Time > 11), Moved);
    }

    [Fact]
    public void The_untempered_form_and_a_single_particle_stay_finite()
    {
        foreach (
            var node in new DirectParticleFilter[]
            {
                new()
                {
                    Looks = 1e6,
                    Survivors = 1,
                    SearchDuration = 0,
                },
                new() { Count = 1 },
            }
        )
            AssertWithin(30, Follow(2, Circle, node: node), Circle);
    }

    [Theory]
    [InlineData("Lower it", "--set", "maxSpeed=20")]
    [InlineData("Raise 'maxHeight'", "--set", "tracker.maxHeight=0.5")]
    [InlineData("Raise the windows' 'length'", "--set", "windows.length=1")]
    [InlineData("Count them from 0", "--set", "spectra.link=12")]
    public void A_mistake_is_refused_with_its_remedy(string remedy, params string[] arguments)
    {
        using var scratch = new Scratch();

        Command.Wavegraph(["run", "direct-positioning", "--out", scratch.Folder, .. arguments]).WasRefused(remedy);
    }

    [Theory]
    [InlineData("hall-line-of-sight", 0.3)]
    [InlineData("hall-obstructed", 0.8)]
    public void The_graph_follows_the_robot_through_its_halls(string scene, double most)
    {
        using var scratch = new Scratch();

        Command
            .Wavegraph("run", "direct-positioning", "--input", Repository.PathOf($"graphs/scenes/{scene}.json"), "--out", scratch.Folder)
            .Succeeded();

        var metrics = JObject.Parse(File.ReadAllText(scratch["metrics.json"]));
        Assert.InRange((double)metrics["rmse"]!, 0, most);
        Assert.InRange((double)metrics["coverage"]!, 0.95, 1);
    }

    private static Point3 Circle(double time) => new(7 + 3 * Math.Cos(0.2 * time), 5 + 3 * Math.Sin(0.2 * time), 1);

    private static IReadOnlyList<Timed<Tracks>> Follow(
        double seconds,
        Func<double, Point3> path,
        Func<double, int, bool>? isLost = null,
        DirectParticleFilter? node = null,
        long seed = 0
    )
    {
        CsiFrame Frame(double time)
        {
            bool[] lost = [.. Hall.Site.Links.Select(link => isLost?.Invoke(time, link.Receiver) == true)];
            return Hall.Frame(Hall.Site, path(time), echo: 0.6, link => lost[link]);
        }

        CsiFrame[] frames = [.. Enumerable.Range(0, (int)(seconds * Hall.Rate)).Select(frame => Frame(frame / Hall.Rate))];
        node ??= new();
        return new NodeTest(node) { Seed = seed }
            .Feed(node.In, Hall.WindowHeader(Hall.Site, Length, Hop), Hall.Windows(frames, Length, Hop))
            .Run()
            .Sent(node.Out);
    }

    private static void AssertWithin(double metres, IEnumerable<Timed<Tracks>> tracks, Func<double, Point3> path) =>
        Assert.InRange(WorstError(tracks, path), 0, metres);

    private static double WorstError(IEnumerable<Timed<Tracks>> tracks, Func<double, Point3> path) =>
        (
            from sent in tracks
            let track = Assert.Single(sent.Value.Items)
            select path(sent.Time).DistanceTo(new(track.X, track.Y, 1))
        ).Aggregate(Math.Max);
}
