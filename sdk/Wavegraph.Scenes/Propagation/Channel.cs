using System.Runtime.CompilerServices;
using Wavegraph.Formats;
using Wavegraph.Numerics;

namespace Wavegraph.Scenes;

/// <summary>
/// The true channel of a world, from exact path lengths: the direct path, one bounce off each surface and scatterer, and each
/// body's echoes, also by way of the walls. The direct path has the amplitude 1/d. Doppler follows from the lengths alone.
/// Obstacles and the site's walls weaken each leg of a path that crosses them.
/// </summary>
public sealed class Channel
{
    // Nearer than this the far-field law would give more than was sent.
    private const double NearField = 0.5;

    // The amplitude that a ray through a body loses at WiFi frequencies.
    private const double UsualShadow = 0.6;

    private readonly World world;
    private readonly BandResponse band;
    private readonly Surface[] surfaces;
    private readonly Obstacles obstacles;
    private readonly Point3[] scatterers;
    private readonly List<Body> bodies = [];
    private readonly RattlingThings? rattling;
    private readonly double shadowDepth;

    // Each link's sum over the scatterers, which holds for as long as its transmitter stays.
    private readonly (Point3 From, float[] Real, float[] Imaginary)?[] clutter;
    private Point3? carried;
    private (Point3 Place, double CrossSection)[] rattles = [];

    /// <summary>Works out the paths that never change.</summary>
    public Channel(World world)
    {
        (this.world, band, surfaces, obstacles) = (
            world,
            new(world.Site),
            Surface.Of(world),
            new(world.Scene.Room.Obstacles, world.Site.Walls.Count > 0 ? new(world.Site) : null)
        );
        var (random, walls) = (world.RandomFor(nameof(Room.Furniture)), world.Walls);
        Point3 Anywhere() =>
            new(
                walls.MinX + walls.Width * random.NextDouble(),
                walls.MinY + walls.Depth * random.NextDouble(),
                0.3 + 1.7 * random.NextDouble()
            );
        scatterers =
        [
            .. Enumerable.Range(0, world.Scene.Room.Furniture).Select(_ => Anywhere()),
            .. SiteBuilder.Points(world.Scene.Room.Scatterers, "scatterers", world.Site.TargetHeight, world.Path),
        ];
        clutter = new (Point3, float[], float[])?[world.Site.Links.Count];
        rattling = world.Scene.Room.Rattles is { } settings ? new(settings, world) : null;
        shadowDepth = world.Scene.Room.BodyLossDb is { } loss ? 1 - Math.Pow(10, -loss / 20) : UsualShadow;
    }

    /// <summary>Puts the walkers where they are at this time.</summary>
    public void MoveTo(double time)
    {
        rattles = rattling?.At(time) ?? [];
        bodies.Clear();
        foreach (var (index, walk) in world.Walks.Index())
        {
            var pose = walk.At(time);
            if (index == 0 && world.Site.Transmitters.Count == 0)
                carried = pose?.Position;
            else if (pose is { } present)
                bodies.Add(new(walk.Walker, present, time));
        }
    }

    /// <summary>Empties the room, but for a tracked transmitter at this place.</summary>
    public void HoldTransmitterAt(Point3 place)
    {
        bodies.Clear();
        (carried, rattles) = (place, []);
    }

    /// <summary>Writes a whole frame.</summary>
    public void Respond(Span<float> real, Span<float> imaginary)
    {
        for (var link = 0; link < clutter.Length; link++)
            Respond(
                link,
                real.Slice(link * band.Subcarriers, band.Subcarriers),
                imaginary.Slice(link * band.Subcarriers, band.Subcarriers)
            );
    }

