using Wavegraph.Simulation.Scenes;

namespace Wavegraph.Simulation.Faults;

/// <summary>Changes one frame in place. Its values are [link, subcarrier].</summary>
internal delegate void Distortion(double time, Span<float> real, Span<float> imaginary);

/// <summary>One way in which radios fall short, with its settings from the scene file.</summary>
public abstract record Fault
{
    /// <summary>Draws what stays fixed for the run, and gives what the fault does to each frame.</summary>
    internal abstract Distortion Start(World world, Random random);

    /// <summary>Takes back the facts that the fault makes untrue.</summary>
    internal virtual StreamHeader Spoil(StreamHeader header, Site site) => header;

    /// <summary>The links that each radio hears. A site that lists no radios is one radio.</summary>
    private protected static int[][] LinksOfRadios(Site site) =>
        [
            .. site
                .Links.Index()
                .GroupBy(link => site.Radios.ToList().FindIndex(radio => radio.Receivers.Contains(link.Item.Receiver)), link => link.Index)
                .Select(links => links.ToArray()),
        ];
}
