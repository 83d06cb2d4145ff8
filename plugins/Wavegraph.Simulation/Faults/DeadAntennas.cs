using System.ComponentModel;
using Wavegraph.Formats;
using Wavegraph.Scenes;

namespace Wavegraph.Simulation.Faults;

[Extension(typeof(Fault), Order = 200)]
[Section("dead", "Antennas that hear nothing but their own noise.")]
public sealed record DeadAntennas : Fault
{
    [Description("Indices into the site's receivers.")]
    public required int[] Receivers { get; init; }

    public override Distortion Start(World world, Random random)
    {
        var (site, subcarriers) = (world.Site, world.Site.OffsetsHz.Count);
        if (Array.Exists(Receivers, receiver => receiver < 0 || receiver >= site.Receivers.Count))
            throw new InputException(
                $"{world.Path}: \"dead\" names a receiver that the site lacks. Count them from 0 to {site.Receivers.Count - 1}."
            );
        int[] links = [.. Enumerable.Range(0, site.Links.Count).Where(link => Receivers.Contains(site.Links[link].Receiver))];
        return (_, real, imaginary) =>
        {
            foreach (var link in links)
            {
                real.Slice(link * subcarriers, subcarriers).Clear();
                imaginary.Slice(link * subcarriers, subcarriers).Clear();
            }
        };
    }
}
