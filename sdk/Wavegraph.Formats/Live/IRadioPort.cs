namespace Wavegraph.Formats;

/// <summary>The way by which one radio's datagrams or lines come. It receives on a thread of its own, into a bounded buffer.</summary>
public interface IRadioPort : IDisposable
{
    /// <summary>The likely causes and their remedies, for when nothing at all comes.</summary>
    string WhyNothing { get; }

    /// <summary>What has come, with its time of arrival. While nothing waits it gives idle signs.</summary>
    IEnumerable<Timed<Datagram>> Datagrams();
}
