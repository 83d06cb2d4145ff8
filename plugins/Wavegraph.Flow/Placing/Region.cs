using Wavegraph.Flow.Checks;

namespace Wavegraph.Flow.Placing;

public enum Side
{
    Inside,
    Outside,
}

/// <summary>Keeps the detections or the tracks inside a polygon, or those outside it.</summary>
[Node("flow.region", Prompt = true, KeepsType = true)]
public sealed class Region : Transform<IMessage, IMessage>
{
    private Func<double, double, bool> contains = null!;

    /// <summary>The x and y of each corner in turn, as in [0, 0, 4, 0, 4, 3]. With none, the site's area.</summary>
    [Parameter(Unit = "m")]
    public IReadOnlyList<double> Corners { get; init; } = [];

    /// <summary>The name of one of the site's zones, in place of 'corners'.</summary>
    [Parameter]
    public string? Zone { get; init; }

    /// <summary>Which to keep. The edge counts as inside.</summary>
    [Parameter]
    public Side Keep { get; init; }

    protected override void Validate(StreamHeader declared)
    {
        PortTypes.Demand(declared, "Put it after the node that finds places.", "detections", "tracks");
        if (Corners.Count > 0 && (Corners.Count < 6 || Corners.Count % 2 != 0))
            throw new InputException($"'corners' has {Corners.Count} numbers. Give x and y for each of three corners or more.");
    }

    protected override StreamHeader Open(StreamHeader input)
    {
        Validate(input);
        var site =
            Corners.Count > 0
                ? null
                : input.FindPart<Site>() ?? throw new InputException("It has no 'corners', and the input has no site. Give either.");
        contains =
            site is null ? new Polygon([.. Corners.Chunk(2).Select(corner => new Point3(corner[0], corner[1], 0))]).Contains
            : Zone is null ? site.Area.Contains
            : (
                site.Zones.FirstOrDefault(zone => zone.Name.Equals(Zone, StringComparison.OrdinalIgnoreCase))
                ?? throw new InputException($"The site has no zone '{Zone}'. {Words.Suggest(Zone, site.Zones.Select(zone => zone.Name))}")
            )
                .Outline
                .Contains;
        return input;
    }

    protected override void Process(IMessage message, Output<IMessage> output) =>
        output.Send(
            message is Tracks tracks
                ? new Tracks([.. tracks.Items.Where(track => Keeps(track.X, track.Y))])
                : new Detections([.. ((Detections)message).Items.Where(point => double.IsFinite(point.Weight) && Keeps(point.X, point.Y))])
        );

    private bool Keeps(double x, double y) => double.IsFinite(x + y) && contains(x, y) == (Keep == Side.Inside);
}
