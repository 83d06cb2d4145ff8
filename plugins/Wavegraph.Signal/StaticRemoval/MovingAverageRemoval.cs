using Wavegraph.Numerics;

namespace Wavegraph.Signal.StaticRemoval;

/// <summary>Removes what stands still by subtracting the mean of the latest frames.</summary>
[Node("signal.moving-average", Prompt = true), Needs(Facts.CoherentOverTime), Gives(Facts.StaticRemoved)]
public sealed class MovingAverageRemoval : Transform<CsiFrame, CsiFrame>
{
    private TrailingMean mean = null!;

    /// <summary>How far back the mean reaches, the frame in hand included.</summary>
    [Parameter(Unit = "s", Min = 0.001, Max = 600)]
    public double Duration { get; init; } = 0.2;

    protected override StreamHeader Open(StreamHeader input)
    {
        var (links, subcarriers) = input.GetFrameShape();
        mean = new(Math.Max(2, (int)Math.Round(Duration * input.GetRate())), links, subcarriers);
        return input;
    }

    protected override void Process(CsiFrame message, Output<CsiFrame> output)
    {
        mean.Add(message);
        output.Send(mean.SubtractFrom(message).WithoutOverflow(Context));
    }
}
