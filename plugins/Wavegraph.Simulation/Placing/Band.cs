namespace Wavegraph.Simulation.Placing;

internal static class Band
{
    // A site that is made for captures lists no subcarriers, and has a WiFi channel's.
    private const double UsualHz = 18e6;

    /// <summary>The difference in length, in metres, at which the site's band tells two paths apart.</summary>
    public static double Resolution(Site site) =>
        Site.LightSpeed / (site.OffsetsHz.Count == 0 ? UsualHz : Math.Max(site.OffsetsHz.Max() - site.OffsetsHz.Min(), 1));
}