    /// <summary>Writes one link. It is lost while a tracked transmitter is not in the scene.</summary>
    [MethodImpl(Simd.Hot)]
    public void Respond(int link, Span<float> real, Span<float> imaginary)
    {
        var ends = world.Site.Links[link];
        if ((ends.Transmitter is { } index ? world.Site.Transmitters[index] : carried) is not { } from)
        {
            real.Fill(float.NaN);
            imaginary.Fill(float.NaN);
            return;
        }

        var to = world.Site.Receivers[ends.Receiver];
        var (_, stillReal, stillImaginary) =
            clutter[link] is { } known && known.From == from ? known : (clutter[link] = Clutter(from, to)).Value;
        band.Clear();
        AddRays(from, to);
        foreach (var body in bodies)
            AddEchoes(body, from, to);
        foreach (var (place, crossSection) in rattles)
            Scatter(from, place, to, crossSection, Beams(from, place, place, to));
        for (var i = 0; i < real.Length; i++)
            (real[i], imaginary[i]) = (stillReal[i] + band.Real[i], stillImaginary[i] + band.Imaginary[i]);
    }

    private (Point3, float[], float[]) Clutter(Point3 from, Point3 to)
    {
        band.Clear();
        foreach (var scatterer in scatterers)
            Scatter(from, scatterer, to, world.Scene.Room.FurnitureCrossSection, Beams(from, scatterer, scatterer, to));
        return (from, band.Real.ToArray(), band.Imaginary.ToArray());
    }

    private void AddRays(Point3 from, Point3 to)
    {
        var direct = from.DistanceTo(to);
        band.AddPath(direct, Beams(from, to, from, to) * Passing(from, to) * obstacles.Passing(from, to) / Math.Max(direct, NearField));
        foreach (var surface in surfaces)
        {
            var bounce = surface.Bounce(from, to);
            var length = from.DistanceTo(bounce) + bounce.DistanceTo(to);
            var gain = surface.Reflection * Beams(from, bounce, bounce, to) * Math.Min(Passing(from, bounce), Passing(bounce, to));
            band.AddPath(length, gain * obstacles.Passing(from, bounce, to) / Math.Max(length, NearField));
        }
    }

    private void AddEchoes(Body body, Point3 from, Point3 to)
    {
        void AddGlint(Point3 source, Point3 sink, double gain) =>
            Scatter(source, body.Glint(source, sink), sink, body.TorsoCrossSection, gain);

        var seen = world.Scene.Room.BodyLossDb is null ? 1 : Passing(from, body.Centre, body) * Passing(body.Centre, to, body);
        seen *= Beams(from, body.Centre, body.Centre, to);
        AddGlint(from, to, seen);
        foreach (var limb in body.Limbs)
            Scatter(from, limb, to, body.LimbCrossSection, seen);
        foreach (var surface in surfaces)
        {
            if (!surface.IsWall)
                continue;
            var image = surface.Mirror(body.Centre);
            AddGlint(surface.Mirror(from), to, surface.Reflection * Beams(from, image, body.Centre, to));
            AddGlint(from, surface.Mirror(to), surface.Reflection * Beams(from, body.Centre, image, to));
        }
    }

    /// <summary>The bistatic radar equation, in amplitude.</summary>
    private void Scatter(Point3 from, Point3 point, Point3 to, double crossSection, double gain)
    {
        var (outward, back) = (from.DistanceTo(point), point.DistanceTo(to));
        gain *= obstacles.Passing(from, point, to);
        band.AddPath(
            outward + back,
            gain * Math.Sqrt(crossSection / (4 * Math.PI)) / (Math.Max(outward, NearField) * Math.Max(back, NearField))
        );
    }

    /// <summary>Both antennas' gain for a path that leaves towards one place and arrives from another.</summary>
    private double Beams(Point3 from, Point3 towards, Point3 lastStop, Point3 to) =>
        world.Scene.Beams is { } beams ? beams.Gain(from, towards, world.Site.Area) * beams.Gain(to, lastStop, world.Site.Area) : 1;

    /// <summary>The amplitude that is left of a ray after every body in its way.</summary>
    private double Passing(Point3 from, Point3 to, Body? except = null)
    {
        var left = 1.0;
        foreach (var body in bodies)
            left *= body == except ? 1 : body.Shadow(from, to, shadowDepth);
        return left;
    }
}
