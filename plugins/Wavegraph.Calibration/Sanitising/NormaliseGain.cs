using System.Runtime.CompilerServices;
using Wavegraph.Numerics;

namespace Wavegraph.Calibration.Sanitising;

/// <summary>Undoes automatic gain control by scaling each link of each frame to a mean power of 1.</summary>
/// <remarks>A real change that is the same on all subcarriers goes with it. A link of zeros counts as lost.</remarks>
[Node("calibration.normalise-gain", Prompt = true, Stateless = true)]
public sealed class NormaliseGain : Transform<CsiFrame, CsiFrame>
{
    [MethodImpl(Simd.Hot)]
    protected override void Process(CsiFrame message, Output<CsiFrame> output)
    {
        var frame = CsiFrame.Create(message.Links, message.Subcarriers, out var real, out var imaginary);
        for (var link = 0; link < message.Links; link++)
        {
            ReadOnlySpan<float> x = message.RealOf(link),
                y = message.ImaginaryOf(link);
            var energy = 0.0;
            for (var i = 0; i < x.Length; i++)
                energy += (double)x[i] * x[i] + (double)y[i] * y[i];
            var gain = energy > 0 ? (float)Math.Sqrt(x.Length / energy) : float.NaN;
            Simd.Scale(x, gain, real[(link * x.Length)..]);
            Simd.Scale(y, gain, imaginary[(link * x.Length)..]);
        }

        output.Send(frame);
    }
}
