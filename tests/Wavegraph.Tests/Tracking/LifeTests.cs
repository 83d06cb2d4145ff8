using Newtonsoft.Json.Linq;
using Wavegraph.Estimation;
using Wavegraph.Tracking.Doppler;
using Wavegraph.Tracking.Life;

namespace Wavegraph.Tests.Tracking;

public sealed class LifeTests : IDisposable
{
    private static readonly Site Room = Sites.WithLinks(3);
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(2.5, false, true)]
    [InlineData(4.8, false, false)]
    [InlineData(4.8, true, true)]
    public void A_walk_that_ends_at_an_exit_has_gone_and_any_other_is_held_for_the_stay(double end, bool hasDoorElsewhere, bool isHeld)
    {
        var life = new TrackLife(
            new(hasDoorElsewhere ? Room with { Doors = [new("door", new(0, 1, 0), new(0, 2, 0))] } : Room),
            maxStay: 60
        );
        for (var step = 0; step <= 20; step++)
            life.Seen(step / 10.0, new(1, end - 2 + step / 10.0, 2.5, 1, 0));

        Assert.Equal(isHeld ? new Track(1, end, 2.5) { IsMoving = false } : null, life.Unseen(50, isThere: null));
        Assert.Equal(isHeld, life.Unseen(55, isThere: true) is not null && life.Unseen(110, isThere: false) is not null);
        Assert.Null(life.Unseen(116, isThere: false));
    }

    [Fact]
    public void Someone_who_stops_keeps_their_place_and_id_and_a_double_or_a_rattle_leaves_no_one()
    {
        static IEnumerable<Track> At(double time)
        {
            if (time is < 2 or > 20)
                yield return new(time < 2 ? 5 : 9, time < 2 ? 0.5 + time : time - 17.5, 2, 1, 0);
            if (time < 1.5)
                yield return new(6, 0.5 + time, 2.3, 1, 0);
            if (time is > 5 and < 7)
                yield return new(7, 4.2, 4.2);
        }

        var node = new Hold();
        var sent = new NodeTest(node)
            .Feed(node.In, Room.Header(10), Enumerable.Range(0, 215).Select(i => new Tracks([.. At(i / 10.0)])))
            .Run()
            .Sent(node.Out);

        Assert.Equal(new Track(1, 2.4, 2) { IsMoving = false }, Assert.Single(sent[40].Value.Items));
        Assert.Equal(1, Assert.Single(sent[190].Value.Items).Id);
        Assert.Equal((1, true), (Assert.Single(sent[^1].Value.Items).Id, sent[^1].Value.Items[0].IsMoving));
    }

    [Theory]
    [InlineData("wifi-doppler", "wifi-walk")]
    [InlineData("wifi-doppler-plus", "wifi-walk")]
    [InlineData("round-trip-plus", "ring-walk")]
    public void A_visit_has_no_track_before_or_after_and_one_that_stands_while_they_sit(string graph, string example)
    {
        var scene = JObject.Parse(File.ReadAllText(Repository.PathOf($"graphs/scenes/{example}.json")));
        if (scene["siteFile"] is { } site)
            scene["siteFile"] = Repository.PathOf($"graphs/scenes/{site}");
        scene["seconds"] = 45;
        scene["walkers"] = JArray.Parse(
            "[{ 'waypoints': [[-0.9, 2], [3, 1.2], [3, 3], [1.5, 2.5], [2.5, 1.5], [-0.9, 2.2]], 'start': 5, 'pauses': [[12.3, 12]] }]"
        );

        Command.Wavegraph("run", graph, "--input", scratch.Write("day.json", $"{scene}"), "--out", scratch["out"]).Succeeded();

        var rows = Inputs.Read<Tracks>("tracks", scratch["out/tracks.csv"]).Messages;
        Assert.InRange(rows[0].Time, 5, 8);
        Assert.InRange(rows[^1].Time, 27, 32);
        var seated = rows.Where(row => row.Time is > 14.5 and < 23.5).Select(row => Assert.Single(row.Value.Items)).ToList();
        Assert.InRange(seated.Count, 40, 120);
        Assert.InRange(double.Hypot(Assert.Single(seated.DistinctBy(track => (track.X, track.Y))).X - 1.6, seated[0].Y - 2.5), 0, 0.8);
        Assert.Single(rows.SelectMany(row => row.Value.Items).DistinctBy(track => track.Id));
    }

    [Fact]
    public void The_swell_that_a_walk_leaves_in_the_power_is_no_breath()
    {
        static bool IsThere(Func<double, double> figure)
        {
            var watch = new BreathWatch();
            watch.Moved(0);
            var seen = false;
            for (var time = 0.0; time < 10; time += 0.25)
            {
                watch.Add(time, new("", new Dictionary<string, double> { ["breathing"] = figure(time) }), isEmpty: false);
                seen |= watch.IsThere == true;
            }

            return seen;
        }

        Assert.False(IsThere(time => 1 + 7 * Math.Exp(Math.Min(3.5 - time, 0))));
        Assert.True(IsThere(_ => 2.5));
    }

    [Theory]
    [InlineData(1, 2.5, 1.2, 0, 0)]
    [InlineData(1, 0.25, 5.5, 0.75, -1.5)]
    [InlineData(4, 1, 3, 1.5, -0.5)]
    [InlineData(0, -1, 9, 0, 0)]
    public void Clearance_draws_inwards_only_from_the_band_along_the_edge(double metres, float x, float y, float byX, float byY) =>
        Assert.Equal(new(byX, byY), new Clearance(Room.Area, metres).Inwards(new(x, y)));

    [Theory]
    [InlineData(5.5, false)]
    [InlineData(1, true)]
    public void A_round_beyond_the_area_is_dropped_and_the_same_round_within_it_is_tracked(double south, bool isTracked)
    {
        var scene = JObject.Parse(File.ReadAllText(Repository.PathOf("graphs/scenes/ring-walk.json")));
        scene["siteFile"] = Repository.PathOf("graphs/scenes/ring-site.json");
        scene["seconds"] = 18;
        scene["room"] = JObject.Parse("{ 'walls': { 'x': [-4, 8], 'y': [-4, 8.5] } }");
        double[][] round = [[1, south], [3, south], [3, south + 1.5], [1, south + 1.5]];
        scene["walkers"] = JArray.FromObject(new[] { new { waypoints = round, loop = true } });

        var outcome = Command.Wavegraph("run", "round-trip-plus", "--input", scratch.Write("by.json", $"{scene}"), "--out", scratch["out"]);

        Assert.Equal(!isTracked, outcome.Succeeded().Error.Contains("outside the area"));
        Assert.InRange(File.ReadLines(scratch["out/tracks.csv"]).Count() - 1, isTracked ? 200 : 0, isTracked ? 225 : 25);
    }

    [Fact]
    public void A_wrong_carrier_is_named()
    {
        Command.Wavegraph("convert", "scenes/wifi-walk.json", scratch["walk/"]).Succeeded();
        var site = JObject.Parse(File.ReadAllText(scratch["walk/site.json"]));
        site["carrierHz"] = 2.437e9;

        var outcome = Command.Wavegraph(
            "run",
            "wifi-doppler",
            "--input",
            scratch["walk"],
            "--site",
            scratch.Write("wrong.json", $"{site}"),
            "--out",
            scratch["out"]
        );

        Assert.Contains("the carrier is in the 5 GHz band", outcome.Succeeded().Error);
    }
}
