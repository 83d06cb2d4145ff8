using Wavegraph.Scenes;

namespace Wavegraph.Simulation.Playing;

/// <summary>A world as its radios would record it.</summary>
internal sealed class SimulatedRecording(World world, NodeContext context) : OpenedInput
{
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

    public override Feed<Tracks> Truth() => world.Truth();

    private static StreamHeader HeaderOf(World world)
    {
        var ideal = (StreamHeader.Empty with { Rate = world.Rate })
            .WithFramesOf(Survey.Of(world))
            .WithFact(Facts.CoherentAcrossAntennas)
            .WithFact(Facts.CoherentOverTime)
            .WithFact(Facts.StaticRemoved, false)
            .WithFact(Facts.EvenlySampled, world.Scene.Hardware.Lateness == 0);
        return world.Scene.Hardware.Faults.Aggregate(ideal, (header, fault) => fault.Spoil(header, world.Site));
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
}
