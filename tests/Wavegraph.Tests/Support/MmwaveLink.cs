using System.Numerics;

namespace Wavegraph.Tests.Support;

/// <summary>A 26 GHz link with eight receive antennas, and its frames from exact path lengths.</summary>
public static class MmwaveLink
{
    public const double Carrier = 26e9,
        Spacing = 6.48e6,
        Rate = 250;

    public static Point3 Centre { get; } = new(3, 0.5, 1.3);

    public static Site Site { get; } = With(Centre, new(1, 0, 0), new(5.5, 1, 1.5));

    public static Site With(Point3 centre, Point3 axis, Point3 transmitter) =>
        Sites.With([
            .. Enumerable.Range(0, 8).Select(i => centre + (i - 3.5) * Wavegraph.Sensing.Site.LightSpeed / Carrier / 2 * axis),
        ]) with
        {
            CarrierHz = Carrier,
            OffsetsHz = [.. Enumerable.Range(-38, 76).Select(i => i * Spacing)],
            Area = new(1, 6.5, 2, 6.5),
            TargetHeight = 1.2,
            Transmitters = [transmitter],
        };

    /// <summary>The sum of paths by way of these places. The transmitter's own place gives the direct path.</summary>
    public static CsiFrame Frame(Site site, params (Point3 Place, Complex Gain)[] paths) =>
        CsiFrame.Create(site.Links.Count, site.OffsetsHz.Count, (link, subcarrier) => paths.Aggregate(Complex.Zero, (sum, path) =>
            {
                var length = site.Transmitters[0].DistanceTo(path.Place) + path.Place.DistanceTo(site.Receivers[link]);
                return sum
                    + path.Gain * Sites.Tone(site.CarrierHz + site.OffsetsHz[subcarrier], -length / Wavegraph.Sensing.Site.LightSpeed);
            }));
}
