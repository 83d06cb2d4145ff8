namespace Wavegraph.Tracking.Direct;

/// <summary>How the frames turn a path's length into phase and delay.</summary>
/// <param name="Wavenumber">Radians a metre, at the middle of the band.</param>
/// <param name="PeakWidth">The deviation, in metres, of the Gaussian that fits the top of one path's response over range.</param>
/// <param name="Interval">Seconds from frame to frame.</param>
internal sealed record AnchorBand(double Wavenumber, double PeakWidth, double Interval)
{
    // Echoes that the band cannot resolve shift each anchor's range by about this share of the peak's width, for seconds on end.
    private const double EchoShare = 0.15;

    /// <summary>The deviation in metres, along each axis, that echoes leave in a place found from so many anchors' ranges.</summary>
    public double EchoError(int anchors) => EchoShare * PeakWidth / Math.Sqrt(anchors);

    public static AnchorBand Of(Site site, double rate)
    {
        if (site.OffsetsHz.Distinct().Count() < 2)
            throw new InputException("Delay cannot be measured on one subcarrier. Give this node frames with the whole band.");
        var mean = site.OffsetsHz.Average();
        return new(
            Math.Tau * (site.CarrierHz + (site.OffsetsHz.Min() + site.OffsetsHz.Max()) / 2) / Site.LightSpeed,
            Site.LightSpeed / Math.Tau / Math.Sqrt(site.OffsetsHz.Average(offset => (offset - mean) * (offset - mean))),
            1 / rate
        );
    }
}
