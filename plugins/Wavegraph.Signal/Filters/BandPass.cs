using Wavegraph.Formats;

namespace Wavegraph.Signal.Filters;

/// <summary>Keeps a band of frequencies over time, with causal Butterworth high-pass and low-pass filters of order 2.</summary>
/// <remarks>Where the frames come too seldom for the band, it shrinks to what they can hold.</remarks>
[Node("signal.band-pass", Prompt = true), Needs(Facts.CoherentOverTime, Facts.EvenlySampled), Gives(Facts.StaticRemoved)]
public sealed class BandPass : Transform<CsiFrame, CsiFrame>
{
    private FrameFilter highPass = null!;
    private EvennessWatch evenness = null!;
    private FrameFilter? lowPass;

    /// <summary>The lower frequency at which half the power passes.</summary>
    [Parameter(Unit = "Hz", Min = 0.001)]
    public double Low { get; init; } = 0.5;

    /// <summary>The upper frequency at which half the power passes.</summary>
    [Parameter(Unit = "Hz", Min = 0.001)]
    public double High { get; init; } = 80;

    protected override StreamHeader Open(StreamHeader input)
    {
        var (rate, (links, subcarriers)) = (input.GetRate(), input.GetFrameShape());
        if (Low >= High)
            throw new InputException($"'low' is {Low} Hz and 'high' is {High} Hz, so nothing would pass. Put 'low' below 'high'.");
        if (Low >= rate / 2)
            Context.Warn(
                $"Frames at {rate} a second hold nothing above {Low} Hz, so the band starts at {rate / 8} Hz. Make the transmitter send faster."
            );
        highPass = new(Biquad.HighPass(Low < rate / 2 ? Low / rate : 1.0 / 8), links, subcarriers);
        lowPass = High < rate / 2 ? new(Biquad.LowPass(High / rate), links, subcarriers) : null;
        evenness = new(rate, Context);
        return input;
    }

    protected override void Process(CsiFrame message, Output<CsiFrame> output)
    {
        evenness.Add(Time, message);
        output.Send(highPass.Step(lowPass?.Step(message) ?? message));
    }
}
