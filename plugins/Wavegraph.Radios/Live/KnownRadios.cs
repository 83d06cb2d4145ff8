using System.Diagnostics;
using Wavegraph.Formats;
using Wavegraph.Radios.Captures;

namespace Wavegraph.Radios.Live;

/// <summary>An ESP32 on a serial port.</summary>
[Extension(typeof(ILiveRadio), Order = 100)]
public sealed class SerialRadio : RadioOptions, ILiveRadio
{
    public string Form => "serial://PORT?baud=921600";

    public (IRadioPort Port, IPacketDecoder Decoder) Connect(LiveAddress address, NodeContext context, Stopwatch clock)
    {
        var decoder = new ArrivalDecoder(this, isSerial: true);
        return (new SerialRadioPort(address.Allowing("baud"), context, clock), decoder);
    }
}

/// <summary>A radio that sends unasked: Nexmon, or a forwarded ESP32 or FeitCSI.</summary>
[Extension(typeof(ILiveRadio), Order = 200)]
public sealed class UdpRadio : RadioOptions, ILiveRadio
{
    public string Form => "udp://ADDRESS:PORT";

    public (IRadioPort Port, IPacketDecoder Decoder) Connect(LiveAddress address, NodeContext context, Stopwatch clock)
    {
        var decoder = new ArrivalDecoder(this, isSerial: false);
        return (new UdpRadioPort(address.Allowing(), context, clock), decoder);
    }
}

/// <summary>A FeitCSI server.</summary>
[Extension(typeof(ILiveRadio), Order = 300)]
public sealed class FeitRadio : RadioOptions, ILiveRadio
{
    public string Form => "feitcsi://ADDRESS?frequency=MHZ";

    public (IRadioPort Port, IPacketDecoder Decoder) Connect(LiveAddress address, NodeContext context, Stopwatch clock)
    {
        var decoder = new ArrivalDecoder(this, isSerial: false);
        return (new FeitRadioPort(address.Allowing("frequency", "width", "format"), context, clock), decoder);
    }
}
