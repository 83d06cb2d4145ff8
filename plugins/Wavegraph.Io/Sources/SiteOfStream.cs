using Wavegraph.Formats;

namespace Wavegraph.Io.Sources;

/// <summary>Gives a stream that exists already the site that --site names.</summary>
internal static class SiteOfStream
{
    /// <summary>The site gives the positions. The links must agree, and what the radios reported stays.</summary>
    public static StreamHeader Replace(StreamHeader header, string sitePath, string input, NodeContext context)
    {
        var (site, recorded) = (SiteFile.Load(sitePath, context).ToSite(sitePath), header.FindPart<Site>());
        var links = recorded?.Links.Count ?? header.Axes.FirstOrDefault(axis => axis.Name == "link")?.Values.Count;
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
                CarrierHz = captured is { } carrierHz ? new CapturedChannel(carrierHz).Overrule(site.CarrierHz, context) : site.CarrierHz,
            }
        );
    }
}
