using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Numerics;
using System.Runtime.CompilerServices;
using Wavegraph.Formats;
using Wavegraph.Numerics;
using Wavegraph.Scenes;

namespace Wavegraph.Simulation.Faults;

/// <summary>
/// Subcarrier n, counted from 1, is turned by atan(g·sin(nτ + ε) / cos nτ) + n·s + c (Li et al., Contact-Free Multi-Target Tracking
/// Using Distributed Massive MIMO-OFDM Communication System, Eq. 2-3). Each chain draws its five numbers evenly, up to these bounds.
/// </summary>
[Extension(typeof(Fault), Order = 300)]
[Section("chains", "Each receive chain's fixed IQ imbalance, sampling offset and carrier phase, which bend its phase across the band.")]
public sealed record ChainErrors : Fault
{
    [Description("The most by which the gain g of the quadrature branch falls short of 1."), Range(0, 0.99)]
    public double IqGain { get; init; } = 0.45;

    [Description("The greatest phase mismatch of the branches, either way, in radians."), Range(0, 1.5)]
    public double IqPhase { get; init; } = 0.15;

    [Description("The greatest time offset of the branches, in radians a subcarrier."), Range(0, 1)]
    public double IqTiming { get; init; } = 0.03;

    [Description("The greatest slope that the sampling offset gives, either way, in radians a subcarrier."), Range(0, 3)]
    public double SamplingOffset { get; init; } = 0.15;

    [Description("The greatest carrier phase, either way, in radians."), Range(0, 3.1416)]
    public double CarrierPhase { get; init; } = 3.1416;

    public override StreamHeader Spoil(StreamHeader header, Site site) => header.WithFact(Facts.CoherentAcrossAntennas, false);

    public override Distortion Start(World world, Random random)
    {
        double Either(double bound) => bound * (2 * random.NextDouble() - 1);
        var site = world.Site;
        var chains = site
            .Receivers.Select(_ =>
                (
                    Gain: 1 - IqGain * random.NextDouble(),
                    Skew: Either(IqPhase),
                    Timing: IqTiming * random.NextDouble(),
                    Slope: Either(SamplingOffset),
                    Offset: Either(CarrierPhase)
                )
            )
            .ToArray();
        var factors = CsiFrame.Create(site.Links.Count, site.OffsetsHz.Count, (link, subcarrier) =>
        {
            var (chain, n) = (chains[site.Links[link].Receiver], subcarrier + 1);
            var imbalance = Math.Atan2(chain.Gain * Math.Sin(n * chain.Timing + chain.Skew), Math.Cos(n * chain.Timing));
            return Complex.FromPolarCoordinates(1, imbalance + n * chain.Slope + chain.Offset);
        });
        return (_, real, imaginary) => Turn(real, imaginary, factors.Real, factors.Imaginary);
    }

    [MethodImpl(Simd.Hot)]
    private static void Turn(Span<float> real, Span<float> imaginary, ReadOnlySpan<float> cos, ReadOnlySpan<float> sin)
    {
        for (var i = 0; i < real.Length; i++)
            (real[i], imaginary[i]) = (real[i] * cos[i] - imaginary[i] * sin[i], real[i] * sin[i] + imaginary[i] * cos[i]);
    }
}
