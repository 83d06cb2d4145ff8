using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using Wavegraph.Formats;
using Wavegraph.Numerics;
using Wavegraph.Scenes;

namespace Wavegraph.Simulation.Faults;

[Extension(typeof(Fault), Order = 400)]
[Section("noise", "Thermal noise.")]
public sealed record Noise : Fault
{
    [Description("The signal-to-noise ratio in decibels on one subcarrier, for a direct path of the given distance."), Range(-50, 200)]
    public double SnrDb { get; init; } = 25;

    [Description("Metres."), Range(0.01, 10_000)]
    public double Distance { get; init; } = 4;

    public override Distortion Start(World world, Random random)
    {
        var (generator, deviation) = (
            new VectorRandom((ulong)random.NextInt64()),
            (float)(Math.Pow(10, -SnrDb / 20) / Distance / Math.Sqrt(2))
        );
        return (_, real, imaginary) =>
        {
            generator.AddNormal(real, deviation);
            generator.AddNormal(imaginary, deviation);
        };
    }
}
