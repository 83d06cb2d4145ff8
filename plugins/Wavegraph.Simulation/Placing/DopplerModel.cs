using Wavegraph.Scenes;

namespace Wavegraph.Simulation.Placing;

/// <summary>Each link measures how fast the path by way of the walker grows.</summary>
[Extension(typeof(ErrorModel), Order = 940)]
public class DopplerModel : ErrorModel
{
    // The product of an echo's two legs, in square metres, at which noise adds as much again.
    private const double Reach = 10;

    // Echoes come from a body's surface, and the truth is its axis. In metres.
    private const double Body = 0.1;

    public override string Name => "each link's Doppler";

    public override bool Suits(string nodeType) => nodeType == "signal.doppler-spectra";

    public override Func<Point3, double> Errors(Site site)
    {
        var (links, walls) = (Links(site), new Partitions(site));
        return place =>
        {
            var information = new Information();
            foreach (var (from, to) in links)
            {
                var (outward, back) = (Sight.Of(from, place), Sight.Of(to, place));
                var fading = outward.Length * back.Length / (Reach * walls.Passing(from, place) * walls.Passing(place, to));
                var blur = Blur(detour: outward.Length + back.Length - from.DistanceTo(to)) * double.Hypot(1, fading);
                information.AddDoppler(outward.Gradient + back.Gradient, outward.Curvature + back.Curvature, blur);
            }

            return double.Hypot(information.Error(site.Area), Body);
        };
    }

    /// <summary>What swinging limbs leave of that rate after a second, in metres a second, for an echo so much longer than the direct path.</summary>
    protected virtual double Blur(double detour) => 0.1;

    protected virtual (Point3 From, Point3 To)[] Links(Site site) =>
        site.Transmitters.Count > 0
            ? Device.Pairs(site)
            : throw new InputException("The graph follows the echoes of a fixed transmitter, and the site has none. Add one.");
}

/// <summary>Devices that list no links exchange round trips in a ring, each with the next.</summary>
[Extension(typeof(ErrorModel), Order = 920)]
public sealed class RingModel : DopplerModel
{
    public override string Name => "each round trip's Doppler";

    public override bool Suits(string nodeType) => nodeType == "round-trip.product";

    protected override (Point3 From, Point3 To)[] Links(Site site) =>
        site.Transmitters.Count > 0
            ? Device.Pairs(site)
            : [.. site.Receivers.Zip(site.Receivers.Count > 2 ? site.Receivers.Skip(1).Append(site.Receivers[0]) : site.Receivers.Skip(1))];
}

/// <summary>Power alone shows a Doppler shift with both signs. Only the echo's delay tells them apart, so a short detour tells little.</summary>
[Extension(typeof(ErrorModel), Order = 935)]
public sealed class PowerModel : DopplerModel
{
    // The detour in metres at which the false sign adds as much again.
    private const double Parting = 4;

    public override string Name => "each link's Doppler in its power";

    public override bool Suits(string nodeType) => nodeType == "signal.power-change";

    protected override double Blur(double detour) => 0.03 * double.Hypot(1, Math.Pow(Parting / Math.Max(detour, 1e-3), 2));
}
