using System.Diagnostics;

namespace Wavegraph.Formats;

/// <summary>
/// A kind of live radio. Mark the class <c>[Extension(typeof(ILiveRadio))]</c>, and its addresses serve as --input and as the
/// captures of a site's radios. The source puts the radios on one clock, joins their packets into frames and counts the losses.
/// </summary>
public interface ILiveRadio
{
    /// <summary>How its addresses are written, such as <c>udp://ADDRESS:PORT</c>. It takes those that have this scheme.</summary>
    string Form { get; }

    /// <summary>Starts to listen to one radio. Arrivals are stamped by <paramref name="clock"/>.</summary>
    (IRadioPort Port, IPacketDecoder Decoder) Connect(LiveAddress address, NodeContext context, Stopwatch clock);
}
