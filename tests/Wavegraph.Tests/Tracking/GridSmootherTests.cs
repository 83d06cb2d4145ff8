using Wavegraph.Tracking.Grid;

namespace Wavegraph.Tests.Tracking;

public sealed class GridSmootherTests
{
    private const int Rows = 31,
        Columns = 45;
    private const double Step = 0.05;

    private static readonly StreamHeader Header = StreamHeader.Empty with
    {
        Rate = 1,
        Axes = [Axis.Even("y", "m", 0, Step, Rows), Axis.Even("x", "m", 0, Step, Columns)],
    };

    [Theory]
    [InlineData(0.3, 2.5)]
    [InlineData(3, 0.6)]
    public void A_step_has_the_variances_asked_for(double alongRows, double alongColumns)
    {
        var weights = new float[Rows * Columns];
        weights[15 * Columns + 22] = 7;

        new GridWalk(Rows, Columns, 0).Step(weights, alongRows, alongColumns);

        Assert.Equal(1, weights.Sum(), 1e-5);
        Assert.Equal(alongRows, Math.Sqrt(weights.Select((weight, cell) => weight * Math.Pow(cell / Columns - 15, 2)).Sum()), 0.01);
        Assert.Equal(alongColumns, Math.Sqrt(weights.Select((weight, cell) => weight * Math.Pow(cell % Columns - 22, 2)).Sum()), 0.01);
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(1, 2)]
    public void Gaussian_maps_give_the_Kalman_smoothers_places(double lag, int seenByFirst)
    {
        // Two places 0.1 m apart, each known to 0.1 m, with a step of 0.1 m between them: each moves a third of the way to the other.
        Spectrum Gaussian(double at)
        {
            double Nats(double x, double y) => Math.Max(20 - (Math.Pow(x - at, 2) + Math.Pow(y - 0.72, 2)) / 0.02, 0);
            return Map(Nats);
        }

        Spectrum[] maps = [Gaussian(1.01), Gaussian(1.11)];
        var places = Run(
            new()
            {
                Lag = lag,
                Wander = 0.1,
                Jump = 1e-6,
                Trust = maps[0].Power.ToArray().Average(),
            },
            maps
        );

        Assert.Equal(seenByFirst == 2 ? 1.01 + 0.1 / 3 : 1.01, places[0]!.X, 0.001);
        Assert.Equal(1.11 - 0.1 / 3, places[1]!.X, 0.001);
        Assert.All(places, place => Assert.Equal(0.72, place!.Y, 0.001));
    }

    [Fact]
    public void A_side_lobe_is_passed_over_a_real_jump_is_followed_and_a_blank_map_gives_no_place()
    {
        static Spectrum Peaks(double left, double right) =>
            Map(
                (x, y) =>
                    1
                    + (
                        Math.Abs(y - 0.5) > 0.01 ? 0
                        : Math.Abs(x - 0.3) < 0.01 ? left
                        : Math.Abs(x - 1.9) < 0.01 ? right
                        : 0
                    )
            );

        var places = Run(
            new(),
            [Peaks(10, 13), Peaks(15, 0), Peaks(10, 13), Peaks(15, 0), Map((_, _) => double.NaN), Peaks(0, 15), Peaks(0, 15)]
        );

        Assert.Equal([0.3, 0.3, 0.3, 0.3, null, 1.9, 1.9], places.Select(place => place is null ? (double?)null : Math.Round(place.X, 2)));
    }

    private static Spectrum Map(Func<double, double, double> power) =>
        new(
            Enumerable.Range(0, Rows * Columns).Select(cell => (float)power(cell % Columns * Step, cell / Columns * Step)).ToArray(),
            [Rows, Columns]
        );

    private static List<Track?> Run(GridSmoother node, Spectrum[] maps) =>
        [.. new NodeTest(node).Feed(node.In, Header, maps).Run().Sent(node.Out).Select(sent => sent.Value.Items.SingleOrDefault())];
}
