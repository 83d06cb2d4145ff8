using System.Numerics;

namespace Wavegraph.Tests.Support;

/// <summary>Six anchors round a floor of 16 by 10 m, each with a phase of its own, that hear a moving transmitter.</summary>
public static class Hall
{
    public const double Rate = 100;

    public static Site Site { get; } =
        new()
        {
            CarrierHz = 3.75e9,
            OffsetsHz = [.. Enumerable.Range(-8, 17).Select(subcarrier => subcarrier * 2.2e6)],
            Area = new(0, 16, 0, 10),
            Receivers = [new(1, 0, 4), new(8, 0, 4), new(15, 0, 4), new(1, 10, 4), new(8, 10, 4), new(15, 10, 4)],
            Links = [.. Enumerable.Range(0, 6).Select(anchor => new Link(null, anchor))],
        };

    public static StreamHeader WindowHeader(Site site, int length, int hop) =>
        site.Header(Rate / hop) with
        {
            Axes = [Axis.Even("time", "s", -(length - 1) / (2 * Rate), 1 / Rate, length), .. site.Header(Rate).Axes],
        };

    /// <summary>The direct path, and an echo of this amplitude from the wall at x = -1.</summary>
    public static CsiFrame Frame(Site site, Point3 place, double echo = 0, Func<int, bool>? isLost = null) =>
        CsiFrame.Create(site.Links.Count, site.OffsetsHz.Count, (link, subcarrier) =>
        {
            Complex Path(double length) =>
                Complex.FromPolarCoordinates(
                    1 / length,
                    2.4 * link - Math.Tau * (site.CarrierHz + site.OffsetsHz[subcarrier]) * length / Site.LightSpeed
                );
            var anchor = site.Receivers[link];
            var (direct, mirrored) = (anchor.DistanceTo(place), anchor.DistanceTo(place with { X = -2 - place.X }));
            return isLost?.Invoke(link) == true ? Complex.NaN : Path(direct) + echo * Path(mirrored);
        });

    public static IEnumerable<Timed<CsiWindow>> Windows(CsiFrame[] frames, int length, int hop) =>
        from window in Enumerable.Range(0, (frames.Length - length) / hop + 1)
        select new Timed<CsiWindow>(
            (window * hop + (length - 1) / 2.0) / Rate,
            new(frames[(window * hop)..(window * hop + length)], 1 / Rate)
        );
}
