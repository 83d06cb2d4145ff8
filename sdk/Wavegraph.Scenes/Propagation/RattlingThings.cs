using MathNet.Numerics.Distributions;

namespace Wavegraph.Scenes;

/// <summary>Small things that each shake by a millimetre or so, for 40 to 160 ms, at 15 to 60 Hz. They make false targets that pass.</summary>
internal sealed class RattlingThings
{
    private readonly List<Rattle> shaking = [];
    private readonly Rattles settings;
    private readonly World world;
    private readonly Random random;
    private double nextStart;

    public RattlingThings(Rattles settings, World world)
    {
        (this.settings, this.world, random) = (settings, world, world.RandomFor(nameof(Rattles)));
        nextStart = Pause();
    }

    /// <summary>The things that shake at this time, which is asked for in order. Each one's echo swells and fades with its shaking.</summary>
    public (Point3 Place, double CrossSection)[] At(double time)
    {
        for (; nextStart <= time; nextStart += Pause())
        {
            var (x, y) = world.Anywhere(random);
            var place = new Point3(x, y, Between(0.7, 1.6));
            var (sin, cos) = Math.SinCos(Between(0, Math.Tau));
            shaking.Add(new(nextStart, Between(0.04, 0.16), Between(15, 60), place, Between(0.0005, 0.002) * new Point3(cos, sin, 0)));
        }

        shaking.RemoveAll(rattle => time > rattle.Start + rattle.Seconds);
        return
        [
            .. from rattle in shaking
            let swell = Math.Sin(Math.PI * (time - rattle.Start) / rattle.Seconds)
            select (rattle.Place + Math.Sin(Math.Tau * rattle.Hertz * time) * rattle.Swing, settings.CrossSection * swell * swell),
        ];
    }

    private double Between(double low, double high) => ContinuousUniform.Sample(random, low, high);

    private double Pause() => settings.PerSecond > 0 ? Exponential.Sample(random, settings.PerSecond) : double.PositiveInfinity;

    private sealed record Rattle(double Start, double Seconds, double Hertz, Point3 Place, Point3 Swing);
}
