namespace Wavegraph.Localization.AngleDelay;

/// <summary>Turns each echo's angle and excess path into a point at the site's target height.</summary>
/// <remarks>
/// After Wang et al., Eq. 7-9, solved in three dimensions. A line of antennas cannot tell front from back, so points are put on the
/// side where the area's centre lies. They are least certain near the line from the transmitter to the array.
/// </remarks>
[Node("localization.bistatic", Prompt = true)]
public sealed class BistaticLocator : Transform<Echoes, Detections>
{
    // A corner of the area that reaches less far behind the array is not worth a warning.
    private const double HarmlessOverlap = 0.5;

    private BistaticLink link = null!;
    private Area area = null!;

    /// <summary>Whether points outside the site's area are dropped, which removes most echoes by way of a wall.</summary>
    [Parameter]
    public bool Confine { get; init; } = true;

    protected override StreamHeader Open(StreamHeader input)
    {
        (link, area) = (new(input.GetSite()), input.GetSite().Area);
        if (link.AreaBehind > HarmlessOverlap)
            Context.Warn(
                $"The area reaches {link.AreaBehind:0.0} m behind the receive array. Anyone there is seen mirrored, in front of it."
            );
        return input;
    }

    protected override void Process(Echoes message, Output<Detections> output)
    {
        var points = new List<Detection>(message.Items.Count);
        foreach (var echo in message.Items.Where(echo => double.IsFinite(echo.ExcessPath + echo.Angle + echo.Weight)))
        {
            if (link.Locate(echo.ExcessPath, echo.Angle) is { } at && (!Confine || area.Contains(at.X, at.Y)))
                points.Add(new(at.X, at.Y, Weight: echo.Weight));
        }

        output.Send(new(points));
    }
}
