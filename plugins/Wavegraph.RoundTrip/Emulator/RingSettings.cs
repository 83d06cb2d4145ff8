using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using Wavegraph.Formats;
using Wavegraph.RoundTrip.Devices;
using Wavegraph.Scenes;

namespace Wavegraph.RoundTrip.Emulator;

[Extension(typeof(ScenePlayer))]
[Section("ring", "Makes the site's receivers devices that run the round-trip protocol. The hardware's faults then strike each packet.")]
public sealed record RingSettings : ScenePlayer
{
    [Description("Whether each responder asks the next, or the initiator polls them all.")]
    public Protocol Protocol { get; init; } = Protocol.Ring;

    [Description("Each device's crystal error in parts per million. Without it they are drawn from -7 to 7.")]
    public double[]? CrystalPpm { get; init; }

    [Description("Each oscillator's random walk in radians per root second."), Range(0, 1000)]
    public double Wander { get; init; } = 0.9;

    [Description("The deviation of a carrier offset reading in hertz, before it is rounded to the register's steps."), Range(0, 1e6)]
    public double OffsetNoiseHz { get; init; } = 400;

    [Description("Each packet waits up to this many slots of 9 microseconds."), Range(0, 1023)]
    public int BackoffSlots { get; init; } = 4;

    [Description("How often a second other traffic holds the channel, for 10 to 60 ms."), Range(0, 100)]
    public double OutageRate { get; init; }

    [Description("The chance that a packet is sent twice."), Range(0, 1)]
    public double RepeatChance { get; init; }

    [Description("The chance that an exchange's report is lost on its way to the host."), Range(0, 1)]
    public double ReportLoss { get; init; }

    [Description("Whether devices also report requests, and frames that are meant for others.")]
    public bool Overhear { get; init; } = true;

    [Description("When devices are switched off. Each returns with its clock and its sequence numbers at 0.")]
    public Dropout[] Dropouts { get; init; } = [];

    public override OpenedInput Play(SceneFile file, NodeContext context) => new RingRecording(new(file), context);
}

public sealed record Dropout
{
    [Description("The device, counted from 0 among the receivers."), Range(0, 4095)]
    public required int Device { get; init; }

    [Description("The second at which it falls silent."), Range(0, 1e6)]
    public required double Start { get; init; }

    [Description("How long it stays silent."), Range(0, 1e6)]
    public required double Seconds { get; init; }
}
