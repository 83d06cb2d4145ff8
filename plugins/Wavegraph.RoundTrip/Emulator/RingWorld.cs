using Wavegraph.Formats;
using Wavegraph.RoundTrip.Devices;
using Wavegraph.Scenes;

namespace Wavegraph.RoundTrip.Emulator;

/// <summary>A scene with a ring, checked against what the protocol can do.</summary>
internal sealed class RingWorld
{
    // Seconds from one packet's arrival to the next one's, without backoff. The paper says only "hundreds of microseconds".
    public const double RequestTime = 330e-6,
        ResponseTime = 210e-6,
        Slot = 9e-6;

    public RingWorld(SceneFile read)
    {
        var (scene, file, scenePath, sitePath) = read;
        Settings = scene.Players.OfType<RingSettings>().FirstOrDefault()
            ?? throw new InputException($"{scenePath} has no ring to emulate. Add \"ring\": {{}}, as docs/round-trip.md describes it.");
        Ring = new(
            file.Radios.Length > 0 ? file : file with { Radios = [.. file.Receivers.Select(LocalRadio)] },
            sitePath,
            Settings.Protocol
        );
        Room = new(scene, Ring.File with { Links = null }, scenePath, sitePath);
        OnePacket = new(scene, Ring.File with { Links = Ring.File.Links![..1] }, scenePath, sitePath);
        CheckExchanges(sitePath);
        CheckSettings(scenePath);
    }

    public RingSettings Settings { get; }

    public RingSite Ring { get; }

    /// <summary>The world with a link from every device to every device, since all hear each other.</summary>
    public World Room { get; }

    /// <summary>The world with one link, whose faults are those of one packet.</summary>
    public World OnePacket { get; }

    public int Devices => Ring.Addresses.Length;

    public int Initiator => Ring.Exchanges[0].Asker;

    /// <summary>The seconds between two ticks of the initiator's timer. A polling initiator ticks once for each exchange.</summary>
    public double Period => 1 / Ring.Rate / (Settings.Protocol == Protocol.Ring ? 1 : Ring.Exchanges.Length);

    // 02 marks an address that no maker has handed out.
    private static RadioEntry LocalRadio(double[] place, int device) =>
        new() { Receivers = [device], Mac = new MacAddress(0x02_00_00_00_00_01 + device).ToString() };

    private void CheckExchanges(string sitePath)
    {
        var exchanges = Ring.Exchanges;
        if (exchanges.Length > Request.MostResponders)
        {
            throw new InputException(
                $"{sitePath} makes {exchanges.Length} exchanges, and the protocol has room for {Request.MostResponders}. Use fewer devices."
            );
        }

        var follows =
            Settings.Protocol == Protocol.Ring
                ? exchanges.Skip(1).Zip(exchanges).All(pair => pair.First.Asker == pair.Second.Responder && pair.First.Asker != Initiator)
                : Array.TrueForAll(exchanges, exchange => exchange.Asker == Initiator);
        if (!follows)
        {
            throw new InputException(
                $"{sitePath}: \"links\" do not follow the scene's protocol. "
                    + "In a ring each responder asks next, and in polling one device asks all. Reorder or remove them."
            );
        }

        var cycle = exchanges.Length * (RequestTime + ResponseTime + Settings.BackoffSlots * Slot);
        if (cycle * Ring.Rate > 1)
        {
            throw new InputException(
                $"{sitePath}: {exchanges.Length} exchanges take {1000 * cycle:0.0} ms, too long for {Ring.Rate} cycles a second. "
                    + $"Lower \"frameRateHz\" to {Math.Floor(1 / cycle)}."
            );
        }
    }

    private void CheckSettings(string scenePath)
    {
        if (Settings.CrystalPpm is { } errors && (errors.Length != Devices || Array.Exists(errors, error => Math.Abs(error) > 1000)))
        {
            throw new InputException(
                $"{scenePath}: \"ring.crystalPpm\" does not fit. Give a number from -1000 to 1000 for each of the {Devices} devices."
            );
        }

        if (Array.Find(Settings.Dropouts, dropout => dropout.Device >= Devices) is { } stranger)
            throw new InputException(
                $"{scenePath}: \"ring.dropouts\" names device {stranger.Device}, and there are {Devices}. Count them from 0."
            );
        if (Array.Exists(Room.Scene.Hardware.Faults, fault => SectionAttribute.Of(fault.GetType()).Key == "oscillator"))
        {
            throw new InputException(
                $"{scenePath}: a ring's devices have crystals of their own. "
                    + "Remove \"hardware.oscillator\", and use \"ring.crystalPpm\" and \"ring.wander\"."
            );
        }
    }
}
