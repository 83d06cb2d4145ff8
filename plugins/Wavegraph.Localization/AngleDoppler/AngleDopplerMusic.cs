using System.Numerics;
using System.Runtime.CompilerServices;
using Wavegraph.Estimation;
using Wavegraph.Numerics;

namespace Wavegraph.Localization.AngleDoppler;

/// <summary>Shows the moving echoes that one linear array hears, over angle of arrival and Doppler.</summary>
/// <remarks>
/// 2D-MUSIC with forward-backward smoothing, as in Li et al., Contact-Free Multi-Target Tracking Using Distributed
/// Massive MIMO-OFDM Communication System, Fig. 2. The links must be evenly spaced along a line: choose them with
/// signal.select-antennas. Angles count from broadside, positive towards the last antenna, and a path that shortens has a
/// positive Doppler. The height of a peak is not its power. Subcarriers count as more snapshots, and a lost value as zero.
/// </remarks>
[
    Node("localization.angle-doppler-music", Prompt = true, Stateless = true),
    Needs(Facts.CoherentAcrossAntennas, Facts.CoherentOverTime, Facts.EvenlySampled)
]
public sealed class AngleDopplerMusic : Transform<CsiWindow, Spectrum>
{
    // How far an antenna may stand from its place in the line, in wavelengths.
    private const double Straight = 0.1;
    private const int MostCells = 1 << 24;

    private SignalSubspace subspace = null!;
    private ComplexMatrix overAngle,
        overDoppler,
        beams,
        projections;
    private float[] real = [],
        imaginary = [];

    /// <summary>The antennas in a sub-block. Fewer than the array has tell apart echoes that keep in step.</summary>
    [Parameter(Unit = "antennas", Min = 2, Max = 64)]
    public int Subarray { get; init; } = 5;

    /// <summary>The frames in a sub-block.</summary>
    [Parameter(Unit = "frames", Min = 2, Max = 64)]
    public int SubFrames { get; init; } = 6;

    /// <summary>The most echoes in a window.</summary>
    [Parameter(Min = 1, Max = 1000)]
    public int MaxOrder { get; init; } = 6;

    /// <summary>An eigenvalue this far below the greatest belongs to the noise.</summary>
    [Parameter(Unit = "dB", Min = 0.1, Max = 200)]
    public double OrderRange { get; init; } = 15;

    /// <summary>The angles reach this far to either side. Antennas over half a wavelength apart show wide angles twice.</summary>
    [Parameter(Unit = "°", Min = 1, Max = 90)]
    public double MaxAngle { get; init; } = 60;

    /// <summary>The spacing of the angles.</summary>
    [Parameter(Unit = "°", Min = 0.01, Max = 90)]
    public double AngleStep { get; init; } = 1;

    /// <summary>The Doppler shifts reach this far to either side.</summary>
    [Parameter(Unit = "Hz", Min = 0.01, Max = 1e5)]
    public double MaxDoppler { get; init; } = 25;

    /// <summary>The spacing of the Doppler shifts.</summary>
    [Parameter(Unit = "Hz", Min = 0.001, Max = 1e5)]
    public double DopplerStep { get; init; } = 0.5;

