using System.Buffers.Binary;
using System.Numerics;

namespace Wavegraph.Tests.Support;

/// <summary>Writes Intel 5300 records bit by bit, as the format's description has them.</summary>
public static class IntelLog
{
    public const int Subcarriers = 30;

    /// <summary>A CSI record. The value is a function of the stored row, the stream and the subcarrier.</summary>
    public static byte[] Record(
        uint microseconds,
        Func<int, int, int, Complex> value,
        int rows = 3,
        int streams = 1,
        int selection = 0b100100,
        int counter = 0,
        bool isWide = false
    )
    {
        var csiBytes = 60 * rows * streams + 12;
        var record = new byte[23 + csiBytes];
        BinaryPrimitives.WriteUInt16BigEndian(record, (ushort)(record.Length - 2));
        BinaryPrimitives.WriteUInt32LittleEndian(record.AsSpan(3), microseconds);
        BinaryPrimitives.WriteUInt16LittleEndian(record.AsSpan(7), (ushort)counter);
        BinaryPrimitives.WriteUInt16LittleEndian(record.AsSpan(19), (ushort)csiBytes);
        (record[2], record[11], record[12], record[13], record[14], record[15]) = (0xBB, (byte)rows, (byte)streams, 35, 36, 37);
        (record[16], record[17], record[18], record[22]) = (0x81, 40, (byte)selection, (byte)(isWide ? 9 : 1));

        var bit = 8 * 23;
        void Put(double part)
        {
            for (var i = 0; i < 8; i++, bit++)
                record[bit / 8] |= (byte)((((int)Math.Round(Math.Clamp(part, -128, 127)) >> i) & 1) << (bit % 8));
        }

        for (var subcarrier = 0; subcarrier < Subcarriers; subcarrier++)
        {
            bit += 3;
            for (var chain = 0; chain < rows * streams; chain++)
            {
                var z = value(chain / streams, chain % streams, subcarrier);
                Put(z.Real);
                Put(z.Imaginary);
            }
        }

        return record;
    }

    /// <summary>The record of an 802.11 frame from 02:00:00:00:00:07.</summary>
    public static byte[] Frame(int sequence)
    {
        var record = new byte[3 + 24];
        (record[1], record[2], record[3 + 10], record[3 + 15]) = (25, 0xC1, 2, 7);
        BinaryPrimitives.WriteUInt16LittleEndian(record.AsSpan(3 + 22), (ushort)(sequence % 4096 << 4));
        return record;
    }

    /// <summary>Packets at 400 a second in which every value is the packet's number, modulo 100, plus one.</summary>
    public static byte[] Numbered(int first, int count, uint clock = 0, bool withFrames = false, int rows = 3) =>
        [
            .. Enumerable
                .Range(first, count)
                .SelectMany(number =>
                    (withFrames ? Frame(number) : []).Concat(
                        Record(clock + (uint)(number - first) * 2500, (_, _, _) => number % 100 + 1, rows, counter: number)
                    )
                ),
        ];

    /// <summary>A site.json for three radios of three antennas, with the captures rx0.dat to rx2.dat.</summary>
    public static string Site(string lastRadio = "", double scale = 1) =>
        $$"""
            {
              "carrierHz": 5.24e9, "frameRateHz": 400, "area": { "x": [0, {{5 * scale}}], "y": [0, {{5
                * scale}}] }, "transmitters": [[0, 0, {{scale}}]],
              "receivers": [{{string.Join(
                ", ",
                new[] { (5, 0), (0, 5), (0, 0) }.SelectMany(at =>
                    Enumerable.Repeat($"[{at.Item1 * scale}, {at.Item2 * scale}, {scale}]", 3)
                )
            )}}],
              "radios": [
                { "receivers": [0, 1, 2], "capture": "rx0.dat" }, { "receivers": [3, 4, 5], "capture": "rx1.dat" },
                { "receivers": [6, 7, 8], "capture": "rx2.dat", {{lastRadio}} }
              ]
            }
            """;
}
