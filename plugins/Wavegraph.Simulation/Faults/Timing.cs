using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Numerics;
using MathNet.Numerics.Distributions;

namespace Wavegraph.Simulation.Faults;

public sealed record Timing : RadioFault
{
    [Description("The mean error in nanoseconds."), Range(-1e5, 1e5)]
    public double OffsetNs { get; init; }

    [Description("Its deviation from packet to packet, in nanoseconds."), Range(0, 1e5)]
    public double JitterNs { get; init; }

    private protected override Func<double, (Complex Gain, double Delay)> StartRadio(Random random) =>
        _ => (Complex.One, 1e-9 * Normal.Sample(random, OffsetNs, JitterNs));
}
