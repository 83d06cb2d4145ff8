using Wavegraph.Simulation.Faults;
using Wavegraph.Simulation.PointClouds;
using Wavegraph.Simulation.Propagation;
using Wavegraph.Simulation.Scenes;

namespace Wavegraph.Simulation;

/// <summary>A world as its radios would record it.</summary>
internal sealed class SimulatedRecording(World world, NodeContext context) : OpenedInput
{
    private const double TruthRate = 50;

    public override string Format => "scene";

    public override Feed<CsiFrame> Frames() => new(HeaderOf(world), Measure());

    public override Feed<Detections>? Detections() => world.Scene.PointCloud is { } cloud ? new RadarScans(world, cloud).Feed() : null;

    public override Feed<ReferencePoint>? Calibration()
    {
        if (world.Scene.Calibration is not { } plan)
            return null;
        var room = ReferencePoints.EmptyRoom(world);
        return new(HeaderOf(room), Visit(room, plan.Places(world)));
    }

    public override Feed<Tracks> Truth() =>
        new(
            (StreamHeader.Empty with { Rate = TruthRate }).WithPart(world.Site).WithPart(new ObstacleOutlines(world.Scene.Room.Obstacles)),
            Follow()
        );

    private static StreamHeader HeaderOf(World world)
    {
        var ideal = (StreamHeader.Empty with { Rate = world.Rate })
            .WithFramesOf(Survey.Of(world))
            .WithFact(Facts.CoherentAcrossAntennas)
            .WithFact(Facts.CoherentOverTime)
            .WithFact(Facts.StaticRemoved, false)
            .WithFact(Facts.EvenlySampled, world.Scene.Hardware.Lateness == 0);
        return world.Scene.Hardware.Faults().Aggregate(ideal, (header, fault) => fault.Spoil(header, world.Site));
    }

    private static CsiFrame Receive(Site site, Channel channel, Distortion[] distortions, double time)
    {
        var frame = CsiFrame.Create(site.Links.Count, site.OffsetsHz.Count, out var real, out var imaginary);
        channel.Respond(real, imaginary);
        foreach (var distort in distortions)
            distort(time, real, imaginary);
        return frame;
    }

    private static IEnumerable<Timed<ReferencePoint>> Visit(World room, IEnumerable<Point3> places)
    {
        var (channel, distortions) = (new Channel(room), room.Scene.Hardware.Start(room));
        foreach (var (index, place) in places.Index())
        {
            channel.HoldTransmitterAt(place);
            yield return new(index / room.Rate, new(Receive(room.Site, channel, distortions, index / room.Rate), place));
        }
    }

    private IEnumerable<Timed<CsiFrame>> Measure()
    {
        var channel = new Channel(world);
        var distortions = world.Scene.Hardware.Start(world);
        var timer = world.RandomFor(nameof(Hardware.Lateness));
        var frames = Math.Max(1, (long)Math.Round(world.Scene.Seconds * world.Rate));
        for (long index = 0; index < frames; index++)
        {
            var time = (index + world.Scene.Hardware.Lateness * timer.NextDouble()) / world.Rate;
            channel.MoveTo(time);
            context.Progress((index + 1.0) / frames);
            yield return new(time, Receive(world.Site, channel, distortions, time));
        }
    }

    private IEnumerable<Timed<Tracks>> Follow()
    {
        // Where the tracked device transmits, the other walkers only get in its way.
        var targets = world.Walks.Take(world.Site.Transmitters.Count == 0 ? 1 : world.Walks.Count).ToList();
        for (long index = 0; index / TruthRate < world.Scene.Seconds; index++)
        {
            var time = index / TruthRate;
            var present = targets.Select(
                (walk, i) =>
                    walk.At(time) is { Position: var at, Heading: var heading, Speed: var speed }
                        ? new Track(i + 1, at.X, at.Y, speed * heading.X, speed * heading.Y) { Z = at.Z }
                        : null
            );
            yield return new(time, new([.. present.OfType<Track>()]));
        }
    }
}
