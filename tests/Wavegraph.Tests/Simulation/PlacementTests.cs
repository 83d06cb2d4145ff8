using Newtonsoft.Json.Linq;
using Wavegraph.Simulation.Placing;

namespace Wavegraph.Tests.Simulation;

public sealed class PlacementTests : IDisposable
{
    private const string Flat = """
        {
          "carrierHz": 5.32e9, // Channel 64.
          "area": { "polygon": [[0, 0], [6, 0], [6, 3], [4, 3], [4, 5], [0, 5]] },
          "transmitters": [[0, 0, 1]],
          "receivers": [
            [1, 0, 1.5], [1, 0, 1.5], // The desk.
            [2, 0], [3, 0]
          ],
          "radios": [{ "receivers": [0, 1] }]
        }
        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Radios_that_huddle_do_worse_than_the_suggested_ones_on_the_map_and_on_a_simulated_walk()
    {
        using var trial = new PlacementTrial("wifi-doppler", "wifi-walk.json", seconds: 15);
        var site = trial.Scattered(new(1), sides: 0.3);

        var (huddled, suggested) = (trial.Errors(site, seeds: 2), trial.Errors(trial.Suggested(site), seeds: 2));

        Assert.InRange(suggested.Expected, 0.1, 0.7 * huddled.Expected);
        Assert.InRange(suggested.Simulated, 0, 0.7 * huddled.Simulated);
        Assert.InRange(suggested.Simulated / suggested.Expected, 0.4, 2.5);
    }

    [Fact]
    public void Two_ranges_at_right_angles_leave_their_own_errors_averaged_over_21_looks()
    {
        var information = new Information();
        information.AddPosition(new(1, 0, 0), 0.003);
        information.AddPosition(new(0, 1, 0), 0.004);

        Assert.Equal(0.005 / Math.Sqrt(21), information.Error(new(0, 100, 0, 100)), tolerance: 1e-8);
    }

    [Fact]
    public void One_link_s_Doppler_tells_hardly_more_than_that_the_walker_is_in_the_area()
    {
        var (information, sight) = (new Information(), Sight.Of(new(-20, 0, 0), default));
        information.AddDoppler(sight.Gradient, sight.Curvature, 0.1);

        // The deviation of a place that is drawn evenly from a square of 3 m.
        Assert.Equal(3 / Math.Sqrt(6), information.Error(new(0, 3, 0, 3)), tolerance: 0.02);
    }

    [Fact]
    public void Arrays_twice_as_wide_halve_the_error_and_so_does_twice_the_carrier()
    {
        static double Error(double width, double carrierHz)
        {
            var site = Listening(new(5, -width / 2, 0), new(5, width / 2, 0), new(-width / 2, 5, 0), new(width / 2, 5, 0));
            return new ArrayModel().Errors(site with { CarrierHz = carrierHz })(default);
        }

        Assert.Equal(2, Error(0.08, 30e9) / Error(0.16, 30e9), tolerance: 0.01);
        Assert.Equal(2, Error(0.08, 30e9) / Error(0.08, 60e9), tolerance: 0.01);
    }

    [Fact]
    public void A_wide_band_s_error_falls_with_its_width_and_with_the_root_of_the_anchors()
    {
        Point3[] cross = [new(5, 0, 0), new(0, 5, 0), new(-5, 0, 0), new(0, -5, 0)];
        double Error(int anchors, double bandHz) =>
            new DirectModel().Errors(Listening(cross[..anchors]) with { OffsetsHz = [-bandHz / 2, bandHz / 2] })(default);

        Assert.Equal(2, Error(4, 1e9) / Error(4, 2e9), tolerance: 0.01);
        Assert.Equal(Math.Sqrt(2), Error(2, 1e9) / Error(4, 1e9), tolerance: 0.01);
    }

    [Fact]
    public void A_suggestion_puts_whole_devices_on_the_edge_at_their_heights_and_keeps_the_comments()
    {
        string[] arguments =
        [
            "place",
            "wifi-doppler",
            "--site",
            scratch.Write("site.json", Flat),
            "--write-site",
            scratch["better.json"],
            "--json",
        ];

        var found = JObject.Parse(Command.Wavegraph(arguments).Succeeded().Output);

        Assert.InRange((double)found["typical"]!, 0.1, 0.8 * (double)found["typicalBefore"]!);
        Assert.Equal(
            (JTokenType.Float, JTokenType.Null),
            (found["map"]!["errors"]![0]![39]!.Type, found["map"]!["errors"]![33]![39]!.Type)
        );
        var text = File.ReadAllText(scratch["better.json"]);
        Assert.Matches(@"(?s)// Channel 64\..*(\[[\d.]+, [\d.]+, 1\.5\]), \1, // The desk\.", text);
        var written = JObject.Parse(text);
        var outline = new Polygon([.. written["area"]!["polygon"]!.Select(at => new Point3((double)at[0]!, (double)at[1]!, 0))]);
        Assert.All(written["receivers"]!.Concat(written["transmitters"]!), at =>
            Assert.InRange(outline.DistanceToEdge((double)at[0]!, (double)at[1]!), 0, 0.01)
        );
        Assert.Contains("was not overwritten", Command.Wavegraph(arguments).Error);
        Assert.Equal(Flat, File.ReadAllText(scratch["site.json"]));
    }

    [Theory]
    [InlineData("direct-positioning", "the site has a fixed one")]
    [InlineData("point-cloud", "No model of errors is known")]
    public void A_site_or_a_graph_that_it_cannot_judge_is_refused_with_the_reason(string graph, string reason)
    {
        var outcome = Command.Wavegraph("place", graph, "--site", scratch.Write("site.json", Flat));

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(reason, outcome.Error);
    }

    private static Site Listening(params Point3[] receivers) =>
        new()
        {
            Area = new(-50, 50, -50, 50),
            Receivers = receivers,
            Links = [],
        };
}
