using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using Wavegraph.Simulation.Scenes;

namespace Wavegraph.Simulation.Faults;

/// <summary>The faults of a scene's radios. They apply in the order in which they are declared here, that of a receive chain.</summary>
public sealed record Hardware
{
    [Description("The most by which a frame is late, as a share of the interval between frames."), Range(0, 0.99)]
    public double Lateness { get; init; }

    [Description(
        "The deviation in metres, along each axis, of where an array is said to stand. Antennas under a wavelength apart are one array."
    )]
    [Range(0, 10)]
    public double SurveyError { get; init; }

    [Description("Each antenna's own fixed gain, phase and cable.")]
    public AntennaErrors? Antennas { get; init; }

    [Description("Antennas that hear nothing but their own noise.")]
    public DeadAntennas? Dead { get; init; }

    [Description("Each receive chain's fixed IQ imbalance, sampling offset and carrier phase, which bend its phase across the band.")]
    public ChainErrors? Chains { get; init; }

    [Description("Thermal noise.")]
    public Noise? Noise { get; init; }

    [Description("Each radio's oscillator, which turns all its antennas alike.")]
    public Oscillator? Oscillator { get; init; }

    [Description("Each radio's error in finding the start of a packet, which slopes the phase across subcarriers.")]
    public Timing? Timing { get; init; }

    [Description("Each radio's gain control.")]
    public GainJitter? Gain { get; init; }

    [Description("Packets that a radio misses.")]
    public Loss? Loss { get; init; }

    internal IEnumerable<Fault> Faults() =>
        GetType().GetProperties().OrderBy(property => property.MetadataToken).Select(property => property.GetValue(this)).OfType<Fault>();

    internal Distortion[] Start(World world) => [.. Faults().Select(fault => fault.Start(world, world.RandomFor(fault.GetType().Name)))];
}
