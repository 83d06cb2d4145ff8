using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Wavegraph.Numerics;

namespace Wavegraph.Calibration.AntennaRatios;

/// <summary>The links from one transmitter to one radio's antennas, and the weights that add them in phase on each subcarrier.</summary>
internal sealed class AntennaMix(int[] links, int subcarriers, double memory)
{
    // Added to the divisor's power, as a share of the packet's mean. A faded subcarrier would otherwise give mostly noise.
    private const float Faded = 1e-3f;

    // Keeps 0 / 0 at 0.
    private const float Tiny = 1e-20f;

    // [eight subcarriers, antenna]. The weights are the trailing mean of the quotients, at unit length over the antennas, or 0 before any.
    private readonly Pair[] weights = new Pair[Simd.Padded(subcarriers) / Simd.Lanes * links.Length],
        values = new Pair[Simd.Padded(subcarriers) / Simd.Lanes * links.Length],
        sums = new Pair[links.Length];
    private (double Weight, double Time) heard = (0, double.NegativeInfinity);

    public bool WasHeard => heard.Weight > 0;

    /// <summary>Writes each antenna's mean quotient, or NaN where fewer than two antennas have a signal.</summary>
    [MethodImpl(Simd.Hot)]
    public void Divide(CsiFrame frame, double time, Span<float> real, Span<float> imaginary)
    {
        if (!Take(frame))
        {
            real.Fill(float.NaN);
            imaginary.Fill(float.NaN);
            return;
        }

        heard = (heard.Weight * Math.Exp((heard.Time - time) / memory) + 1, time);
        Array.Clear(sums);
        for (var at = 0; at < values.Length; at += links.Length)
            Add(values.AsSpan(at, links.Length), weights.AsSpan(at, links.Length), (float)(1 / heard.Weight));
        for (var antenna = 0; antenna < sums.Length; antenna++)
        {
            real[antenna] = Vector256.Sum(sums[antenna].Real) / subcarriers;
            imaginary[antenna] = Vector256.Sum(sums[antenna].Imaginary) / subcarriers;
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Normalise(Span<Pair> mix)
    {
        var power = Vector256.Create(Tiny);
        foreach (var weight in mix)
            power += weight.Power;
        var scale = Vector256<float>.One / Vector256.Sqrt(power);
        foreach (ref var weight in mix)
            weight *= scale;
    }

    /// <summary>Copies the values, at a mean power of 1 and with 0 for those that are missing, and says whether two antennas have any.</summary>
    [MethodImpl(Simd.Hot)]
    private bool Take(CsiFrame frame)
    {
        var (total, live) = (0f, 0);
        for (var antenna = 0; antenna < links.Length; antenna++)
        {
            ReadOnlySpan<float> x = frame.RealOf(links[antenna]),
                y = frame.ImaginaryOf(links[antenna]);
            var power = Vector256<float>.Zero;
            for (int first = 0, at = antenna; first < subcarriers; first += Simd.Lanes, at += links.Length)
            {
                var value = new Pair(Simd.Load(x, first), Simd.Load(y, first));
                var isKnown = Vector256.IsFinite(value.Power);
                values[at] = new(value.Real & isKnown, value.Imaginary & isKnown);
                power += values[at].Power;
            }

            (total, live) = (total + Vector256.Sum(power), power == Vector256<float>.Zero ? live : live + 1);
        }

        var scale = Vector256.Create(MathF.Sqrt(links.Length * subcarriers) / MathF.Sqrt(total));
        foreach (ref var value in values.AsSpan())
            value *= scale;
        return live >= 2;
    }

    [MethodImpl(Simd.Hot)]
    private void Add(ReadOnlySpan<Pair> heardNow, Span<Pair> mix, float share)
    {
        var length = Vector256<float>.Zero;
        foreach (var weight in mix)
            length += weight.Power;
        if (Vector256.Equals(length, Vector256<float>.Zero) is var isNew && isNew != Vector256<float>.Zero)
        {
            for (var antenna = 0; antenna < mix.Length; antenna++)
                mix[antenna] += heardNow[antenna] * (isNew & Vector256<float>.One);
            Normalise(mix);
        }

        var divisor = default(Pair);
        for (var antenna = 0; antenna < mix.Length; antenna++)
            divisor += heardNow[antenna].Against(mix[antenna]);
        divisor *= Vector256<float>.One / (divisor.Power + Vector256.Create(Faded));
        for (var antenna = 0; antenna < mix.Length; antenna++)
        {
            // Each quotient is turned so that its still part is real, which lets the subcarriers add up.
            var (quotient, weight) = (heardNow[antenna].Against(divisor), mix[antenna]);
            sums[antenna] += quotient.Against(weight) * (Vector256<float>.One / Vector256.Sqrt(weight.Power + Vector256.Create(Tiny)));
            mix[antenna] = weight * Vector256.Create(1 - share) + quotient * Vector256.Create(share);
        }

        Normalise(mix);
    }

    /// <summary>Eight complex numbers.</summary>
    private readonly record struct Pair(Vector256<float> Real, Vector256<float> Imaginary)
    {
        public Vector256<float> Power
        {
            [MethodImpl(Simd.Inline)]
            get => Real * Real + Imaginary * Imaginary;
        }

        [MethodImpl(Simd.Inline)]
        public static Pair operator +(Pair a, Pair b) => new(a.Real + b.Real, a.Imaginary + b.Imaginary);

        [MethodImpl(Simd.Inline)]
        public static Pair operator *(Pair a, Vector256<float> factor) => new(a.Real * factor, a.Imaginary * factor);

        /// <summary>The product with another's conjugate.</summary>
        [MethodImpl(Simd.Inline)]
        public Pair Against(Pair other) =>
            new(Real * other.Real + Imaginary * other.Imaginary, Imaginary * other.Real - Real * other.Imaginary);
    }
}
