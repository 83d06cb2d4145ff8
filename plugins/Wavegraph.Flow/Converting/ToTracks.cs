namespace Wavegraph.Flow.Converting;

/// <summary>Turns detections into tracks, to write or score them as they are.</summary>
/// <remarks>It follows no one: an id is a point's rank by weight in its scan. That suits a sensor which gives one fix a scan.</remarks>
[Node("flow.to-tracks", Prompt = true, Converts = true), Needs(Facts.OnTheFloor)]
public sealed class ToTracks : Transform<Detections, Tracks>
{
    protected override void Process(Detections message, Output<Tracks> output) =>
        output.Send(
            new([
                .. message
                    .Items.Where(point => double.IsFinite(point.X + point.Y))
                    .OrderByDescending(point => point.Weight)
                    .Select(
                        (point, rank) =>
                            new Track(rank + 1, point.X, point.Y, point.Velocity?.X ?? 0, point.Velocity?.Y ?? 0)
                            {
                                HasVelocity = point.Velocity is not null,
                                Z = point.Z,
                                Covariance = point.Covariance,
                            }
                    ),
            ])
        );
}
