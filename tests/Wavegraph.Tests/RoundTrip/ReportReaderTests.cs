using System.Collections.Concurrent;
using System.Net;
using Wavegraph.Formats;
using Wavegraph.RoundTrip.Devices;
using Wavegraph.RoundTrip.Reading;
using static Wavegraph.Tests.RoundTrip.Rings;

namespace Wavegraph.Tests.RoundTrip;

public sealed class ReportReaderTests : IDisposable
{
    private static readonly MacAddress Stranger = new(0xB827EB000001);

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Whatever_is_no_exchange_of_the_site_is_counted_and_skipped()
    {
        var node = Capture(
            "hello"u8.ToArray(),
            Reply(1),
            Reply(1),
            Reply(2)[..400],
            Reply(2, reporter: Macs[3]),
            Reply(2, responder: Stranger),
            [],
            Reply(3)
        );
        var result = new NodeTest(node).Run();

        Assert.Equal(2, result.Sent(node.Out).Count);
        Assert.Equal(
            "Used 2 of 8 datagrams. Skipped: 1 overheard, 1 repeated, 1 of other devices, 1 damaged, 2 foreign.",
            Assert.Single(result.Notes)
        );
        Assert.Equal((1, 2), (result.Counts["damagedDatagrams"], result.Counts["foreignDatagrams"]));
        Assert.Contains("02:00:00:00:00:01 asking b8:27:eb:00:00:01", Assert.Single(result.Warnings));
    }

    [Fact]
    public void A_capture_with_nothing_to_track_says_why()
    {
        string Refusal(byte[] datagram) => Assert.Throws<InputException>(new NodeTest(Capture(datagram)).Run).Message;

        Assert.Contains("asking b8:27:eb:00:00:01", Refusal(Reply(1, responder: Stranger)));
        Assert.Contains("keeps whole packets", Refusal(Reply(1)[..68]));
        Assert.Contains("what they overhear", Refusal(Reply(1, reporter: Macs[2])));
    }

    [Fact]
    public void Devices_on_another_channel_than_the_sites_are_pointed_out() =>
        Assert.Contains("\"carrierHz\": 5.18e9", Assert.Single(new NodeTest(Capture(Reply(1, channel: 36))).Run().Warnings));

    [Theory]
    [InlineData(9.9, false, null)]
    [InlineData(10.1, false, "listen on udp://0.0.0.0:5500")]
    [InlineData(10.1, true, "may have stopped")]
    public void Ten_seconds_of_silence_name_the_likely_causes(double silence, bool afterExchange, string? cause)
    {
        Timed<Datagram>[] first = afterExchange ? [new(5, new(5500, Reply(1)))] : [];
        Timed<Datagram>[] datagrams = [.. first, new(silence + (afterExchange ? 5 : 0), null!)];
        var warnings = new NodeTest(
            Reading.Of(context =>
            {
                var sorter = new ReportSorter(Ring, context);
                return new(
                    Ring.Header,
                    sorter.Frames(LiveReports.WatchForSilence(datagrams, sorter, new(IPAddress.Loopback, 5500), context.Warn))
                );
            })
        ).Run().Warnings;

        Assert.Equal(cause is null ? 0 : 1, warnings.Count);
        Assert.All(warnings, warning => Assert.Contains(cause!, warning));
    }

    [Fact]
    public void A_site_that_cannot_be_a_ring_is_refused_with_the_remedy()
    {
        static void Refused(SiteFile file, string words) =>
            Assert.Contains(words, Assert.Throws<InputException>(() => new RingSite(file, "site.json")).Message);
        var site = SiteAsWritten;

        Refused(site with { Radios = site.Radios[..3] }, "which device stands at receiver 3");
        Refused(site with { Radios = [.. site.Radios[..3], site.Radios[3] with { Mac = "02:00:00" }] }, "not a MAC address");
        Refused(site with { Radios = [.. site.Radios[..3], site.Radios[3] with { Mac = "02-00-00-00-00-01" }] }, "to 2 devices");
        Refused(
            site with
            {
                Links =
                [
                    [0, 1],
                    [1, 2],
                ],
            },
            "[asker, responder], [responder, asker]"
        );
        Refused(site with { Transmitters = site.Receivers[..1] }, "differ in length");
        Refused(
            site with
            {
                Subcarriers = new() { Count = 30, SpacingHz = 600e3 },
            },
            "multiples of 312500"
        );
    }

    private static byte[] Reply(ushort sequence, MacAddress? reporter = null, MacAddress? responder = null, byte channel = 120) =>
        WireFormat.Encode(
            new(
                reporter ?? Macs[0],
                channel,
                new Response(Protocol.Ring, responder ?? Macs[1], Macs[0], sequence, Measured()),
                Measured(4000u * sequence)
            )
        );

    private Reading Capture(params byte[][] datagrams)
    {
        var stream = new MemoryStream();
        var writer = new PcapWriter(stream);
        foreach (var (index, datagram) in datagrams.Index())
            writer.Write(0.001 * index, new(WireFormat.Port, datagram));
        var path = scratch.Write("reports.pcap", stream.ToArray());
        return Reading.Of(context =>
            new ReportReader()
                .TryOpen(
                    new()
                    {
                        Path = path,
                        Head = stream.ToArray(),
                        SitePath = SitePath,
                        Context = context,
                    }
                )!
                .Frames()!
        );
    }

    /// <summary>A source that opens whatever a test gives it. The node under test is a copy, which finds that by its key.</summary>
    [Node("test.reading")]
    private sealed class Reading : Source<CsiFrame>
    {
        private static readonly ConcurrentDictionary<string, Func<NodeContext, Feed<CsiFrame>>> Feeds = new();

        [Parameter]
        public string Key { get; init; } = "";

        public static Reading Of(Func<NodeContext, Feed<CsiFrame>> open)
        {
            var node = new Reading { Key = Guid.NewGuid().ToString() };
            Feeds[node.Key] = open;
            return node;
        }

        protected override Feed<CsiFrame> Read() => Feeds[Key](Context);
    }
}
