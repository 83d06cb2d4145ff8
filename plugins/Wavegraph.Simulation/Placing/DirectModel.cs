using Wavegraph.Scenes;

namespace Wavegraph.Simulation.Placing;

/// <summary>Each anchor measures the delay and the Doppler of the direct path from a transmitter that moves.</summary>
[Extension(typeof(ErrorModel), Order = 910)]
public sealed class DirectModel : ErrorModel
{
    // What reflections leave of a range, as a share of the band's resolution, and of a radial speed, in metres a second.
    private const double RangeShare = 0.15,
        Blur = 0.08;

    // The distance in metres at which noise and reflections add as much again.
    private const double Reach = 15;

    public override string Name => "each anchor's delay and Doppler";

    public override bool Suits(string nodeType) => nodeType.StartsWith("tracking.direct-", StringComparison.Ordinal);

    public override Func<Point3, double> Errors(Site site)
    {
        if (site.Transmitters.Count > 0)
            throw new InputException("The graph tracks a transmitter that moves, and the site has a fixed one. Remove it.");
        var (anchors, walls, range) = (Device.Receivers(site), new Partitions(site), RangeShare * Band.Resolution(site));
        return place =>
        {
            var information = new Information();
            foreach (var anchor in anchors)
            {
                var sight = Sight.Of(anchor.Centre, place);
                var fading = double.Hypot(1, sight.Length / (Reach * walls.Passing(anchor.Centre, place)));
                information.AddPosition(sight.Gradient, range * fading);
                information.AddDoppler(sight.Gradient, sight.Curvature, Blur * fading);
            }

            return information.Error(site.Area);
        };
    }
}
