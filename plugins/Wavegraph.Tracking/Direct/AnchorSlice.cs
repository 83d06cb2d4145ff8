using System.Numerics;
using System.Runtime.CompilerServices;
using Wavegraph.Estimation;
using Wavegraph.Numerics;

namespace Wavegraph.Tracking.Direct;

/// <summary>What one anchor heard in a few frames: so few that the transmitter's velocity stays the same.</summary>
internal sealed class AnchorSlice
{
    // As a share of the peak's width: how far the range may move before the response is read again, and the step of its slope.
    private const double Tolerance = 0.02;

    private readonly AnchorBand band;
    private readonly ChebyshevNodes nodes;
    private readonly ComplexMatrix profile;
    private readonly (Complex Value, Complex Slope)[] frames;
    private double readAt = double.NaN;

    public AnchorSlice(AnchorBand band, RangeProfiles profiles, CsiWindow window, int link)
    {
        var source = profiles[link];
        (this.band, nodes, profile, frames) = (
            band,
            profiles.Nodes,
            new(source.Columns, source.Rows),
            new (Complex, Complex)[source.Columns]
        );
        for (var frame = 0; frame < frames.Length; frame++)
        {
            var subcarriers = window.Frames[frame].Subcarriers;
            for (var node = 0; node < nodes.Count; node++)
                profile[frame, node] = source[node, frame] / subcarriers;
            if (
                Energy(window.Frames[frame].RealOf(link)) + Energy(window.Frames[frame].ImaginaryOf(link)) is var sum
                && double.IsFinite(sum)
            )
                Power += sum / subcarriers / frames.Length;
        }
    }

    /// <summary>The mean power of a sample, in which lost frames count as zeros.</summary>
    public double Power { get; }

    /// <summary>The mean amplitude of a path, with its own phase taken out, and how that changes with its delay.</summary>
    /// <param name="range">Metres, at the middle of the slice.</param>
    /// <param name="rate">Metres a second.</param>
    /// <param name="cable">Metres that add to the delay and not to the phase.</param>
    [MethodImpl(Simd.Hot)]
    public (Complex Value, Complex Slope) Follow(double range, double rate, double cable)
    {
        var delay = Math.Clamp(range + cable, 0, nodes[nodes.Count - 1]);
        if (!(Math.Abs(delay - readAt) < Tolerance * band.PeakWidth))
            Read(delay);
        var step = band.Wavenumber * rate * band.Interval;
        var (turn, phasor) = (
            Complex.FromPolarCoordinates(1, step),
            Complex.FromPolarCoordinates(1.0 / frames.Length, band.Wavenumber * range - step * (frames.Length - 1) / 2)
        );
        var (value, slope) = (Complex.Zero, Complex.Zero);
        foreach (var frame in frames)
            (value, slope, phasor) = (value + frame.Value * phasor, slope + frame.Slope * phasor, phasor * turn);
        return (value, slope - (delay - readAt) / (band.PeakWidth * band.PeakWidth) * value);
    }

    [MethodImpl(Simd.Hot)]
    private static double Energy(ReadOnlySpan<float> values)
    {
        var sum = 0.0;
        foreach (double value in values)
            sum += value * value;
        return sum;
    }

    [MethodImpl(Simd.Hot)]
    private void Read(double delay)
    {
        var step = Tolerance * band.PeakWidth;
        var (before, after) = (nodes.Weights(delay - step / 2), nodes.Weights(delay + step / 2));
        for (var frame = 0; frame < frames.Length; frame++)
        {
            var (near, far) = (Complex.Zero, Complex.Zero);
            for (var node = 0; node < before.Length; node++)
                (near, far) = (near + before[node] * profile[frame, node], far + after[node] * profile[frame, node]);
            frames[frame] = ((near + far) / 2, (far - near) / step);
        }

        readAt = delay;
    }
}
