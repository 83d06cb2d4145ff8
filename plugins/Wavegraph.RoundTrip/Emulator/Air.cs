using MathNet.Numerics.Distributions;
using Wavegraph.RoundTrip.Devices;

namespace Wavegraph.RoundTrip.Emulator;

/// <summary>The one channel that all devices share: packets take turns, back off, are repeated, and drown in other traffic.</summary>
internal sealed class Air(RingWorld world)
{
    // Seconds.
    private const double ProcessingJitter = 1.5e-6,
        ShortestOutage = 0.01,
        LongestOutage = 0.06,
        LongestQueue = 0.02;

    private readonly Queue<(double Arrival, int Sender, ProtocolFrame Frame)> flying = new();
    private readonly Random random = world.Room.RandomFor(nameof(Air));
    private double freeAt,
        outageStart,
        outageEnd;

    public double NextArrival => flying.TryPeek(out var packet) ? packet.Arrival : double.PositiveInfinity;

    public void Send(int sender, ProtocolFrame frame, double now)
    {
        for (var copies = random.NextDouble() < world.Settings.RepeatChance ? 2 : 1; copies > 0 && freeAt - now < LongestQueue; copies--)
        {
            var wait = RingWorld.Slot * random.Next(world.Settings.BackoffSlots + 1) + Exponential.Sample(random, 1 / ProcessingJitter);
            freeAt = Math.Max(freeAt, now) + wait + (frame is Request ? RingWorld.RequestTime : RingWorld.ResponseTime);
            flying.Enqueue((freeAt, sender, frame));
        }
    }

    /// <summary>Takes the packet that is due at <see cref="NextArrival"/>, or gives null where other traffic drowned it.</summary>
    public (int Sender, ProtocolFrame Frame)? Arrive()
    {
        var (arrival, sender, frame) = flying.Dequeue();
        while (outageEnd < arrival)
        {
            outageStart =
                world.Settings.OutageRate > 0 ? outageEnd + Exponential.Sample(random, world.Settings.OutageRate) : double.PositiveInfinity;
            outageEnd = outageStart + ContinuousUniform.Sample(random, ShortestOutage, LongestOutage);
        }

        return arrival < outageStart ? (sender, frame) : null;
    }
}
