using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Numerics;
using MathNet.Numerics.Distributions;
using Wavegraph.Formats;
using Wavegraph.Scenes;

namespace Wavegraph.Simulation.Faults;

[Extension(typeof(Fault), Order = 700)]
[Section("gain", "Each radio's gain control.")]
public sealed record GainJitter : RadioFault
{
    [Description("The deviation of the gain from packet to packet, in decibels."), Range(0, 40)]
    public double JitterDb { get; init; } = 0.5;

    protected override Func<double, (Complex Gain, double Delay)> StartRadio(Random random) =>
        _ => (Math.Pow(10, Normal.Sample(random, 0, JitterDb) / 20), 0);
}
