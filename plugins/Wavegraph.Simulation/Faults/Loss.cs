using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Numerics;
using Wavegraph.Formats;
using Wavegraph.Scenes;

namespace Wavegraph.Simulation.Faults;

[Extension(typeof(Fault), Order = 800)]
[Section("loss", "Packets that a radio misses.")]
public sealed record Loss : RadioFault
{
    [Description("The chance that a radio misses a packet."), Range(0, 1)]
    public double Chance { get; init; } = 0.01;

    protected override Func<double, (Complex Gain, double Delay)> StartRadio(Random random) =>
        _ => (random.NextDouble() < Chance ? Complex.NaN : Complex.One, 0);
}
