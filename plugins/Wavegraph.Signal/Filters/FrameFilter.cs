using System.Runtime.CompilerServices;
using Wavegraph.Numerics;

namespace Wavegraph.Signal.Filters;

/// <summary>Runs one filter section along time on every value of a frame. A link starts, and starts again after a loss, as if its value had always held.</summary>
internal sealed class FrameFilter(Biquad filter, int links, int subcarriers)
{
    private readonly Biquad.State[] states = new Biquad.State[2 * links * subcarriers];
    private readonly bool[] isRunning = new bool[links];

    [MethodImpl(Simd.Hot)]
    public CsiFrame Step(CsiFrame input)
    {
        var frame = CsiFrame.Create(links, subcarriers, out var real, out var imaginary);
        ReadOnlySpan<float> inReal = input.Real,
            inImaginary = input.Imaginary;
        for (var link = 0; link < links; link++)
        {
            for (var i = link * subcarriers; i < (link + 1) * subcarriers; i++)
            {
                if (!isRunning[link])
                    (states[2 * i], states[2 * i + 1]) = (filter.Settled(inReal[i]), filter.Settled(inImaginary[i]));
                real[i] = (float)filter.Step(inReal[i], ref states[2 * i]);
                imaginary[i] = (float)filter.Step(inImaginary[i], ref states[2 * i + 1]);
            }

            isRunning[link] = !input.IsLost(link);
        }

        return frame;
    }
}
