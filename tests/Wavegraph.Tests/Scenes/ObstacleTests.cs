using Wavegraph.Formats;
using Wavegraph.Scenes;

namespace Wavegraph.Tests.Scenes;

public class ObstacleTests
{
    private static readonly Obstacle Machine = new()
    {
        X = [3, 2],
        Y = [-1, 1],
        Height = 2,
        LossDbPerMetre = 10,
        MostLossDb = 15,
    };

    [Theory]
    [InlineData(0, 0, 1, 5, 0, 1, 10)]
    [InlineData(0, 0, 1, 2.5, 0, 1, 5)]
    [InlineData(2.5, -5, 1, 2.5, 5, 1, 15)]
    [InlineData(0, 0, 0.5, 5, 0, 3.5, 5.8310)]
    [InlineData(0, 0, 2.1, 5, 0, 2.1, 0)]
    [InlineData(0, 1.1, 1, 5, 1.1, 1, 0)]
    [InlineData(0, 0, 1, 1.9, 0, 1, 0)]
    [InlineData(2.5, 0, 1, 2.5, 0, 1, 0)]
    public void A_ray_loses_by_its_length_inside_up_to_the_cap(
        double x,
        double y,
        double z,
        double toX,
        double toY,
        double toZ,
        double decibels
    ) => Assert.Equal(decibels, -20 * Math.Log10(new Obstacles([Machine]).Passing(new(x, y, z), new(toX, toY, toZ))), 1e-3);

    [Fact]
    public void A_box_shades_the_direct_path_of_a_moving_transmitter_and_not_the_echoes_that_pass_it()
    {
        var site = new SiteFile
        {
            CarrierHz = 3.75e9,
            FrameRateHz = 100,
            Subcarriers = new() { Count = 1, SpacingHz = 1e6 },
            Area = new() { X = [0, 5], Y = [-3, 3] },
            TargetHeight = 1,
            Receivers =
            [
                [5, 0, 1],
            ],
        };
        var room = new Room
        {
            Walls = new() { X = [-1, 6], Y = [-4, 4] },
            FloorReflection = 0,
            Furniture = 0,
            Obstacles = [Machine],
        };
        var scene = new Scene
        {
            Seconds = 4,
            Room = room,
            Walkers =
            [
                new()
                {
                    Waypoints =
                    [
                        [0, -2],
                        [0, 2],
                    ],
                },
            ],
        };
        var channel = new Channel(new(scene, site, "scene", "site"));
        var frame = CsiFrame.Create(1, 1, out var real, out var imaginary);

        channel.MoveTo(2);
        channel.Respond(real, imaginary);

        // The direct path and the echoes of both end walls cross the box once, and those of the side walls pass it.
        static System.Numerics.Complex Path(double length) => Sites.Tone(3.75e9, -length / Site.LightSpeed) / length;
        var expected = Math.Sqrt(0.1) * (Path(5) - Path(7)) - Path(Math.Sqrt(89));
        Assert.Equal(0, (frame[0, 0] - expected).Magnitude, 1e-4);
    }
}
