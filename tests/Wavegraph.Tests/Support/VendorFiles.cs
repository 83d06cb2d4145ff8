using System.Numerics;
using System.Text;
using Wavegraph.Formats;

namespace Wavegraph.Tests.Support;

/// <summary>
/// Writes captures field by field, as each format's description has them. Bin k of packet p is (k + p) - j·k, within a byte.
/// </summary>
public static class VendorFiles
{
    public static byte[] Of(string format, int packets) =>
        format switch
        {
            "intel5300" => IntelLog.Numbered(0, packets),
            "atheros" => Each(packets, Atheros),
            "feitcsi" => Each(packets, Feit),
            "picoscenes" => Each(packets, PicoScenes),
            "esp32" => Each(packets, (file, packet) => file.Write(Encoding.ASCII.GetBytes(Esp32Line(packet)))),
            _ => Pcap(Enumerable.Range(0, packets).Select(packet => Nexmon(packet))),
        };

    public static string Esp32Line(int packet, int values = 128, int secondary = 0, int wide = 0) =>
        $"CSI_DATA,{packet},02:00:00:00:00:07,-57,11,1,0,{wide},1,1,0,0,0,1,-96,0,6,{secondary},{2500 * packet},0,44,0,{values},1,\"["
        + string.Join(',', Enumerable.Range(0, values).Select(i => i % 2 == 0 ? -(i / 2 % 100) : (i / 2 + packet) % 100))
        + "]\"\n";

    // The first word is spoilt, and the guard bins and the carrier's own are zero.
    public static string Esp32Line(int packet, double time, Func<int, Complex> channel)
    {
        var pairs = Enumerable
            .Range(0, 64)
            .Select(position => position < 32 ? position : position - 64)
            .Select(bin =>
                bin is 0 or 1 ? new Complex(99, -77)
                : Math.Abs(bin) > 26 ? 0
                : channel(bin)
            )
            .Select(z => $"{Math.Clamp((int)Math.Round(z.Imaginary), -128, 127)},{Math.Clamp((int)Math.Round(z.Real), -128, 127)}");
        return $"CSI_DATA,{packet},02:00:00:00:00:07,-57,11,1,0,0,1,1,0,0,0,1,-96,0,6,0,{(long)(1e6 * time)},0,44,0,128,1,"
            + $"\"[{string.Join(',', pairs)}]\"\n";
    }

    public static byte[] Nexmon(int packet, int core = 0, int stream = 0, int chip = 101, int sender = 7) => Each(1, (file, _) =>
        {
            file.Write([0x11, 0x11, 0xCC, 0x08, 2, 0, 0, 0, 0, (byte)sender]);
            Shorts(file, packet << 4, core | stream << 3, 0xE02A, chip);
            Pairs(file, 256, packet);
        });

    public static byte[] Pcap(IEnumerable<byte[]> payloads)
    {
        using var file = new MemoryStream();
        var writer = new PcapWriter(file);
        foreach (var (index, payload) in payloads.Index())
            writer.Write(1.7e9 + index / 400.0, new(5500, payload));
        return file.ToArray();
    }

    /// <summary>
    /// The packets of <see cref="Pcap"/> as Wireshark saves them: with nanoseconds, and a block of statistics at the end.
    /// </summary>
    public static byte[] PcapNg(IEnumerable<byte[]> payloads) => Each(1, (file, _) =>
        {
            void Block(int type, int[] words, params byte[] data)
            {
                var size = 12 + 4 * words.Length + (data.Length + 3 & ~3);
                Array.ForEach([type, size, .. words], file.Write);
                file.Write([.. data, .. new byte[-data.Length & 3]]);
                file.Write(size);
            }

            Block(0x0A0D0D0A, [0x1A2B3C4D, 1, -1, -1]);
            Block(1, [101, 0, 9 | 1 << 16, 9, 0]);
            foreach (var (index, payload) in payloads.Index())
            {
                var (packet, nanoseconds) = (Pcap([payload])[40..], 1_700_000_000_000_000_000 + 2_500_000L * index);
                Block(6, [0, (int)(nanoseconds >> 32), (int)nanoseconds, packet.Length, packet.Length], packet);
            }

            Block(5, [0, 0, 0]);
        });

    private static void Atheros(BinaryWriter file, int packet)
    {
        const int CsiBytes = 140 * 6;
        Shorts(file, 25 + CsiBytes + 24);
        file.Write(2500L * packet);
        Shorts(file, CsiBytes, 2437);
        file.Write([0, 0, 0x88, 0, 56, 3, 2, 40, 35, 36, 37, 24, 0]);
        for (var i = 0; i < 56 * 6; i += 2)
        {
            var pair = (long)(-(i / 6) & 1023 | (i / 6 + packet) % 100 << 10);
            file.Write(BitConverter.GetBytes(pair | pair << 20), 0, 5);
        }

        file.Write(IntelLog.Frame(packet)[3..]);
    }

    private static void Feit(BinaryWriter file, int packet)
    {
        var header = new byte[272];
        (header[0], header[1], header[46], header[47], header[52], header[93]) = (192, 1, 2, 1, 56, 2);
        BitConverter.GetBytes(2500 * packet).CopyTo(header, 88);
        file.Write(header);
        Pairs(file, 112, packet, isImaginaryFirst: true);
    }

    private static void PicoScenes(BinaryWriter file, int packet)
    {
        Shorts(file, 7 + 4 + 7 + 40 + 448 + 3, 0, 0x0315, 0x2015, 1);
        file.Write([1, 239, 1, 0, 0, 4, .. "CSI\0"u8, 4, 0, 0, 0x20, 0, 1, 20, 0]);
        file.Write(2_437_000_000L);
        file.Write(20_000_000L);
        file.Write(312_500);
        file.Write([56, 0, 1, 2, 0, 1, 0, 0, 0, 0, 192, 1, 0, 0]);
        Pairs(file, 112, packet, isImaginaryFirst: true);
        file.Write(new byte[3]);
    }

    private static void Pairs(BinaryWriter file, int count, int packet, bool isImaginaryFirst = false)
    {
        for (var bin = 0; bin < count; bin++)
            Shorts(file, isImaginaryFirst ? [-(bin % 100), (bin + packet) % 100] : [(bin + packet) % 100, -(bin % 100)]);
    }

    private static void Shorts(BinaryWriter file, params int[] values) => Array.ForEach(values, value => file.Write((ushort)value));

    private static byte[] Each(int packets, Action<BinaryWriter, int> write)
    {
        using var bytes = new MemoryStream();
        using var file = new BinaryWriter(bytes);
        for (var packet = 0; packet < packets; packet++)
            write(file, packet);
        return bytes.ToArray();
    }
}
