using Wavegraph.Formats;

namespace Wavegraph.Radios.Captures;

/// <summary>Keeps a radio's frames to one sender, since each has a channel of its own and their mix looks like motion.</summary>
internal sealed class SenderFilter(Capture capture, NodeContext context)
{
    /// <summary>Packets a second. Anything slower is beacons and chatter, in which no walker can be followed.</summary>
    public const double LeastTraffic = 30;

    private const double CountedSeconds = 2;
    private const string HowToChoose = "Choose another with --set source.sender=ADDRESS, or mix them with source.sender=all.";

    private readonly Dictionary<long, int> recent = [];
    private long? sender = capture.Main.Sender;
    private double countedSince = capture.First[0].Time;
    private bool hasWarned;

    /// <summary>Gives all radios the sender that they hear most, and says which that is.</summary>
    public static void Choose(IReadOnlyList<Capture> captures)
    {
        var heard = captures.Select(capture => capture.Senders).Where(senders => senders.Count > 0).ToList();
        var common = heard
            .SelectMany(senders => senders.Keys)
            .Where(sender => heard.TrueForAll(senders => senders.ContainsKey(sender)))
            .ToList();
        if (common.Count == 0)
            return;
        var chosen = common.MaxBy(sender => heard.Min(senders => senders[sender]));
        foreach (var capture in captures.Where(capture => capture.Main.Sender is { } own && own != chosen))
            capture.KeepTo(chosen);
    }

    public bool Keeps(double time, CsiPacket packet)
    {
        if (sender is not { } chosen)
            return true;

        // An acknowledgement names no sender, and may be anyone's where there are several.
        if (packet.Sender is not { } from)
            return !hasWarned;
        if (capture.IsLive)
            FollowTraffic(time, from, chosen);
        if (from == sender)
            return true;
        if (!hasWarned)
            WarnOfOthers(sender.Value);
        context.Count("otherPackets");
        return false;
    }

    private void WarnOfOthers(long chosen)
    {
        hasWarned = true;
        var heard = capture.Senders;
        var share = capture.IsLive ? "" : $", which sent {heard[chosen]} of its {capture.PacketCount} packets";
        context.Warn($"{capture.Name} hears several senders, so its frames keep to {new MacAddress(chosen)}{share}. {HowToChoose}");
    }

    // A live run may start before its transmitter does, on some access point's beacons.
    private void FollowTraffic(double time, long from, long chosen)
    {
        recent[from] = recent.GetValueOrDefault(from) + 1;
        if (time - countedSince < CountedSeconds)
            return;
        var (busiest, least) = (recent.MaxBy(count => count.Value), LeastTraffic * (time - countedSince));
        if (recent.GetValueOrDefault(chosen) < least / 2 && busiest.Value >= least)
        {
            sender = busiest.Key;
            context.Warn(
                $"From {time:0} s on, the frames of {capture.Name} are those of the sender {new MacAddress(busiest.Key)}, "
                    + $"since {new MacAddress(chosen)} sends too little. --set source.sender=ADDRESS keeps to one."
            );
        }

        recent.Clear();
        countedSince = time;
    }
}
