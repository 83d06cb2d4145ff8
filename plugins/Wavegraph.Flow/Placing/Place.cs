namespace Wavegraph.Flow.Placing;

/// <summary>Puts a sensor in the room: it tilts and turns what the sensor saw, and moves it to the sensor's place.</summary>
/// <remarks>
/// In its own frame a sensor stands at the origin and looks along y. Detections, tracks and evidence are moved, with their velocities
/// and covariances. Of any other stream, such as frames, the site is moved.
/// </remarks>
[Node("flow.place", Prompt = true, KeepsType = true)]
public sealed class Place : Transform<IMessage, IMessage>
{
    private Pose pose = null!;

    /// <summary>Where the sensor stands.</summary>
    [Parameter(Unit = "m", Min = -1e7, Max = 1e7)]
    public double X { get; init; }

    /// <summary>Where the sensor stands.</summary>
    [Parameter(Unit = "m", Min = -1e7, Max = 1e7)]
    public double Y { get; init; }

    /// <summary>How high it hangs.</summary>
    [Parameter(Unit = "m", Min = -1e4, Max = 1e4)]
    public double Height { get; init; }

    /// <summary>How far it is turned anticlockwise, seen from above. With 90 it looks towards -x.</summary>
    [Parameter(Unit = "°", Min = -360, Max = 360)]
    public double Heading { get; init; }

    /// <summary>How far it looks down.</summary>
    [Parameter(Unit = "°", Min = -90, Max = 90)]
    public double Tilt { get; init; }

    protected override StreamHeader Open(StreamHeader input)
    {
        pose = new(new(X, Y, Height), Heading, Tilt);
        var isMoved = input.PortType is "detections" or "tracks" or "evidence";
        if (!isMoved && input.Axes is [.., { Name: "y" }, { Name: "x" }])
            throw new InputException("A map's grid cannot be turned. Place its flow.peaks or its evidence.map.");
        var header = isMoved ? input with { Axes = [] } : input;
        return (isMoved ? input.FindPart<Site>() : input.GetSite()) is { } site ? header.WithPart(pose.Of(site)) : header;
    }

    protected override void Process(IMessage message, Output<IMessage> output) =>
        output.Send(
            message switch
            {
                Detections scan => new Detections([
                    .. scan.Items.Select(pose.Of).Where(point => double.IsFinite(point.X + point.Y + point.Weight)),
                ]),
                Tracks tracks => new Tracks([.. tracks.Items.Select(pose.Of)]),
                Evidence evidence => pose.Of(evidence),
                _ => message,
            }
        );
}
