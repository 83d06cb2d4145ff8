using System.Numerics;
using Wavegraph.Localization.AngleDoppler;

namespace Wavegraph.Tests.Localization;

public class AngleDopplerMusicTests
{
    [Theory]
    [InlineData(1, 12, -8)]
    [InlineData(3, 12, -8)]
    [InlineData(1, 5, 5)]
    public void Distant_movers_show_at_their_angle_and_Doppler_even_when_they_keep_in_step(int subcarriers, double oneHz, double otherHz)
    {
        var site = CircularArray.Of(8, subcarriers) with
        {
            Receivers = [.. Enumerable.Range(0, 8).Select(i => new Point3(0.05 * i, 0, 1))],
        };
        (double Degrees, double Hz)[] movers = [(20, oneHz), (-31, otherHz)];
        var random = new Random(7);

        // A source that comes nearer by one wavelength a second has a Doppler of 1 Hz.
        Complex Echo((double Degrees, double Hz) mover, int frame, int link, int subcarrier)
        {
            var range = 1000 - mover.Hz * site.Wavelength * frame / 100;
            return site.Path(link, subcarrier, range * double.SinPi(mover.Degrees / 180), range * double.CosPi(mover.Degrees / 180));
        }

        var window = site.Window(10, (frame, link, i) =>
            Echo(movers[0], frame, link, i) + 0.6 * Echo(movers[1], frame, link, i) + 0.01 * random.Noise()
        );
        var (spectrum, axes) = Run(site, window);

        var cells = spectrum
            .Power.ToArray()
            .Select((power, i) => (Power: power, Place: (axes[1].Values[i % spectrum.Shape[1]], axes[0].Values[i / spectrum.Shape[1]])));
        Assert.Equal(movers.Order(), cells.OrderByDescending(cell => cell.Power).Take(2).Select(cell => cell.Place).Order());
    }

    [Fact]
    public void Antennas_that_are_not_in_line_are_refused() =>
        Assert.Contains(
            "signal.select-antennas",
            Assert.Throws<InputException>(() => Run(CircularArray.Of(8), CircularArray.Of(8).Window(10, (_, _, _) => 1))).Message
        );

    private static (Spectrum Spectrum, IReadOnlyList<Axis> Axes) Run(Site site, CsiWindow window)
    {
        var node = new AngleDopplerMusic();
        var result = new NodeTest(node).Feed(node.In, site.WindowHeader(10), [window]).Run();
        return (Assert.Single(result.Sent(node.Out)).Value, result.Header(node.Out)!.Axes);
    }
}
