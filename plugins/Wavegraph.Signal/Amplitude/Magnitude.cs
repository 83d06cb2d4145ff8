using System.Runtime.CompilerServices;
using Wavegraph.Numerics;

namespace Wavegraph.Signal.Amplitude;

/// <summary>Replaces each value by its magnitude, which no oscillator disturbs.</summary>
[
    Node("signal.magnitude", Prompt = true, Stateless = true),
    Gives(Facts.CoherentOverTime),
    Lacks(Facts.CoherentAcrossAntennas, Facts.CoherentWithinRadios, Facts.TrueDoppler)
]
public sealed class Magnitude : Transform<CsiFrame, CsiFrame>
{
    [MethodImpl(Simd.Hot)]
    protected override void Process(CsiFrame message, Output<CsiFrame> output)
    {
        var frame = CsiFrame.Create(message.Links, message.Subcarriers, out var real, out var imaginary);
        ReadOnlySpan<float> x = message.Real,
            y = message.Imaginary;

        // Zero times NaN keeps a lost link lost in both parts.
        for (var i = 0; i < real.Length; i++)
            (real[i], imaginary[i]) = (MathF.Sqrt(x[i] * x[i] + y[i] * y[i]), 0 * MathF.Abs(x[i]));
        output.Send(frame.WithoutOverflow(Context));
    }
}
