using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Numerics;
using MathNet.Numerics.Distributions;
using Wavegraph.Formats;
using Wavegraph.Scenes;

namespace Wavegraph.Simulation.Faults;

[Extension(typeof(Fault), Order = 600)]
[Section("timing", "Each radio's error in finding the start of a packet, which slopes the phase across subcarriers.")]
public sealed record Timing : RadioFault
{
    [Description("The mean error in nanoseconds."), Range(-1e5, 1e5)]
    public double OffsetNs { get; init; }

    [Description("Its deviation from packet to packet, in nanoseconds."), Range(0, 1e5)]
    public double JitterNs { get; init; }

    [Description("How fast the error grows between sparse reference signals, in nanoseconds a second."), Range(-1e6, 1e6)]
    public double DriftNsPerSecond { get; init; }

    [Description("The drift in nanoseconds, either way, at which the receiver steps its window to the other extreme."), Range(0.001, 1e5)]
    public double SlipNs { get; init; } = 16;

    protected override Func<double, (Complex Gain, double Delay)> StartRadio(Random random) =>
        time => (Complex.One, 1e-9 * Normal.Sample(random, OffsetNs + Math.IEEERemainder(DriftNsPerSecond * time, 2 * SlipNs), JitterNs));
}
