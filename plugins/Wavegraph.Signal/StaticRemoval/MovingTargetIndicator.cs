using System.Runtime.CompilerServices;
using Wavegraph.Numerics;

namespace Wavegraph.Signal.StaticRemoval;

/// <summary>Removes what stands still by subtracting the mean of the frames before, which keeps even someone who only breathes.</summary>
/// <remarks>
/// The modified moving target indicator of Wang et al., Eq. 2. The frame in hand is not in the mean, and the first frames give no
/// output. A path whose Doppler is a multiple of the frame rate looks still.
/// </remarks>
[Node("signal.mti", Prompt = true), Needs(Facts.CoherentOverTime), Gives(Facts.StaticRemoved)]
public sealed class MovingTargetIndicator : Transform<CsiFrame, CsiFrame>
{
    private TrailingMean mean = null!;
    private bool hasSent;

    /// <summary>The frames in the mean. 1 is the plain two-pulse canceller, which loses slow targets.</summary>
    [Parameter(Unit = "frames", Min = 1, Max = 100_000)]
    public int Window { get; init; } = 50;

    protected override StreamHeader Open(StreamHeader input)
    {
        var (links, subcarriers) = input.GetFrameShape();
        mean = new(Window, links, subcarriers);
        return input;
    }

    [MethodImpl(Simd.Hot)]
    protected override void Process(CsiFrame message, Output<CsiFrame> output)
    {
        hasSent = mean.IsFull;
        if (hasSent)
            output.Send(mean.SubtractFrom(message).WithoutOverflow(Context));
        mean.Add(message);
    }

    protected override void Finish()
    {
        if (!hasSent)
            Context.Warn(
                $"The input ended within the first {Window} frames, which only fill the mean. Record for longer, or lower 'window'."
            );
    }
}
