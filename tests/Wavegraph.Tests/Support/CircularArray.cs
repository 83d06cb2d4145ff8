using System.Numerics;

namespace Wavegraph.Tests.Support;

/// <summary>Antennas round a small area, and what they hear, worked out in double precision from the definition of a path.</summary>
public static class CircularArray
{
    /// <summary>The site of a tag. The antennas stand at uneven angles and heights, so that no two places sound alike.</summary>
    public static Site Of(int antennas = 32, int subcarriers = 1) =>
        new()
        {
            CarrierHz = 2.61e9,
            OffsetsHz = [.. Enumerable.Range(0, subcarriers).Select(i => (i - subcarriers / 2) * 180e3)],
            Area = new(0, 1.2, 0, 0.9),
            Receivers =
            [
                .. Enumerable
                    .Range(0, antennas)
                    .Select(i => new Point3(0.6 + 3 * Math.Cos(2.4 * i), 0.45 + 3 * Math.Sin(2.4 * i), 1 + i % 3 * 0.3)),
            ],
            Links = [.. Enumerable.Range(0, antennas).Select(i => new Link(null, i))],
        };

    /// <summary>The same site with fixed transmitters, which take the links in turn.</summary>
    public static Site LitBy(this Site site, params Point3[] transmitters) =>
        site with
        {
            Transmitters = transmitters,
            Links = [.. site.Links.Select(link => link with { Transmitter = link.Receiver % transmitters.Length })],
        };

    public static Complex Path(this Site site, int link, int subcarrier, double x, double y)
    {
        var place = new Point3(x, y, site.TargetHeight);
        var length =
            place.DistanceTo(site.Receivers[site.Links[link].Receiver])
            + (site.Links[link].Transmitter is { } from ? place.DistanceTo(site.Transmitters[from]) : 0);
        return Complex.FromPolarCoordinates(1, -Math.Tau * (site.CarrierHz + site.OffsetsHz[subcarrier]) * length / Site.LightSpeed);
    }

    public static CsiFrame Frame(this Site site, Func<int, int, Complex> value) =>
        CsiFrame.Create(site.Links.Count, site.OffsetsHz.Count, value);

    public static CsiFrame From(this Site site, double x, double y) => site.Frame((link, subcarrier) => site.Path(link, subcarrier, x, y));

    /// <summary>Circular Gaussian noise of unit power.</summary>
    public static Complex Noise(this Random random) =>
        Complex.FromPolarCoordinates(Math.Sqrt(-Math.Log(1 - random.NextDouble())), Math.Tau * random.NextDouble());

    public static StreamHeader WindowHeader(this Site site, int frames, double rate = 100) =>
        site.Header(rate / frames) with
        {
            Axes = [Axis.Even("time", "s", -(frames - 1) / (2 * rate), 1 / rate, frames), .. site.Header(rate).Axes],
        };

    public static CsiWindow Window(this Site site, int frames, Func<int, int, int, Complex> value, double rate = 100) =>
        new([.. Enumerable.Range(0, frames).Select(frame => site.Frame((link, subcarrier) => value(frame, link, subcarrier)))], 1 / rate);
}
