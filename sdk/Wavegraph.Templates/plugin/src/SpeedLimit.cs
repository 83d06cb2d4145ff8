using Wavegraph;
using Wavegraph.Sensing;

namespace Template.Plugin_1;

/// <summary>Leaves out the targets that move faster than a limit.</summary>
[Node("template-category.speed-limit", Stateless = true)]
public sealed class SpeedLimit : Transform<Tracks, Tracks>
{
    /// <summary>The greatest speed that passes.</summary>
    [Parameter(Unit = "m/s", Min = 0)]
    public double MaxSpeed { get; init; } = 3;

    protected override void Process(Tracks tracks, Output<Tracks> output)
    {
        var slow = tracks.Items.Where(track => double.Hypot(track.Vx, track.Vy) <= MaxSpeed);
        output.Send(new([.. slow]));
    }
}
