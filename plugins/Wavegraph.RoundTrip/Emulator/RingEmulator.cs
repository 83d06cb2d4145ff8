using Wavegraph.Formats;
using Wavegraph.RoundTrip.Devices;
using Wavegraph.Scenes;

namespace Wavegraph.RoundTrip.Emulator;

/// <summary>Devices that run the protocol over a simulated room, packet by packet, and the datagrams that they report.</summary>
internal sealed class RingEmulator
{
    private const double WorstCrystalPpm = 7;

    // Near the wrap, so that even a short scene crosses it.
    private const ushort FirstSequence = ushort.MaxValue - 1000;

    private readonly RingWorld world;
    private readonly Air air;
    private readonly Channel channel;
    private readonly Crystal[] crystals;
    private readonly Device?[] devices;
    private readonly Random network;

    // Bystanders draw their own random numbers, so the exchanges come out the same whether they report or not.
    private readonly Receiver addressee;
    private readonly Receiver? bystander;

    public RingEmulator(RingWorld world, bool overhear)
    {
        (this.world, air, channel, network) = (world, new(world), new(world.Room), world.Room.RandomFor(nameof(network)));
        var random = world.Room.RandomFor(nameof(Crystal));
        var errors = Enumerable
            .Range(0, world.Devices)
            .Select(device => 1e-6 * (world.Settings.CrystalPpm?[device] ?? WorstCrystalPpm * (2 * random.NextDouble() - 1)));
        crystals = [.. errors.Select(error => new Crystal(error, world.Ring.Site.CarrierHz, world.Settings.Wander, random))];
        devices = [.. Enumerable.Range(0, world.Devices).Select(device => Boot(device, FirstSequence))];
        addressee = new(world, channel, crystals, nameof(addressee));
        bystander = overhear ? new(world, channel, crystals, nameof(bystander)) : null;
    }

    /// <summary>How many requests were answered and how many timed out, as the devices count them since they were last switched on.</summary>
    public (long Completed, long TimedOut) Requests =>
        (devices.Sum(device => device?.Completed ?? 0), devices.Sum(device => device?.TimedOut ?? 0));

    /// <summary>The scene's reports, each at the second when its frame was heard.</summary>
    public IEnumerable<Timed<Datagram>> Run(Action<double> progress)
    {
        var (scene, timer, reports) = (world.Room.Scene, world.Room.RandomFor(nameof(Device.Tick)), new List<Report>());
        for (long tick = 0; tick * world.Period < scene.Seconds; tick++)
        {
            var now = (tick + scene.Hardware.Lateness * timer.NextDouble()) * world.Period;
            while (air.NextArrival <= now)
            {
                var arrival = air.NextArrival;
                reports.Clear();
                if (air.Arrive() is var (sender, frame))
                    Deliver(sender, frame, arrival, reports);
                foreach (var report in reports)
                    yield return new(arrival, new(WireFormat.Port, WireFormat.Encode(report)));
            }

            SwitchDevices(now);
            if (devices[world.Initiator]?.Tick() is { } request)
                air.Send(world.Initiator, request, now);
            progress(now / scene.Seconds);
        }
    }

    private void Deliver(int sender, ProtocolFrame frame, double time, List<Report> reports)
    {
        channel.MoveTo(time);
        foreach (var crystal in crystals)
            crystal.MoveTo(time);
        for (var hearer = 0; hearer < devices.Length; hearer++)
        {
            if (hearer == sender || devices[hearer] is not { } device)
                continue;
            var isAddressed = frame.Receiver == device.Address;
            if ((isAddressed ? addressee : bystander)?.Measure(sender, hearer, time) is not { } measurement)
                continue;
            foreach (var answer in device.Receive(frame, measurement))
                air.Send(hearer, answer, time);
            if (isAddressed && frame is Response ? network.NextDouble() >= world.Settings.ReportLoss : bystander is not null)
                reports.Add(new(device.Address, Report.ChannelAt(world.Ring.Site.CarrierHz), frame, measurement));
        }
    }

    private void SwitchDevices(double time)
    {
        foreach (var device in world.Settings.Dropouts.Select(dropout => dropout.Device))
        {
            if (
                Array.Exists(world.Settings.Dropouts, dropout =>
                    dropout.Device == device && time >= dropout.Start && time < dropout.Start + dropout.Seconds
                )
            )
            {
                devices[device] = null;
            }
            else if (devices[device] is null)
            {
                devices[device] = Boot(device, 0);
                crystals[device].ResetClockAt(time);
            }
        }
    }

    private Device Boot(int device, ushort sequence)
    {
        var ring = world.Ring;
        MacAddress[] responders =
            device == world.Initiator ? [.. ring.Exchanges.Select(exchange => ring.Addresses[exchange.Responder])] : [];
        return new(ring.Addresses[device], world.Settings.Protocol, responders, sequence);
    }
}
