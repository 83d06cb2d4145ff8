namespace Wavegraph.Scenes;

/// <summary>Changes one frame in place. Its values are [link, subcarrier].</summary>
public delegate void Distortion(double time, Span<float> real, Span<float> imaginary);

/// <summary>
/// One way in which radios fall short. Mark the record <c>[Extension(typeof(Fault))]</c> and <c>[Section]</c>, and a scene sets its
/// properties under that key of <c>hardware</c>.
/// </summary>
public abstract record Fault
{
    /// <summary>Draws what stays fixed for the run, and gives what the fault does to each frame.</summary>
    public abstract Distortion Start(World world, Random random);

    /// <summary>Takes back the facts that the fault makes untrue.</summary>
    public virtual StreamHeader Spoil(StreamHeader header, Site site) => header;

    /// <summary>The links that each radio hears. A site that lists no radios is one radio.</summary>
    protected static int[][] LinksOfRadios(Site site) =>
        [
            .. site
                .Links.Index()
                .GroupBy(link => site.Radios.ToList().FindIndex(radio => radio.Receivers.Contains(link.Item.Receiver)), link => link.Index)
                .Select(links => links.ToArray()),
        ];
}
