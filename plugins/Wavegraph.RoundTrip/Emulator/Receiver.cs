using System.Numerics;
using MathNet.Numerics.Distributions;
using Wavegraph.RoundTrip.Devices;
using Wavegraph.Scenes;

namespace Wavegraph.RoundTrip.Emulator;

/// <summary>
/// What a device measures of a packet: the room's channel, mixed down by the two crystals, with the hardware's faults, in whole
/// numbers. It knows nothing of round trips, so their jitter term follows from the oscillators alone.
/// </summary>
internal sealed class Receiver(RingWorld world, Channel channel, Crystal[] crystals, string purpose)
{
    // A direct path of 4 m gives 1000 counts and -45 dBm.
    private const double Counts = 4000,
        PowerAtOneCount = -105;

    private readonly Distortion[] distortions = world.Room.Scene.Hardware.Start(world.OnePacket);
    private readonly Random random = world.Room.RandomFor(purpose);
    private readonly BandResponse band = new(world.Ring.Site);
    private readonly float[] real = new float[world.Ring.Subcarriers.Length],
        imaginary = new float[world.Ring.Subcarriers.Length];
    private readonly int bins = world.Ring.Bins;

    /// <summary>The measurement, or null where the packet is missed. The channel and the crystals stand at this time already.</summary>
    public Measurement? Measure(int sender, int hearer, double time)
    {
        channel.Respond(sender * world.Devices + hearer, real, imaginary);
        foreach (var distort in distortions)
            distort(time, real, imaginary);
        if (float.IsNaN(real[0]))
            return null;
        band.Turn(real, imaginary, 0, Complex.FromPolarCoordinates(Counts, crystals[sender].Phase - crystals[hearer].Phase));

        var power = 0.0;
        for (var i = 0; i < real.Length; i++)
            power += (real[i] * real[i] + imaginary[i] * imaginary[i]) / real.Length;
        var offset = Normal.Sample(random, crystals[sender].OffsetHz - crystals[hearer].OffsetHz, world.Settings.OffsetNoiseHz);
        return new(
            crystals[hearer].ClockAt(time),
            sbyte.CreateSaturating(Math.Round(PowerAtOneCount + 10 * Math.Log10(power))),
            sbyte.CreateSaturating(Math.Round(offset / Measurement.HertzPerStep)),
            Measurement.Pack(bins, world.Ring.Subcarriers, real, imaginary)
        );
    }
}
