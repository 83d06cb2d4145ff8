using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Numerics;
using Wavegraph.Formats;
using Wavegraph.Scenes;

namespace Wavegraph.RoundTrip.Emulator;

[Extension(typeof(ScenePlayer))]
[Section("carriedDevice", "The first walker's device asks each anchor in turn. The site has no transmitters, and lists each anchor twice.")]
public sealed record CarriedDevice : ScenePlayer
{
    [Description("Each crystal's error is drawn from within so many parts per million."), Range(0, 1000)]
    public double WorstPpm { get; init; } = 2;

    [Description("The mean wait of a response beyond its least, in microseconds."), Range(0, 1000)]
    public double JitterUs { get; init; } = 10;

    public override OpenedInput Play(SceneFile file, NodeContext context) =>
        file.Site.Transmitters.Length == 0 && file.Site.Receivers.Length % 2 == 0
            ? new Exchanges(this, new(file.Scene, file.Site, file.Path, file.SitePath), context)
            : throw new InputException($"{file.SitePath} does not suit a carried device. Give no transmitters, and each anchor twice.");

    /// <summary>The radios report their receive times and no carrier offset, as the Intel 5300 does.</summary>
    private sealed class Exchanges(CarriedDevice settings, World world, NodeContext context) : OpenedInput
    {
        private const double Wander = 0.9;

        public override string Format => "scene";

        public override Feed<CsiFrame> Frames() =>
            new(
                (StreamHeader.Empty with { Rate = world.Rate })
                    .WithFramesOf(world.Site)
                    .WithFact(Facts.CoherentOverTime, false)
                    .WithFact(Facts.CoherentAcrossAntennas, false),
                Measure()
            );

        public override Feed<Tracks> Truth() => world.Truth();

        private IEnumerable<Timed<CsiFrame>> Measure()
        {
            var (channel, distortions, random) = (new Channel(world), world.Scene.Hardware.Start(world), world.RandomFor(nameof(Crystal)));
            Crystal Draw() => new(1e-6 * settings.WorstPpm * (2 * random.NextDouble() - 1), world.Site.CarrierHz, Wander, random);
            var (device, anchors, band) = (Draw(), world.Site.Links.Chunk(2).Select(_ => Draw()).ToArray(), new BandResponse(world.Site));
            for (var (index, now) = (0L, 0.0); index / world.Rate < world.Scene.Seconds; index++)
            {
                var (time, clocks) = (index / world.Rate, new double[world.Site.Links.Count]);
                var frame = CsiFrame.Create(clocks.Length, band.Subcarriers, out var real, out var imaginary);
                channel.MoveTo(time);
                channel.Respond(real, imaginary);
                foreach (var distort in distortions)
                    distort(time, real, imaginary);
                for (var link = 0; link < clocks.Length; link++)
                {
                    var (sender, hearer) = link % 2 == 0 ? (device, anchors[link / 2]) : (anchors[link / 2], device);
                    now = Math.Max(now, time) + RingWorld.ResponseTime - 1e-6 * settings.JitterUs * Math.Log(1 - random.NextDouble());
                    sender.MoveTo(now);
                    hearer.MoveTo(now);
                    band.Turn(real, imaginary, link, Complex.FromPolarCoordinates(1, sender.Phase - hearer.Phase));
                    clocks[link] = 1e-6 * hearer.MicrosecondsAt(now);
                }

                context.Progress(time / world.Scene.Seconds);
                yield return new(time, frame.WithReadings(clocks, null));
            }
        }
    }
}
