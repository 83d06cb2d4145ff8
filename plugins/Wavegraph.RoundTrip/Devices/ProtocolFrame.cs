using System.Buffers.Binary;
using Wavegraph.Formats;

namespace Wavegraph.RoundTrip.Devices;

/// <summary>How exchanges follow each other. The values are the versions of the wire format.</summary>
public enum Protocol
{
    /// <summary>The initiator asks each responder in turn, each time under a new sequence number.</summary>
    Polling = 2,

    /// <summary>Each responder asks the next, under the one sequence number of their cycle.</summary>
    Ring = 3,
}

/// <summary>A WiFi frame of the round-trip protocol.</summary>
public abstract record ProtocolFrame(Protocol Protocol, MacAddress Sender, MacAddress Receiver, ushort Sequence);

/// <summary>Asks for a response. In a ring it lists the cycle's responders, of which it goes to the one at the index.</summary>
public sealed record Request(
    Protocol Protocol,
    MacAddress Sender,
    MacAddress Receiver,
    ushort Sequence,
    IReadOnlyList<MacAddress> Responders,
    int Index
) : ProtocolFrame(Protocol, Sender, Receiver, Sequence)
{
    public const int MostResponders = 8;
}

/// <summary>Answers a request with what the responder measured on it.</summary>
public sealed record Response(Protocol Protocol, MacAddress Sender, MacAddress Receiver, ushort Sequence, Measurement OfRequest)
    : ProtocolFrame(Protocol, Sender, Receiver, Sequence);

/// <summary>What a device tells its host of a frame that it heard.</summary>
/// <param name="Reporter">The device.</param>
/// <param name="Channel">Its WiFi channel's number.</param>
/// <param name="Frame">The frame, whether it was meant for the device or not.</param>
/// <param name="Measurement">What the device measured on it.</param>
public sealed record Report(MacAddress Reporter, byte Channel, ProtocolFrame Frame, Measurement Measurement)
{
    /// <summary>The response, if the asker itself reports it. Such a report holds both halves of an exchange.</summary>
    public Response? Exchange => Frame is Response response && response.Receiver == Reporter ? response : null;

    /// <summary>The centre of the channel, in the 2.4 or the 5 GHz band.</summary>
    public double CarrierHz =>
        Channel switch
        {
            < 14 => 2407e6 + 5e6 * Channel,
            14 => 2484e6,
            _ => 5000e6 + 5e6 * Channel,
        };

    /// <summary>The number of the channel that is nearest to a carrier.</summary>
    public static byte ChannelAt(double carrierHz) =>
        (byte)Math.Clamp(Math.Round((carrierHz - (carrierHz < 4e9 ? 2407e6 : 5000e6)) / 5e6), 0, 255);
}

/// <summary>What a device measures on a frame that it receives.</summary>
/// <param name="Clock">When the frame came, in microseconds on the device's own clock, which wraps.</param>
/// <param name="PowerDbm">The received power.</param>
/// <param name="OffsetSteps">The sender's carrier less the device's own, in steps of <see cref="HertzPerStep"/>.</param>
/// <param name="Csi">16-bit real and imaginary parts of each bin, in FFT order.</param>
public sealed record Measurement(uint Clock, sbyte PowerDbm, sbyte OffsetSteps, ReadOnlyMemory<byte> Csi)
{
    public const double HertzPerStep = 2298,
        BinSpacingHz = 312.5e3;
    public const int BytesPerBin = 4;

    public int Bins => Csi.Length / BytesPerBin;

    /// <summary>Copies out the subcarriers with these numbers, where 0 is the carrier.</summary>
    public void Unpack(ReadOnlySpan<int> subcarriers, Span<float> real, Span<float> imaginary)
    {
        var csi = Csi.Span;
        for (var i = 0; i < subcarriers.Length; i++)
        {
            var both = BinaryPrimitives.ReadInt32LittleEndian(csi[PlaceOf(subcarriers[i], Bins)..]);
            (real[i], imaginary[i]) = ((short)both, both >> 16);
        }
    }

    /// <summary>Rounds subcarriers into CSI of this many bins, with zeros in the others.</summary>
    public static byte[] Pack(int bins, ReadOnlySpan<int> subcarriers, ReadOnlySpan<float> real, ReadOnlySpan<float> imaginary)
    {
        var csi = new byte[bins * BytesPerBin];
        for (var i = 0; i < subcarriers.Length; i++)
        {
            var bin = csi.AsSpan(PlaceOf(subcarriers[i], bins));
            BinaryPrimitives.WriteInt16LittleEndian(bin, short.CreateSaturating(MathF.Round(real[i])));
            BinaryPrimitives.WriteInt16LittleEndian(bin[2..], short.CreateSaturating(MathF.Round(imaginary[i])));
        }

        return csi;
    }

    private static int PlaceOf(int subcarrier, int bins) => BytesPerBin * (subcarrier < 0 ? subcarrier + bins : subcarrier);
}
