using System.Numerics;
using MathNet.Numerics.Statistics;
using Wavegraph.Formats;
using Wavegraph.Scenes;
using Wavegraph.Simulation.Playing;

namespace Wavegraph.Tests.Simulation;

public class MillimetreWaveTests
{
    private static readonly Room Bare = new()
    {
        WallReflection = 0,
        FloorReflection = 0,
        Furniture = 0,
    };
    private static readonly Scene Empty = new() { Seconds = 50, Room = Bare };

    // Both ends see the area's centre 45° from the line between them.
    private static readonly SiteFile Link = new()
    {
        CarrierHz = MmwaveLink.Carrier,
        Subcarriers = new() { Count = 76, SpacingHz = MmwaveLink.Spacing },
        FrameRateHz = 20,
        Area = new() { X = [0, 4], Y = [1, 3] },
        Transmitters =
        [
            [0, 0],
        ],
        Receivers =
        [
            [4, 0],
        ],
    };

    [Fact]
    public void On_sparse_reference_signals_a_path_one_period_longer_has_the_same_slope()
    {
        var far = Link with
        {
            Receivers =
            [
                [4 + Site.LightSpeed / MmwaveLink.Spacing, 0],
            ],
        };
        static Complex Slope(CsiFrame frame) => frame[0, 75] / frame[0, 2];

        Assert.Equal(0, (Slope(Frame(Empty, 0)) - Slope(Frame(Empty, 0, far))).Magnitude, 1e-3);
    }

    [Fact]
    public void Beams_follow_the_cosine_in_power_down_to_the_back_lobe()
    {
        Assert.Equal(Math.Cos(Math.PI / 4) / 4, Frame(Empty with { Beams = new() }, 0)[0, 0].Magnitude, 1e-6);
        Assert.Equal(0.1, new Beams { BackLobeDb = 20 }.Gain(default, new(-1, -1, 0), new(0, 4, 1, 3)), 1e-12);
    }

    [Fact]
    public void A_body_takes_its_loss_from_the_direct_path_and_from_another_body_behind_it()
    {
        static Walker Standing(double x, double y, double crossSection) =>
            new()
            {
                Waypoints =
                [
                    [x, y],
                    [x + 1, y],
                ],
                Speed = 0,
                CrossSection = crossSection,
            };
        static Complex Value(params Walker[] walkers) =>
            Frame(Empty with { Room = Bare with { BodyLossDb = 20 }, Walkers = walkers }, 0)[0, 0];

        Assert.Equal(0.1 / 4, Value(Standing(2, 0, 0)).Magnitude, 1e-5);
        Assert.Equal(
            0.1,
            ((Value(Standing(4, 3, 1), Standing(4, 1.5, 0)) - Value()) / (Value(Standing(4, 3, 1)) - Value())).Magnitude,
            1e-3
        );
    }

    [Fact]
    public void Rattles_are_brief_and_come_at_their_rate()
    {
        var things = new RattlingThings(new() { PerSecond = 5 }, World(Empty, Link));

        // Five a second that last 0.1 s on average.
        Assert.Equal(0.5, Enumerable.Range(0, 50_000).Average(i => things.At(i / 100.0).Length), 0.03);
        var rattling = Empty with { Room = Bare with { Rattles = new() { PerSecond = 100 } } };
        Assert.NotEqual(Frame(Empty, 1)[0, 0], Frame(rattling, 1)[0, 0]);
    }

    [Fact]
    public void Point_clouds_have_the_counts_spread_and_Doppler_that_the_scene_asks_for()
    {
        var scene = Empty with
        {
            Walkers =
            [
                new()
                {
                    Waypoints =
                    [
                        [4, 100],
                        [4, 200],
                    ],
                },
            ],
        };

        var scans = new RadarScans(World(scene, Link), new() { MissChance = 0.2 }).Feed().Messages.ToList();

        var body = scans
            .SelectMany(scan => scan.Value.Items.Where(point => point.Y > 50).Select(point => point with { Y = point.Y - 100 - scan.Time }))
            .ToList();
        Assert.Equal(1000, scans.Count);
        Assert.Equal(40, body.Count / 1000.0, 2.0);
        Assert.Equal(30, scans.Average(scan => scan.Value.Items.Count(point => point.Y <= 3)), 1.0);
        Assert.Equal(0.12, body.Select(point => point.Y).RootMeanSquare(), 0.005);
        Assert.Equal(1, body.Average(point => point.Doppler), 0.01);
    }

    private static World World(Scene scene, SiteFile site) => new(scene, site, "scene.json", "scene.json");

    private static CsiFrame Frame(Scene scene, double time, SiteFile? site = null)
    {
        var (channel, frame) = (new Channel(World(scene, site ?? Link)), CsiFrame.Create(1, 76, out var real, out var imaginary));
        channel.MoveTo(time);
        channel.Respond(real, imaginary);
        return frame;
    }
}
