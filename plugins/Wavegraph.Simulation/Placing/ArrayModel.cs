using Wavegraph.Scenes;

namespace Wavegraph.Simulation.Placing;

/// <summary>Each array measures the direction of an echo or of a tag, and with a fixed transmitter the echo's delay.</summary>
[Extension(typeof(ErrorModel), Order = 930)]
public sealed class ArrayModel : ErrorModel
{
    // What reflections leave of an antenna's phase, in radians, and of a range, as a share of the band's resolution.
    private const double PhaseBlur = 2,
        RangeShare = 0.6;

    // The distance in metres at which noise adds as much again, and the offset of a body's echo from its axis.
    private const double Reach = 8,
        Body = 0.1;

    public override string Name => "each array's angle and delay";

    public override bool Suits(string nodeType) =>
        nodeType is "calibration.apply" or "localization.matched-filter" or "localization.cbcs" or "localization.angle-delay-music";

    public override Func<Point3, double> Errors(Site site)
    {
        var (arrays, links, walls) = (
            Device.Receivers(site).FindAll(device => device.Antennas.Length > 1),
            Device.Pairs(site),
            new Partitions(site)
        );

        // Antennas that all stand apart are one sparse array.
        if (arrays.Count == 0)
            arrays.Add(new(0, [.. site.Receivers]));
        if (site.Receivers.Distinct().Count() < 2)
            throw new InputException("The graph measures angles, and the site's receive antennas are all at one place. Give each its own.");
        var (range, wavenumber) = (RangeShare * Band.Resolution(site), Math.Tau / site.Wavelength);
        return place =>
        {
            double Fading(Point3 antenna) => double.Hypot(1, antenna.DistanceTo(place) / (Reach * walls.Passing(antenna, place)));
            var information = new Information();
            foreach (var array in arrays)
            {
                // The phase that an array's antennas have in common tells nothing.
                var gradients = Array.ConvertAll(array.Antennas, antenna => Sight.Of(antenna, place).Gradient);
                var (common, blur) = (
                    1.0 / gradients.Length * gradients.Aggregate((sum, one) => sum + one),
                    PhaseBlur * Fading(array.Centre)
                );
                foreach (var gradient in gradients)
                    information.AddPosition(wavenumber * (gradient - common), blur);
            }

            foreach (var (from, to) in links)
                information.AddPosition(Sight.Of(from, place).Gradient + Sight.Of(to, place).Gradient, range * Fading(from) * Fading(to));
            return double.Hypot(information.Error(site.Area), links.Length > 0 ? Body : 0);
        };
    }
}
