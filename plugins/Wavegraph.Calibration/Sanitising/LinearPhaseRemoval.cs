using System.Numerics;
using System.Runtime.CompilerServices;
using Wavegraph.Numerics;

namespace Wavegraph.Calibration.Sanitising;

/// <summary>Takes the best straight line out of each link's phase across the band, and with it the radio's timing and oscillator offsets.</summary>
/// <remarks>The strongest path's own delay and Doppler go too, so what is left is relative to that path.</remarks>
[
    Node("calibration.remove-linear-phase", Prompt = true, Stateless = true),
    Gives(Facts.CoherentOverTime),
    Lacks(Facts.CoherentAcrossAntennas, Facts.CoherentWithinRadios, Facts.TrueDoppler)
]
public sealed class LinearPhaseRemoval : Transform<CsiFrame, CsiFrame>
{
    private double[] offsets = [];
    private double usualStep;

    protected override StreamHeader Open(StreamHeader input)
    {
        if (input.GetFrameShape().Subcarriers < 3)
            throw new InputException(
                "A line fits fewer than three subcarriers exactly, and would leave no phase. Wire this before they are selected or averaged."
            );
        offsets = [.. input.Axes[^1].Values];
        usualStep = offsets.Zip(offsets.Skip(1), (lower, upper) => upper - lower).Order().ElementAt((offsets.Length - 1) / 2);
        return usualStep != 0
            ? input
            : throw new InputException("The subcarriers all have one frequency. Give their spacing in site.json.");
    }

    protected override void Process(CsiFrame message, Output<CsiFrame> output)
    {
        var frame = CsiFrame.Create(message.Links, message.Subcarriers, out var real, out var imaginary);
        for (var link = 0; link < message.Links; link++)
        {
            var (slope, phase) = Fit(message, link);
            for (var i = 0; i < offsets.Length; i++)
            {
                var value = message[link, i] * Complex.FromPolarCoordinates(1, -(phase + slope * offsets[i]));
                (real[link * offsets.Length + i], imaginary[link * offsets.Length + i]) = ((float)value.Real, (float)value.Imaginary);
            }
        }

        output.Send(frame);
    }

    /// <summary>
    /// Neighbours give a rough slope, so that unwrapping can cross the gaps in the band. Least squares weighted by power then
    /// keeps a faded subcarrier from tilting the line.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private (double Slope, double Phase) Fit(CsiFrame frame, int link)
    {
        var turn = Complex.Zero;
        for (var i = 1; i < offsets.Length; i++)
        {
            if (Math.Abs((offsets[i] - offsets[i - 1]) / usualStep - 1) < 0.01)
                turn += frame[link, i] * Complex.Conjugate(frame[link, i - 1]);
        }

        var (rough, expected) = (turn.Phase / usualStep, 0.0);
        var (weights, x, y, xx, xy) = (0.0, 0.0, 0.0, 0.0, 0.0);
        for (var i = 0; i < offsets.Length; i++)
        {
            var (value, at) = (frame[link, i], offsets[i]);
            expected += i > 0 ? rough * (at - offsets[i - 1]) : 0;
            var weight = value.Real * value.Real + value.Imaginary * value.Imaginary;
            expected += weight > 0 ? Math.IEEERemainder(value.Phase - expected, Math.Tau) : 0;
            (weights, x, y, xx, xy) = (
                weights + weight,
                x + weight * at,
                y + weight * expected,
                xx + weight * at * at,
                xy + weight * at * expected
            );
        }

        var slope = weights * xx - x * x is > 0 and var spread ? (weights * xy - x * y) / spread : 0;
        return (slope, weights > 0 ? (y - slope * x) / weights : 0);
    }
}
