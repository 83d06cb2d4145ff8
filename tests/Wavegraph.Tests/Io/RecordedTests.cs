using System.Diagnostics;
using Wavegraph.Formats;
using Wavegraph.Radios.Captures;

namespace Wavegraph.Tests.Io;

public sealed class RecordedTests : IDisposable
{
    private static readonly StreamHeader Header = Sites.WithLinks(2).Header(3) with { PortType = "frames" };

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_recording_that_is_cut_anywhere_gives_its_whole_messages()
    {
        var (start, size) = (Blocks(0).Length, Blocks(1).Length - Blocks(0).Length);
        for (var kept = 0; kept <= 3 * size; kept += 7)
        {
            var played = Inputs.Frames(scratch.Write("cut", Blocks(3)[..(start + kept)]));

            Assert.Equal(Enumerable.Range(0, kept / size), played.Messages.Select(frame => (int)frame.Value[0, 0].Real));
            Assert.Equal(kept % size > 0, played.Notes.Exists(note => note.Contains("ends inside a message")));
        }
    }

    [Fact]
    public void Zeros_after_a_power_cut_end_a_recording_with_a_warning()
    {
        var played = Inputs.Frames(scratch.Write("cut", [.. Blocks(3), .. new byte[4096]]));

        Assert.Equal(3, played.Messages.Count);
        Assert.Contains($"damaged at byte {Blocks(3).Length}", Assert.Single(played.Warnings));
    }

    [Fact]
    public void A_damaged_recording_gives_data_or_a_clear_error() =>
        Mutations.Survive(Blocks(5), bytes => Inputs.Frames(scratch.Write("damaged", bytes)));

    [Fact]
    public void A_site_that_was_measured_again_replaces_the_recorded_one()
    {
        string Site(string receivers) =>
            scratch.Write(
                "site.json",
                $$"""{ "carrierHz": 5e9, "area": { "x": [0, 5], "y": [0, 5] }, "transmitters": [[0, 0]], "receivers": [{{receivers}}] }"""
            );
        var recording = scratch.Write("walk", Blocks(2));

        var site = Inputs.Frames(recording, Site("[7, 0], [0, 9]")).Header.GetSite();

        Assert.Equal(9, site.Receivers[1].Y);
        Assert.Equal(Header.GetSite().OffsetsHz, site.OffsetsHz);
        Assert.Contains("other links", Assert.Throws<InputException>(() => Inputs.Frames(recording, Site("[7, 0]"))).Message);
    }

    [Fact]
    public void A_file_at_a_set_speed_is_never_early_and_loses_nothing()
    {
        var (path, clock) = (scratch.Write("walk", Blocks(9)), Stopwatch.StartNew());

        var played = Inputs.Read<CsiFrame>("frames", path, null, "source.speed=10");

        Assert.True(clock.Elapsed.TotalSeconds >= 0.8);
        Assert.Equal(Enumerable.Range(0, 9), played.Messages.Select(frame => (int)frame.Time));
    }

    [Theory]
    [InlineData("00:00:00:00:00:02", null, new[] { 1, 3, 5 })]
    [InlineData(null, "1x1x8", new[] { 0, 3 })]
    [InlineData("00:00:00:00:00:02", "1x1x8", new[] { 3 })]
    public void Packets_are_selected_by_sender_and_shape(string? sender, string? shape, int[] kept)
    {
        var node = new PacketSelector { Sender = sender, Shape = shape };
        var packets = Enumerable
            .Range(0, 6)
            .Select(i => new CsiPacket
            {
                Csi = CsiFrame.Create(1, i % 3 == 0 ? 8 : 4, (_, _) => 1),
                Antennas = [0],
                OffsetsHz = [],
                Sender = 1 + i % 2,
            });

        var sent = new NodeTest(node).Feed(node.In, StreamHeader.Empty, packets).Run().Sent(node.Out);

        Assert.Equal(kept, sent.Select(packet => (int)packet.Time));
    }

    private static byte[] Blocks(int frames) =>
        [
            .. WireCodec.Encode(Header).ToBytes(),
            .. Enumerable.Range(0, frames).SelectMany(i => WireCodec.Encode(CsiFrame.Create(2, 1, (_, _) => i), i, Header).ToBytes()),
        ];
}
