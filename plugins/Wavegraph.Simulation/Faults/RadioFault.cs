using System.Numerics;
using Wavegraph.Simulation.Propagation;
using Wavegraph.Simulation.Scenes;

namespace Wavegraph.Simulation.Faults;

/// <summary>A fault that gives all antennas of one radio the same gain and delay in each frame.</summary>
public abstract record RadioFault : Fault
{
    internal sealed override Distortion Start(World world, Random random)
    {
        var band = new Band(world.Site);
        var radios = Array.ConvertAll(LinksOfRadios(world.Site), links => (Links: links, ErrorAt: StartRadio(random)));
        return (time, real, imaginary) =>
        {
            foreach (var radio in radios)
            {
                var (gain, delay) = radio.ErrorAt(time);
                foreach (var link in radio.Links)
                    band.Turn(real, imaginary, link, gain, delay);
            }
        };
    }

    /// <summary>One radio's error at each time, which is asked for in order.</summary>
    private protected abstract Func<double, (Complex Gain, double Delay)> StartRadio(Random random);
}
