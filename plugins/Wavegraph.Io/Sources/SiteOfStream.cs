using Wavegraph.Formats;

namespace Wavegraph.Io.Sources;

/// <summary>Gives a stream that exists already the site that --site names.</summary>
internal static class SiteOfStream
{
    /// <summary>The site gives the positions. The links must agree, and what the radios reported stays.</summary>
    public static StreamHeader Replace(StreamHeader header, string sitePath, string input, NodeContext context)
    {
        var (site, recorded) = (SiteFile.Load(sitePath, context).ToRoom(sitePath), header.FindPart<Site>());
        var links = recorded?.Links.Count ?? header.Axes.FirstOrDefault(axis => axis.Name == "link")?.Values.Count;
        if (site.Receivers.Count == 0 && links is not null)
            return recorded is null ? header.WithPart(IncompleteSite.NoAntennas) : header.WithPart(Overlaid(recorded, site));
        if (recorded is null ? (links ?? site.Links.Count) != site.Links.Count : !site.Links.SequenceEqual(recorded.Links))
            throw new InputException(
                $"{sitePath} has other links than the {links} that {input} was recorded with. List the same antennas, or leave --site out."
            );
        var captured = header.FindPart<CapturedChannel>()?.CarrierHz ?? header.FindPart<LoneRadio>()?.CarrierHz;
        var band = header.Axes.FirstOrDefault(axis => axis.Name == "subcarrier offset")?.Values;
        return header.WithPart(
            site with
            {
                OffsetsHz = recorded?.OffsetsHz ?? band ?? site.OffsetsHz,
                KnownArea = site.KnownArea ?? recorded?.KnownArea,
                KnownCarrierHz = captured is { } carrierHz
                    ? new CapturedChannel(carrierHz).Overrule(site.KnownCarrierHz, context)
                    : site.KnownCarrierHz ?? recorded?.KnownCarrierHz,
            }
        );
    }

    private static Site Overlaid(Site recorded, Site stated) =>
        recorded with
        {
            KnownArea = stated.KnownArea ?? recorded.KnownArea,
            KnownCarrierHz = recorded.KnownCarrierHz ?? stated.KnownCarrierHz,
        };
}
