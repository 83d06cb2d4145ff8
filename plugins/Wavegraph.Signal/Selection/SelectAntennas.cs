namespace Wavegraph.Signal.Selection;

/// <summary>Keeps the links to some of the receive antennas.</summary>
/// <remarks>The antennas keep their numbers. With neither parameter, frames pass as they are. Those of one radio are coherent, even where
/// the radios are not.</remarks>
[Node("signal.select-antennas", Prompt = true)]
public sealed class SelectAntennas : Transform<CsiFrame, CsiFrame>
{
    private FramePart part = null!;

    /// <summary>The antennas to keep, as indices into the site's receivers, in the order wanted. With none, all.</summary>
    [Parameter(Min = 0)]
    public IReadOnlyList<int> Indices { get; init; } = [];

    /// <summary>Keeps only this many of them, from the first on.</summary>
    [Parameter(Min = 1)]
    public int? Count { get; init; }

    protected override StreamHeader Open(StreamHeader input)
    {
        var (site, shape) = (input.GetSite(), input.GetFrameShape());
        var listed = FramePart.Listed(Indices, "indices", site.Receivers.Count);
        if (Count > listed.Length)
            throw new InputException($"'count' is {Count}, and there are {listed.Length} antennas to choose from. Lower it.");
        var kept = listed[..(Count ?? listed.Length)];
        var links = Enumerable.Range(0, site.Links.Count).Where(link => kept.Contains(site.Links[link].Receiver)).ToArray();
        if (links.Length == 0)
            throw new InputException("No link of the input ends at the selected antennas. Select others.");
        if (Indices.Count > 0)
            links = [.. links.OrderBy(link => site.Links[link].Transmitter).ThenBy(link => Array.IndexOf(kept, site.Links[link].Receiver))];
        part = new(links, [.. Enumerable.Range(0, shape.Subcarriers)], shape);
        if (input.Facts.GetValueOrDefault(Facts.CoherentWithinRadios) && site.Radios.Any(radio => kept.All(radio.Receivers.Contains)))
            input = input.WithFact(Facts.CoherentAcrossAntennas);
        return input.WithFramesOf(site with { Links = [.. links.Select(link => site.Links[link])] });
    }

    protected override void Process(CsiFrame message, Output<CsiFrame> output) => output.Send(part.Of(message));
}
