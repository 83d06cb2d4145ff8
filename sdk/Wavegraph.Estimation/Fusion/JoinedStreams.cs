namespace Wavegraph.Estimation;

/// <summary>What several sensors' streams have in common.</summary>
public static class JoinedStreams
{
    /// <summary>One site with the antennas and links of all, in their order, on an area that holds every area.</summary>
    public static Site Site(IEnumerable<Site> sites) => sites.Aggregate(Stacked);

    /// <summary>The header of what is made of several streams: the first one's with no axes, the facts that all share, and all their sites.</summary>
    public static StreamHeader Header(IEnumerable<Input> inputs)
    {
        var headers = inputs.Select(input => input.Header).ToList();
        var facts = new Dictionary<string, bool>();
        foreach (var fact in headers.SelectMany(header => header.Facts).GroupBy(fact => fact.Key, fact => fact.Value))
        {
            if (fact.Contains(false) || fact.Count() == headers.Count)
                facts[fact.Key] = !fact.Contains(false);
        }

        var joined = headers[0] with { Axes = [], Facts = facts, Rate = headers.Max(header => header.Rate) };
        var sites = headers.Select(header => header.FindPart<Site>()).OfType<Site>().Distinct().ToList();
        return sites.Count > 0 ? joined.WithPart(Site(sites)) : joined;
    }

    private static Site Stacked(Site one, Site other)
    {
        var (senders, hearers, a, b) = (one.Transmitters.Count, one.Receivers.Count, one.KnownArea, other.KnownArea);
        return one with
        {
            KnownArea =
                a is null || b is null || a.Corners.SequenceEqual(b.Corners)
                    ? a ?? b
                    : new(Math.Min(a.MinX, b.MinX), Math.Max(a.MaxX, b.MaxX), Math.Min(a.MinY, b.MinY), Math.Max(a.MaxY, b.MaxY)),
            Transmitters = [.. one.Transmitters, .. other.Transmitters],
            Receivers = [.. one.Receivers, .. other.Receivers],
            Links = [.. one.Links, .. other.Links.Select(link => new Link(link.Transmitter + senders, link.Receiver + hearers))],
            Radios =
            [
                .. one.Radios,
                .. other.Radios.Select(radio => radio with { Receivers = [.. radio.Receivers.Select(index => index + hearers)] }),
            ],
        };
    }
}
