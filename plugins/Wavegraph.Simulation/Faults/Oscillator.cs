using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Numerics;
using MathNet.Numerics.Distributions;
using Wavegraph.Formats;
using Wavegraph.Scenes;

namespace Wavegraph.Simulation.Faults;

[Extension(typeof(Fault), Order = 500)]
[Section("oscillator", "Each radio's oscillator, which turns all its antennas alike.")]
public sealed record Oscillator : RadioFault
{
    // Up to this much jitter in radians, or wander in a second, Doppler can still be measured.
    private const double Harmless = 0.5;

    [Description("The deviation of the radios' carrier offsets in hertz."), Range(0, 1e7)]
    public double OffsetHz { get; init; }

    [Description("The deviation of the phase from packet to packet, in radians. 10 makes it arbitrary."), Range(0, 100)]
    public double Jitter { get; init; }

    [Description("The phase's random walk in radians per root second."), Range(0, 1000)]
    public double Wander { get; init; }

    public override StreamHeader Spoil(StreamHeader header, Site site)
    {
        if (OffsetHz > 0 || Jitter > Harmless || Wander > Harmless)
            header = header.WithFact(Facts.CoherentOverTime, false);
        return LinksOfRadios(site).Length > 1 && (OffsetHz > 0 || Jitter > Harmless || Wander > 0)
            ? header
                .WithFact(Facts.CoherentWithinRadios, header.Facts.GetValueOrDefault(Facts.CoherentAcrossAntennas))
                .WithFact(Facts.CoherentAcrossAntennas, false)
            : header;
    }

    protected override Func<double, (Complex Gain, double Delay)> StartRadio(Random random)
    {
        var (offset, walked, last) = (Normal.Sample(random, 0, OffsetHz), 0.0, 0.0);
        return time =>
        {
            (walked, last) = (walked + Normal.Sample(random, 0, Wander * Math.Sqrt(Math.Abs(time - last))), time);
            return (Complex.FromPolarCoordinates(1, Math.Tau * offset * time + walked + Normal.Sample(random, 0, Jitter)), 0);
        };
    }
}
