using System.Runtime.CompilerServices;
using Wavegraph.Formats;
using Wavegraph.Numerics;
using Wavegraph.Signal.Resampling;

namespace Wavegraph.Signal.Windows;

/// <summary>Gathers frames into windows, each stamped with its centre.</summary>
/// <remarks>
/// Frames that are not evenly spaced are first resampled at the nominal rate, across gaps of up to half a window. That needs a
/// phase that holds over time. Without it a window has the frames as they came, and their mean interval.
/// </remarks>
[Node("signal.windows")]
public sealed class FrameWindows : Transform<CsiFrame, CsiWindow>
{
    private const int UsualLength = 10,
        LongestWindow = 65536;

    private SlidingWindow<Timed<CsiFrame>> window = null!;
    private Resampler? resampler;
    private EvennessWatch? evenness;
    private double rate,
        longestGap,
        latest = double.NaN,
        unbridged;
    private int length;

    /// <summary>The frames in a window. With none, those of 'duration', or 10.</summary>
    [Parameter(Unit = "frames", Min = 1, Max = LongestWindow)]
    public int? Length { get; init; }

    /// <summary>The frames from one window's start to the next. With none, those of 'interval', or windows do not overlap.</summary>
    [Parameter(Unit = "frames", Min = 1)]
    public int? Hop { get; init; }

    /// <summary>A window's length in time, which suits any rate.</summary>
    [Parameter(Unit = "s", Min = 0.0001, Max = 3600)]
    public double? Duration { get; init; }

    /// <summary>The time from one window's start to the next.</summary>
    [Parameter(Unit = "s", Min = 0.0001, Max = 3600)]
    public double? Interval { get; init; }

    protected override StreamHeader Open(StreamHeader input)
    {
        rate = input.GetRate();
        length = Length ?? FramesIn(Duration) ?? UsualLength;
        var hop = Hop ?? FramesIn(Interval) ?? length;
        (window, longestGap) = (new(length, hop), Math.Max(length / 2, 2.5) / rate);
        if (input.Facts.GetValueOrDefault(Facts.EvenlySampled, true))
        {
            evenness = new(rate, Context);
        }
        else if (input.Facts.GetValueOrDefault(Facts.CoherentOverTime, true))
        {
            var (links, subcarriers) = input.GetFrameShape();
            resampler = new(rate, longestGap, links, subcarriers, Gather);
            input = input.WithFact(Facts.EvenlySampled);
        }

        var times = Axis.Even("time", "s", -(length - 1) / (2 * rate), 1 / rate, length);
        return input with { Rate = rate / hop, Axes = [times, .. input.Axes] };
    }

    [MethodImpl(Simd.Hot)]
    protected override void Process(CsiFrame message, Output<CsiWindow> output)
    {
        evenness?.Add(Time, message);
        if (resampler is null)
        {
            Gather(message, Time);
            return;
        }

        unbridged += Time - latest > longestGap ? Time - latest : 0;
        latest = Time;
        resampler.Add(message, Time);
    }

    protected override void Advance(double time)
    {
        if (window.IsEmpty)
            Out.Advance(resampler?.Earliest(time) ?? time);
    }

    protected override void Finish()
    {
        resampler?.Flush();
        if (!window.HasFilled)
            Context.Warn(window.TooShortWarning(rate));
        if (unbridged > 0)
            Context.Warn(
                $"For {unbridged:0.##} s in all, the frames are over {longestGap:0.###} s apart where {rate:0.#} a second are usual. "
                    + "The windows there are empty. Find where frames are lost."
            );
    }

    private int? FramesIn(double? seconds) => seconds is { } given ? (int)Math.Clamp(Math.Round(given * rate), 1, LongestWindow) : null;

    [MethodImpl(Simd.Hot)]
    private void Gather(CsiFrame frame, double time)
    {
        if (!window.Add(new(time, frame)))
            return;
        var frames = new CsiFrame[length];
        for (var i = 0; i < length; i++)
            frames[i] = window[i].Value;
        var (start, isEven) = (window[0].Time, evenness is not null || resampler is not null);
        Out.Send(new(frames, isEven || time == start ? 1 / rate : (time - start) / (length - 1)), (start + time) / 2);
    }
}
