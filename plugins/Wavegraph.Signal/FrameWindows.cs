using System.Runtime.CompilerServices;
using Wavegraph.Algorithms.Numerics;

namespace Wavegraph.Signal;

/// <summary>Gathers frames into windows, each stamped with its centre.</summary>
[Node("signal.windows")]
public sealed class FrameWindows : Transform<CsiFrame, CsiWindow>
{
    private SlidingWindow<Timed<CsiFrame>> window = null!;
    private double rate;

    /// <summary>The frames in a window.</summary>
    [Parameter(Unit = "frames", Min = 1, Max = 65536)]
    public int Length { get; init; } = 10;

    /// <summary>The frames from one window's start to the next. With none, windows do not overlap.</summary>
    [Parameter(Unit = "frames", Min = 1)]
    public int? Hop { get; init; }

    protected override StreamHeader Open(StreamHeader input)
    {
        (window, rate) = (new(Length, Hop ?? Length), input.GetRate());
        var times = Axis.Even("time", "s", -(Length - 1) / (2 * rate), 1 / rate, Length);
        return input with { Rate = rate / (Hop ?? Length), Axes = [times, .. input.Axes] };
    }

    [MethodImpl(Simd.Hot)]
    protected override void Process(CsiFrame message, Output<CsiWindow> output)
    {
        if (!window.Add(new(Time, message)))
            return;
        var frames = new CsiFrame[Length];
        for (var i = 0; i < Length; i++)
            frames[i] = window[i].Value;
        output.Send(new(frames, 1 / rate), (window[0].Time + Time) / 2);
    }

    protected override void Finish()
    {
        if (!window.HasFilled)
            Context.Warn(window.TooShortWarning(rate));
    }
}
