using MathNet.Numerics.Distributions;
using Wavegraph.Scenes;

namespace Wavegraph.Simulation.Playing;

/// <summary>The site as someone measured it, with each array a little off its true place.</summary>
internal static class Survey
{
    public static Site Of(World world)
    {
        var (site, deviation, random) = (world.Site, world.Scene.Hardware.SurveyError, world.RandomFor(nameof(Hardware.SurveyError)));
        if (deviation == 0)
            return site;
        var errors = new Point3[site.Receivers.Count];
        for (var i = 0; i < errors.Length; i++)
        {
            errors[i] =
                i > 0 && site.Receivers[i].DistanceTo(site.Receivers[i - 1]) < site.Wavelength
                    ? errors[i - 1]
                    : deviation * new Point3(Normal.Sample(random, 0, 1), Normal.Sample(random, 0, 1), Normal.Sample(random, 0, 1));
        }

        return site with
        {
            Receivers = [.. site.Receivers.Zip(errors, (place, error) => place + error)],
        };
    }
}
