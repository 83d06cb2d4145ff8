using System.Numerics;
using System.Runtime.CompilerServices;
using Wavegraph.Numerics;

namespace Wavegraph.Calibration.AntennaRatios;

/// <summary>The links from one transmitter to one radio's antennas, and the weights that add them in phase on each subcarrier.</summary>
internal sealed class AntennaMix(int[] links, int subcarriers, double memory)
{
    // Added to the divisor's power, as a share of the packet's mean. A faded subcarrier would otherwise give mostly noise.
    private const double Faded = 1e-3;

    // [subcarrier, antenna]: the trailing mean of the quotients, at unit length over the antennas, or 0 before any.
    private readonly Complex[] weights = new Complex[subcarriers * links.Length];
    private readonly Complex[] values = new Complex[links.Length],
        sums = new Complex[links.Length];
    private (double Weight, double Time) heard = (0, double.NegativeInfinity);

    public bool WasHeard => heard.Weight > 0;

    /// <summary>Writes each antenna's mean quotient, or NaN where fewer than two antennas have a signal.</summary>
    [MethodImpl(Simd.Hot)]
    public void Divide(CsiFrame frame, double time, Span<float> real, Span<float> imaginary)
    {
        var (total, live) = (0.0, 0);
        for (var antenna = 0; antenna < values.Length; antenna++)
        {
            var power = 0.0;
            for (var subcarrier = 0; subcarrier < subcarriers; subcarrier++)
                power += Power(Value(frame, antenna, subcarrier));
            (total, live) = (total + power, power > 0 ? live + 1 : live);
        }

        if (live < 2)
        {
            real.Fill(float.NaN);
            imaginary.Fill(float.NaN);
            return;
        }

        heard = (heard.Weight * Math.Exp((heard.Time - time) / memory) + 1, time);
        Array.Clear(sums);
        for (var subcarrier = 0; subcarrier < subcarriers; subcarrier++)
        {
            for (var antenna = 0; antenna < values.Length; antenna++)
                values[antenna] = Value(frame, antenna, subcarrier);
            Add(weights.AsSpan(subcarrier * values.Length, values.Length), Faded * total / weights.Length);
        }

        for (var antenna = 0; antenna < sums.Length; antenna++)
            (real[antenna], imaginary[antenna]) = ((float)sums[antenna].Real / subcarriers, (float)sums[antenna].Imaginary / subcarriers);
    }

    [MethodImpl(Simd.Hot)]
    private void Add(Span<Complex> mix, double faded)
    {
        if (!mix.ContainsAnyExcept(Complex.Zero))
        {
            values.CopyTo(mix);
            Normalise(mix);
        }

        var divisor = Complex.Zero;
        for (var antenna = 0; antenna < mix.Length; antenna++)
            divisor += values[antenna] * Complex.Conjugate(mix[antenna]);
        var inverse = Complex.Conjugate(divisor) / (Power(divisor) + faded);
        for (var antenna = 0; antenna < mix.Length; antenna++)
        {
            // Each quotient is turned so that its still part is real, which lets the subcarriers add up.
            var (quotient, size) = (values[antenna] * inverse, Math.Sqrt(Power(mix[antenna])));
            if (size > 0)
                sums[antenna] += quotient * Complex.Conjugate(mix[antenna]) / size;
            mix[antenna] += (quotient - mix[antenna]) / heard.Weight;
        }

        Normalise(mix);
    }

    [MethodImpl(Simd.Inline)]
    private static void Normalise(Span<Complex> mix)
    {
        var power = 0.0;
        foreach (var weight in mix)
            power += Power(weight);
        var scale = power > 0 ? 1 / Math.Sqrt(power) : 0;
        foreach (ref var weight in mix)
            weight *= scale;
    }

    [MethodImpl(Simd.Inline)]
    private Complex Value(CsiFrame frame, int antenna, int subcarrier) =>
        frame[links[antenna], subcarrier] is var value && Complex.IsFinite(value) ? value : 0;

    [MethodImpl(Simd.Inline)]
    private static double Power(Complex value) => value.Real * value.Real + value.Imaginary * value.Imaginary;
}
