using Wavegraph.RoundTrip.Devices;

namespace Wavegraph.RoundTrip.Emulator;

/// <summary>An emulated ring as a host would hear it: its frames are decoded from its datagrams.</summary>
internal sealed class RingRecording(RingWorld world, NodeContext context) : OpenedInput
{
    public override string Format => "scene";

    /// <summary>What is overheard would only be thrown away, so it is not simulated.</summary>
    public override Feed<CsiFrame> Frames() =>
        new(
            world.Ring.Header,
            new ReportSorter(world.Ring, context).Frames(new RingEmulator(world, overhear: false).Run(context.Progress))
        );

    public override Feed<Tracks> Truth()
    {
        var truth = world.Room.Truth();
        return truth with { Header = truth.Header.WithPart(world.Ring.Site) };
    }
}
