namespace Wavegraph.Flow.Converting;

/// <summary>Turns tracks into detections, with their heights, velocities and covariances and without their ids.</summary>
[Node("flow.to-detections", Prompt = true, Converts = true)]
public sealed class ToDetections : Transform<Tracks, Detections>
{
    protected override void Process(Tracks message, Output<Detections> output) =>
        output.Send(
            new([
                .. from track in message.Items
                where double.IsFinite(track.X + track.Y)
                select new Detection(track.X, track.Y, track.Z)
                {
                    Velocity = track.HasVelocity && double.IsFinite(track.Vx + track.Vy) ? (track.Vx, track.Vy) : null,
                    Covariance = track.Covariance,
                },
            ])
        );
}
