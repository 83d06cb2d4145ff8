using System.Numerics;
using Newtonsoft.Json.Linq;

namespace Wavegraph.Tests.Radios;

public sealed class Intel5300Tests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Every_published_sample_reads_to_its_expected_values()
    {
        var files = Directory.GetFiles(Needs.Shared("captures/intel5300"), "*.expected.json");
        Assert.NotEmpty(files);
        Assert.All(files, path =>
        {
            var expected = JObject.Parse(File.ReadAllText(path));
            var read = Inputs.Packets(path[..^".expected.json".Length]);
            var packets = read.Messages.Select(packet => packet.Value).ToList();
            static double Sum(CsiFrame csi, Func<Complex, double> part) =>
                Enumerable.Range(0, csi.Real.Length).Sum(i => part(new(csi.Real[i], csi.Imaginary[i])));

            Assert.Equal((int)expected["packet_count"]!, packets.Count);
            Assert.Equal(
                ((long)expected["trailing_bytes"]!, (long)expected["other_records"]!),
                (read.Counts["trailingBytes"], read.Counts["otherRecords"])
            );
            Assert.Equal(
                ((double)expected["sum_re"]!, (double)expected["sum_im"]!),
                (packets.Sum(p => Sum(p.Csi, z => z.Real)), packets.Sum(p => Sum(p.Csi, z => z.Imaginary)))
            );
            Assert.Equal(1, packets.Sum(p => Sum(p.Csi, z => z.Magnitude)) / (double)expected["sum_abs"]!, 1e-9);
            Assert.Equal(1, packets.Sum(p => p.Scale * Sum(p.Csi, z => z.Magnitude)) / (double)expected["scaled"]!["sum_abs"]!, 1e-9);
            Assert.Equal((double)expected["scaled"]!["first_total_rss_dbm"]!, packets[0].PowerDbm, 1e-9);
            Assert.Equal((double)expected["timestamp"]!["last"]!, packets[^1].Clock * 1e6, 1e-3);
            Assert.All(expected["samples"]!, sample =>
            {
                var (packet, row) = (packets[(int)sample["packet"]!], (int)sample["rx"]!);
                Assert.Equal(
                    new((int)sample["re"]!, (int)sample["im"]!),
                    packet.Csi[row * packet.Streams + (int)sample["tx"]!, (int)sample["subcarrier"]!]
                );
                Assert.Equal((int)sample["antenna"]!, packet.Antennas[row]);
            });
        });
    }

    [Fact]
    public void Every_shape_unpacks_to_what_was_packed()
    {
        static Complex Value(int row, int stream, int subcarrier) =>
            new((sbyte)(37 * subcarrier + 11 * row + stream), (sbyte)(-128 + 53 * subcarrier - row + 7 * stream));
        var shapes = Enumerable.Range(0, 9).Select(shape => (Rows: shape / 3 + 1, Streams: shape % 3 + 1)).ToList();

        var packets = Read([.. shapes.SelectMany(shape => IntelLog.Record(0, Value, shape.Rows, shape.Streams))]).Messages;

        Assert.Equal(shapes, packets.Select(packet => (packet.Value.Antennas.Count, packet.Value.Streams)));
        Assert.All(packets.Select(packet => packet.Value), packet =>
            Assert.All(Enumerable.Range(0, packet.Csi.Real.Length), i =>
                Assert.Equal(Value(i / 30 / packet.Streams, i / 30 % packet.Streams, i % 30), packet.Csi[i / 30, i % 30])
            )
        );
    }

    [Theory]
    [InlineData(false, new[] { -28, -2, -1, 1, 27, 28 })]
    [InlineData(true, new[] { -58, -6, -2, 2, 54, 58 })]
    public void Subcarriers_have_their_true_frequencies(bool isWide, int[] indices)
    {
        var offsets = Read(IntelLog.Record(0, (_, _, _) => 1, isWide: isWide)).Messages[0].Value.OffsetsHz;

        Assert.Equal(indices.Select(index => index * 312.5e3), new[] { 0, 13, 14, 15, 28, 29 }.Select(position => offsets[position]));
    }

    [Theory]
    [InlineData(new uint[] { 0xFFFFFF00, 0x100 }, new double[] { 0, 512 }, false)]
    [InlineData(new uint[] { 5_000_000, 5_000_100, 1_000_000, 1_000_100 }, new double[] { 0, 100, 1_000_100, 1_000_200 }, true)]
    [InlineData(new uint[] { 95_000_000, 95_000_100, 91_000_000, 91_000_100 }, new double[] { 0, 100, 200, 300 }, true)]
    [InlineData(new uint[] { 0, 100, 900_000_000, 300, 400 }, new double[] { 0, 100, 200, 300, 400 }, true)]
    public void Time_survives_a_wrap_a_reset_and_a_bad_stamp(uint[] stamps, double[] microseconds, bool warns)
    {
        var read = Read([.. stamps.SelectMany(stamp => IntelLog.Record(stamp, (_, _, _) => 1))]);

        Assert.Equal(microseconds, read.Messages.Select(packet => Math.Round(packet.Time * 1e6, 3)));
        Assert.Equal(warns, read.Warnings.Count > 0);
    }

    [Fact]
    public void A_frame_record_gives_the_next_packet_its_sender_and_number()
    {
        var packet = Read(IntelLog.Numbered(4097, 1, withFrames: true)).Messages[0].Value;

        Assert.Equal((0x020000000007, 1), (packet.Sender, packet.Sequence));
    }

    [Fact]
    public void A_log_cut_at_any_byte_gives_its_whole_packets()
    {
        var log = IntelLog.Numbered(0, 3);
        for (var length = 2 * 215 - 1; length <= log.Length; length += 9)
        {
            var read = Read(log[..length]);
            Assert.Equal((length / 215, length % 215), (read.Messages.Count, read.Counts["trailingBytes"]));
        }
    }

    [Fact]
    public void Reading_resumes_after_damage_and_says_so()
    {
        var garbage = new byte[5000];
        new Random(1).NextBytes(garbage);

        var read = Read([.. IntelLog.Numbered(0, 10)[100..], .. garbage, .. new byte[300], .. IntelLog.Numbered(12, 8, clock: 30_000)]);

        Assert.Equal(
            [.. Enumerable.Range(2, 9), .. Enumerable.Range(13, 8)],
            read.Messages.Select(packet => (int)packet.Value.Csi[0, 0].Real)
        );
        Assert.Contains("is damaged", Assert.Single(read.Warnings));
        Assert.Equal(2, read.Counts["lostPackets"]);
    }

    [Fact]
    public void A_log_with_bytes_changed_gives_frames_or_a_clear_error()
    {
        var random = new Random(2);
        for (var trial = 0; trial < 100; trial++)
        {
            var log = IntelLog.Numbered(0, 6, withFrames: trial % 2 == 0);
            for (var change = 0; change <= trial; change++)
                log[random.Next(log.Length)] = (byte)random.Next(256);

            var error = Record.Exception(() => Assert.InRange(Inputs.Frames(scratch.Write("log", log)).Messages.Count, 1, 6));

            Assert.True(error is null or InputException, error?.ToString());
        }
    }

    private Played<CsiPacket> Read(byte[] log) => Inputs.Packets(scratch.Write("log", log));
}