    protected override StreamHeader Open(StreamHeader input)
    {
        var (site, times) = (input.GetSite(), input.Axes[0].Values);
        if (Subarray > site.Links.Count || SubFrames > times.Count)
        {
            throw new InputException(
                $"A sub-block of {Subarray} antennas and {SubFrames} frames does not fit in a window of {site.Links.Count} and {times.Count}. "
                    + "Lower 'subarray' or 'subFrames'."
            );
        }

        if (4 * MaxAngle / AngleStep * MaxDoppler / DopplerStep > MostCells)
            throw new InputException($"The spectrum would have more than {MostCells} cells. Raise 'angleStep' or 'dopplerStep'.");
        var (angles, shifts) = (About("angle", "°", MaxAngle, AngleStep), About(DopplerBins.AxisName, "Hz", MaxDoppler, DopplerStep));
        var (spacing, interval) = (Spacing(site), times[1] - times[0]);

        // Conjugate steering vectors. One over both axes is the product of one of each.
        overAngle = ComplexMatrix.Create(Subarray, angles.Values.Count, (antenna, i) =>
            Complex.FromPolarCoordinates(1, -Math.Tau * antenna * spacing * double.SinPi(angles.Values[i] / 180))
        );
        overDoppler = ComplexMatrix.Create(shifts.Values.Count, SubFrames, (i, frame) =>
            Complex.FromPolarCoordinates(1, -Math.Tau * shifts.Values[i] * frame * interval)
        );
        (beams, projections) = (new(SubFrames, overAngle.Columns), new(overDoppler.Rows, overAngle.Columns));

        var smoothing = new Smoothing(times.Count, site.Links.Count, SubFrames, Subarray, ForwardBackward: true);
        subspace = new(site.OffsetsHz.Count, smoothing, new(Math.Min(MaxOrder, smoothing.Length - 1), OrderRange));
        (real, imaginary) = (new float[times.Count * site.Links.Count], new float[times.Count * site.Links.Count]);
        return input with { Axes = [shifts, angles] };
    }

    [MethodImpl(Simd.Hot)]
    protected override void Process(CsiWindow message, Output<Spectrum> output)
    {
        for (var subcarrier = 0; subcarrier < message.Frames[0].Subcarriers; subcarrier++)
            TakeBlock(message, subcarrier);
        var (order, width) = (subspace.Estimate(), projections.Columns);
        var power = new float[projections.Rows * width];
        for (var k = 0; k < order; k++)
        {
            beams.SetProduct(subspace.Basis.Folded(k, SubFrames), overAngle);
            projections.SetProduct(overDoppler, beams);
            for (var row = 0; row < projections.Rows; row++)
            {
                Span<float> x = projections.RealOf(row),
                    y = projections.ImaginaryOf(row),
                    sums = power.AsSpan(row * width, width);
                for (var i = 0; i < sums.Length; i++)
                    sums[i] += x[i] * x[i] + y[i] * y[i];
            }
        }

        // What the signal subspace leaves of a steering vector, down to where single precision ends.
        var length = Subarray * SubFrames;
        foreach (ref var value in power.AsSpan())
            value = order > 0 ? 1 / MathF.Max(length - value, 1e-6f * length) : float.NaN;
        output.Send(new(power, [projections.Rows, width]));
    }

    private static Axis About(string name, string unit, double reach, double step)
    {
        var steps = (int)Math.Round(reach / step);
        return Axis.Even(name, unit, -steps * step, step, 2 * steps + 1);
    }

    /// <summary>In wavelengths.</summary>
    private static double Spacing(Site site)
    {
        var (places, wavelength) = (site.Links.Select(link => site.Receivers[link.Receiver]).ToList(), BandMean.Wavelength(site));
        var step = 1.0 / (places.Count - 1) * (places[^1] - places[0]);
        if (
            step.Length() == 0
            || places.Index().Any(place => place.Item.DistanceTo(places[0] + place.Index * step) > Straight * wavelength)
        )
        {
            throw new InputException(
                $"The {places.Count} antennas are not evenly spaced along one line. "
                    + "Choose one linear array, in order, with signal.select-antennas."
            );
        }

        return step.Length() / wavelength;
    }

    [MethodImpl(Simd.Hot)]
    private void TakeBlock(CsiWindow window, int subcarrier)
    {
        var at = 0;
        foreach (var frame in window.Frames)
        {
            for (var link = 0; link < frame.Links; link++, at++)
                (real[at], imaginary[at]) = frame.IsLost(link)
                    ? (0, 0)
                    : (frame.RealOf(link)[subcarrier], frame.ImaginaryOf(link)[subcarrier]);
        }

        subspace.SetBlock(subcarrier, real, imaginary);
    }
}
