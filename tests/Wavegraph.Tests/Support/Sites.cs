using System.Numerics;

namespace Wavegraph.Tests.Support;

/// <summary>Small sites and signals for node tests.</summary>
public static class Sites
{
    /// <summary>One transmitter at the origin and a link to each receiver, in an area of 5 by 5 m.</summary>
    public static Site With(params Point3[] receivers) =>
        new()
        {
            CarrierHz = 5.24e9,
            OffsetsHz = [0],
            Area = new(0, 5, 0, 5),
            Transmitters = [new(0, 0, 1)],
            Receivers = receivers,
            Links = [.. receivers.Select((_, index) => new Link(0, index))],
        };

    public static Site WithLinks(int links) => With([.. Enumerable.Range(0, links).Select(link => new Point3(5, link, 1))]);

    public static StreamHeader Header(this Site site, double rate) => (StreamHeader.Empty with { Rate = rate }).WithFramesOf(site);

    /// <summary>A frame with one subcarrier and these links.</summary>
    public static CsiFrame Frame(params Complex[] links) => CsiFrame.Create(links.Length, 1, (link, _) => links[link]);

    public static Complex Tone(double frequency, double time) => Complex.FromPolarCoordinates(1, Math.Tau * frequency * time);
}
