using System.Runtime.CompilerServices;
using Wavegraph.Algorithms.Numerics;

namespace Wavegraph.Signal;

/// <summary>Removes what stands still with a causal Butterworth high-pass of order 2.</summary>
/// <remarks>Each link starts as if its first value had always held, so the filter does not ring. It starts afresh after a loss.</remarks>
[Node("signal.high-pass"), Needs(Facts.CoherentOverTime, Facts.EvenlySampled), Gives(Facts.StaticRemoved)]
public sealed class HighPass : Transform<CsiFrame, CsiFrame>
{
    private Biquad filter;
    private Biquad.State[] states = [];
    private bool[] isRunning = [];

    /// <summary>The frequency at which half the power passes.</summary>
    [Parameter(Unit = "Hz", Min = 0.001)]
    public double Cutoff { get; init; } = 2;

    protected override StreamHeader Open(StreamHeader input)
    {
        var (rate, (links, subcarriers)) = (input.GetRate(), input.GetFrameShape());
        if (Cutoff >= rate / 2)
            throw new InputException($"The cutoff of {Cutoff} Hz is not below half the rate of {rate} frames a second. Lower it, or resample to a higher rate.");
        (filter, states, isRunning) = (Biquad.HighPass(Cutoff / rate), new Biquad.State[2 * links * subcarriers], new bool[links]);
        return input;
    }

    [MethodImpl(Simd.Hot)]
    protected override void Process(CsiFrame message, Output<CsiFrame> output)
    {
        var frame = CsiFrame.Create(message.Links, message.Subcarriers, out var real, out var imaginary);
        ReadOnlySpan<float> inReal = message.Real, inImaginary = message.Imaginary;
        for (var link = 0; link < message.Links; link++)
        {
            for (var i = link * message.Subcarriers; i < (link + 1) * message.Subcarriers; i++)
            {
                if (!isRunning[link])
                    (states[2 * i], states[2 * i + 1]) = (filter.Settled(inReal[i]), filter.Settled(inImaginary[i]));
                real[i] = (float)filter.Step(inReal[i], ref states[2 * i]);
                imaginary[i] = (float)filter.Step(inImaginary[i], ref states[2 * i + 1]);
            }

            isRunning[link] = !message.IsLost(link);
        }

        output.Send(frame);
    }
}
