using System.Numerics;
using System.Runtime.CompilerServices;
using Wavegraph.Numerics;

namespace Wavegraph.Calibration.AntennaArrays;

/// <summary>Gathers reference points, and finds the phase that each antenna adds to their direct paths (Li et al., Eq. 2-4).</summary>
internal sealed class ReferenceSurvey(Site site)
{
    private const int MostRounds = 200;
    private const double Settled = 1e-5;

    private readonly int links = site.Links.Count,
        subcarriers = site.OffsetsHz.Count;

    // For each point, unit phasors with the direct path taken out, and zeros where nothing was heard.
    private readonly List<CsiFrame> points = [];
    private readonly int[] heard = new int[site.Links.Count];
    private readonly double[] power = new double[site.Links.Count];

    public int Points => points.Count;

    [MethodImpl(Simd.Hot)]
    public void Add(ReferencePoint point)
    {
        if (!double.IsFinite(point.Position.DistanceTo(site.Receivers[0])))
            throw new InputException("A reference point's position is NaN or far too large. Give each in metres.");
        var phasors = CsiFrame.Create(links, subcarriers, out var real, out var imaginary);
        var isHeard = false;
        for (var link = 0; link < links; link++)
        {
            var (distance, energy) = (point.Position.DistanceTo(site.Receivers[site.Links[link].Receiver]), 0.0);
            for (var i = 0; i < subcarriers; i++)
            {
                var value = point.Frame[link, i];
                var size = value.Magnitude;
                if (!(size > 0) || double.IsInfinity(size))
                    continue;
                var phasor =
                    value
                    * Complex.FromPolarCoordinates(1 / size, Math.Tau * (site.CarrierHz + site.OffsetsHz[i]) * distance / Site.LightSpeed);
                (real[link * subcarriers + i], imaginary[link * subcarriers + i]) = ((float)phasor.Real, (float)phasor.Imaginary);
                energy += size * size;
            }

            if (energy > 0)
                (heard[link], power[link], isHeard) = (heard[link] + 1, power[link] + energy * distance * distance / subcarriers, true);
        }

        if (isHeard)
            points.Add(phasors);
    }

    /// <summary>The calibration, in which an antenna is bad if it is silent or its residual exceeds the limit.</summary>
    /// <param name="smooth">Whether each antenna's phase follows a <see cref="PhaseCurve"/>, and not each subcarrier's own mean.</param>
    /// <param name="mostResidual">Radians.</param>
    public ArrayCalibration Fit(bool smooth, double mostResidual)
    {
        var (shared, turns) = Align();
        var curve = new PhaseCurve(site.OffsetsHz);
        var correction = CsiFrame.Create(links, subcarriers, out var real, out var imaginary);
        var antennas = new AntennaFit[links];
        for (var link = 0; link < links; link++)
        {
            var mean = shared[(link * subcarriers)..((link + 1) * subcarriers)];
            var phases = smooth ? curve.Fit(mean) : Array.ConvertAll(mean, value => value.Phase);
            var offset = mean.Zip(phases, (value, phase) => value * Complex.FromPolarCoordinates(1, -phase)).Aggregate(Complex.Add).Phase;
            var factors = Array.ConvertAll(phases, phase => Complex.FromPolarCoordinates(1, -phase - offset));
            antennas[link] = new(heard[link], 10 * Math.Log10(power[link] / heard[link]), Residual(link, factors, turns));
            for (var i = 0; i < subcarriers; i++)
            {
                var factor = antennas[link].Residual <= mostResidual ? factors[i] : Complex.NaN;
                (real[link * subcarriers + i], imaginary[link * subcarriers + i]) = ((float)factor.Real, (float)factor.Imaginary);
            }
        }

        return new(correction, antennas);
    }

    /// <summary>
    /// The pattern that all points share, and what turns each point's own common phase away. These are the leading singular
    /// vectors of [point, value], found by power iteration from the point that most links heard.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private (Complex[] Shared, Complex[] Turns) Align()
    {
        var (shared, turns) = (new Complex[links * subcarriers], new Complex[points.Count]);
        turns[points.IndexOf(points.MaxBy(point => point.Real.Length - point.Real.Count(0f))!)] = 1;
        for (var (round, change) = (0, 1.0); round < MostRounds && change > Settled; round++)
        {
            Array.Clear(shared);
            for (var p = 0; p < turns.Length; p++)
            {
                ReadOnlySpan<float> real = points[p].Real,
                    imaginary = points[p].Imaginary;
                for (var i = 0; i < shared.Length; i++)
                    shared[i] += turns[p] * new Complex(real[i], imaginary[i]);
            }

            var next = new Complex[turns.Length];
            for (var p = 0; p < turns.Length; p++)
            {
                ReadOnlySpan<float> real = points[p].Real,
                    imaginary = points[p].Imaginary;
                var sum = Complex.Zero;
                for (var i = 0; i < shared.Length; i++)
                    sum += shared[i] * new Complex(real[i], -imaginary[i]);
                next[p] = sum;
            }

            var greatest = next.Max(Complex.Abs);
            change = 0;
            for (var p = 0; p < turns.Length; p++)
                (change, turns[p]) = (Math.Max(change, (next[p] / greatest - turns[p]).Magnitude), next[p] / greatest);
        }

        return (shared, turns);
    }

    [MethodImpl(Simd.Hot)]
    private double Residual(int link, Complex[] factors, Complex[] turns)
    {
        var (sum, count) = (0.0, 0);
        for (var p = 0; p < turns.Length; p++)
        {
            for (var i = 0; i < subcarriers; i++)
            {
                var error = points[p][link, i] * factors[i] * turns[p];
                if (error != Complex.Zero)
                    (sum, count) = (sum + Math.Abs(error.Phase), count + 1);
            }
        }

        return sum / count;
    }
}
