using CsCheck;
using Wavegraph.Formats;
using Wavegraph.RoundTrip.Devices;

namespace Wavegraph.Tests.RoundTrip;

public class WireFormatTests
{
    private static readonly MacAddress Asker = new(0xA1A2A3A4A5A6),
        Responder = new(0xB1B2B3B4B5B6);

    // Typed from the firmware's structures, field by field. Bins 1 and 63 are subcarriers 1 and -1.
    private static readonly string Empty = new('0', 61 * 8);
    private static readonly byte[] Exchange = Bytes(
        "F00F 0300",
        "0300 0BA9040000000000 7856 78563412 D3 FA0000000000000000 0000 78D0 0000 39010000 00010000",
        "00000000 6400 38FF",
        Empty,
        "FFFF 0200",
        "0802 0000 A1A2A3A4A5A6 B1B2B3B4B5B6 A1A2A3A4A5A6 0000 F00F 0300 15010000 00000000 03 FEFF",
        "0201 02010000 C4 060000000000000000 0001",
        "00000000 0700 0800",
        Empty,
        "0900 0A00"
    );

    [Fact]
    public void A_report_is_read_field_by_field_and_written_back_the_same()
    {
        var report = WireFormat.Decode(Exchange)!;
        var (response, real, imaginary) = (report.Exchange!, new float[4], new float[4]);
        report.Measurement.Unpack([-1, 1], real, imaginary);
        response.OfRequest.Unpack([-1, 1], real.AsSpan(2), imaginary.AsSpan(2));

        Assert.Equal(
            (Protocol.Ring, Asker, Responder, 65534, 5.6e9),
            (response.Protocol, response.Receiver, response.Sender, response.Sequence, report.CarrierHz)
        );
        Assert.Equal((0x12345678u, -45, -6), (report.Measurement.Clock, report.Measurement.PowerDbm, report.Measurement.OffsetSteps));
        Assert.Equal((0x0102u, -60, 6), (response.OfRequest.Clock, response.OfRequest.PowerDbm, response.OfRequest.OffsetSteps));
        Assert.Equal([-1, 100, 9, 7, 2, -200, 10, 8], [.. real, .. imaginary]);
        Assert.Equal(Exchange, WireFormat.Encode(report));
    }

    [Theory]
    [InlineData(Protocol.Polling, "0200 03000000 00000000 02 0700")]
    [InlineData(Protocol.Ring, "0300 11000000 00000000 02 0700 02 B1B2B3B4B5B6 A1A2A3A4A5A6 00")]
    public void Requests_of_both_versions_go_both_ways(Protocol protocol, string body)
    {
        MacAddress[] responders = protocol == Protocol.Ring ? [Responder, Asker] : [];
        var request = new Request(protocol, Asker, Responder, 7, responders, 0);
        var bytes = Bytes("0802 0000 B1B2B3B4B5B6 A1A2A3A4A5A6 000000000000 0000 F00F", body);

        Assert.Equal(bytes, WireFormat.EncodeFrame(request));
        byte[] withChecksum = [.. bytes, 1, 2, 3, 4];
        Assert.Equivalent(request, WireFormat.DecodeFrame(withChecksum), strict: true);
    }

    [Fact]
    public void The_receive_time_is_the_stamp_even_when_the_clock_is_read_after_it_wraps()
    {
        byte[] bytes = [.. Exchange[..14], .. Bytes("F0FF 90000000"), .. Exchange[20..]];

        Assert.Equal(0xFFFFFFF0, WireFormat.Decode(bytes)!.Measurement.Clock);
    }

    [Fact]
    public void An_overheard_response_is_no_exchange() =>
        Assert.Null(WireFormat.Decode(WireFormat.Encode(WireFormat.Decode(Exchange)! with { Reporter = new(5) }))!.Exchange);

    [Fact]
    public void A_report_that_is_cut_anywhere_is_damaged() =>
        Assert.All(Enumerable.Range(0, Exchange.Length), length => Assert.Null(WireFormat.Decode(Exchange.AsMemory(0, length))));

    [Fact]
    public void Damage_gives_nothing_or_whole_csi() =>
        Gen.Select(Gen.OneOf(Gen.Int[0, 43], Gen.Int[324, 356]), Gen.Byte)
            .Array[1, 3]
            .Sample(
                changes =>
                {
                    var bytes = Exchange.ToArray();
                    foreach (var (at, value) in changes)
                        bytes[at] = value;
                    return WireFormat.Decode(bytes) is not { } report
                        || (report.Measurement.Bins == 64 && report.Exchange is null or { OfRequest.Bins: 64 });
                },
                seed: "0000000000001",
                iter: 5000,
                threads: 1
            );

    private static byte[] Bytes(params string[] hex) => Convert.FromHexString(string.Concat(hex).Replace(" ", ""));
}
