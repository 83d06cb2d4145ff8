using System.Numerics;

namespace Wavegraph.Scenes;

/// <summary>A fault that gives all antennas of one radio the same gain and delay in each frame.</summary>
public abstract record RadioFault : Fault
{
    /// <inheritdoc/>
    public sealed override Distortion Start(World world, Random random)
    {
        var band = new BandResponse(world.Site);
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
    protected abstract Func<double, (Complex Gain, double Delay)> StartRadio(Random random);
}
