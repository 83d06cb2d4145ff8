using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Numerics;
using MathNet.Numerics.Distributions;
using Wavegraph.Formats;
using Wavegraph.Scenes;

namespace Wavegraph.Simulation.Faults;

[Extension(typeof(Fault), Order = 100)]
[Section("antennas", "Each antenna's own fixed gain, phase and cable.")]
public sealed record AntennaErrors : Fault
{
    // Below this many radians an array still forms a beam.
    private const double Harmless = 0.5;

    [Description("The deviation of the gain in decibels."), Range(0, 40)]
    public double GainDb { get; init; }

    [Description("The deviation of the phase in radians. 10 makes it arbitrary."), Range(0, 100)]
    public double Phase { get; init; }

    [Description("The deviation of the cable's length in metres. It adds a delay and no phase at the carrier."), Range(0, 100)]
    public double Cable { get; init; }

    public override StreamHeader Spoil(StreamHeader header, Site site) =>
        Phase > Harmless ? header.WithFact(Facts.CoherentAcrossAntennas, false) : header;

    public override Distortion Start(World world, Random random)
    {
        var (site, band) = (world.Site, new BandResponse(world.Site));
        var errors = site
            .Receivers.Select(_ =>
                (
                    Gain: Complex.FromPolarCoordinates(
                        Math.Pow(10, Normal.Sample(random, 0, GainDb) / 20),
                        Normal.Sample(random, 0, Phase)
                    ),
                    Delay: Normal.Sample(random, 0, Cable) / Site.LightSpeed
                )
            )
            .ToArray();
        return (_, real, imaginary) =>
        {
            for (var link = 0; link < site.Links.Count; link++)
                band.Turn(real, imaginary, link, errors[site.Links[link].Receiver].Gain, errors[site.Links[link].Receiver].Delay);
        };
    }
}
