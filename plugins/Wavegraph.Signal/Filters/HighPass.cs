using System.Runtime.CompilerServices;
using Wavegraph.Formats;
using Wavegraph.Numerics;

namespace Wavegraph.Signal.Filters;

/// <summary>Removes what stands still with a causal Butterworth high-pass of order 2.</summary>
/// <remarks>Each link starts as if its first value had always held, so the filter does not ring. It starts afresh after a loss.</remarks>
[Node("signal.high-pass", Prompt = true), Needs(Facts.CoherentOverTime, Facts.EvenlySampled), Gives(Facts.StaticRemoved)]
public sealed class HighPass : Transform<CsiFrame, CsiFrame>
{
    private FrameFilter filter = null!;
    private EvennessWatch evenness = null!;

    /// <summary>The frequency at which half the power passes.</summary>
    [Parameter(Unit = "Hz", Min = 0.001)]
    public double Cutoff { get; init; } = 2;

    protected override StreamHeader Open(StreamHeader input)
    {
        var (rate, (links, subcarriers)) = (input.GetRate(), input.GetFrameShape());
        if (Cutoff >= rate / 2)
            throw new InputException(
                $"The cutoff of {Cutoff} Hz is not below half the rate of {rate} frames a second. Lower it, or resample to a higher rate."
            );
        filter = new(Biquad.HighPass(Cutoff / rate), links, subcarriers);
        evenness = new(rate, Context);
        return input;
    }

    [MethodImpl(Simd.Hot)]
    protected override void Process(CsiFrame message, Output<CsiFrame> output)
    {
        evenness.Add(Time, message);
        output.Send(filter.Step(message));
    }
}
