namespace Wavegraph.Sensing;

/// <summary>Turns one live radio's datagrams or lines into packets.</summary>
public interface IPacketDecoder
{
    /// <summary>How many lines so far were of its kind, and damaged.</summary>
    long DamagedLines => 0;

    /// <summary>Why the packets so far may be misread, in words that follow the radio's name, or null.</summary>
    string? Doubt => null;

    /// <summary>
    /// Adds the packets that a payload completes, each with its time of arrival, and says whether the payload was CSI.
    /// A radio with no clock of its own leaves <see cref="CsiPacket.Clock"/> unset.
    /// </summary>
    bool Decode(ReadOnlyMemory<byte> payload, double arrival, ICollection<Timed<CsiPacket>> packets);

    /// <summary>What a payload that was no CSI looks like, and the remedy.</summary>
    string WhyNot(ReadOnlyMemory<byte> payload) =>
        $"Payloads of {Words.Count(payload.Length, "byte")} arrive, which are no CSI of this radio. Check what sends them.";
}
