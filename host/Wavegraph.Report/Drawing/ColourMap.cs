using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using OxyPlot;

namespace Wavegraph.Report.Drawing;

/// <summary>Turns values into a PNG of one byte a pixel. OxyPlot's own encoder uses four and does not compress.</summary>
internal sealed class ColourMap(Span levels, OxyPalette palette)
{
    private const int Steps = 64,
        MostSamples = 4000;

    // The scale covers all but this share at each end, and goes on by so much of its length for values that lie near.
    private const double StrayShare = 0.04,
        Reach = 0.3;
    private const byte Transparent = 0;

    /// <summary>For a picture by itself.</summary>
    public static OxyPalette Bright { get; } = OxyPalette.Interpolate(Steps, [.. OxyPalettes.Viridis(256).Colors]);

    /// <summary>For a picture that lines are drawn over. Its lowest third fades into the page, light or dark.</summary>
    public static OxyPalette Pale { get; } =
        OxyPalette.Interpolate(
            Steps,
            OxyColor.Parse("#FEF8E3"),
            OxyColor.Parse("#FCE8A8"),
            OxyColor.Parse("#F2A65A"),
            OxyColor.Parse("#B23A48")
        );

    public Span Levels => levels;

    public OxyPalette Palette => palette;

    public static ColourMap Over(IEnumerable<ReadOnlyMemory<float>> pictures, OxyPalette palette)
    {
        var (min, max) = (float.PositiveInfinity, float.NegativeInfinity);
        foreach (var picture in pictures)
        {
            foreach (var value in picture.Span)
            {
                if (float.IsFinite(value))
                    (min, max) = (value < min ? value : min, value > max ? value : max);
            }
        }

        return new(Span.Of([min, max]), palette);
    }

    /// <summary>As <see cref="Over"/>, but a few values far from the rest take the colours at the ends, and do not flatten it.</summary>
    public static ColourMap OverMost(ReadOnlySpan<float> picture, OxyPalette palette)
    {
        var sample = new List<float>();
        var step = Math.Max(1, (double)picture.Length / MostSamples);
        for (var at = 0.0; at < picture.Length; at += step)
        {
            if (float.IsFinite(picture[(int)at]))
                sample.Add(picture[(int)at]);
        }

        sample.Sort();
        var strays = (int)(StrayShare * sample.Count);
        var (low, high) = sample.Count > 0 ? (sample[strays], sample[^(strays + 1)]) : (0, 0);
        return high > low
            ? new(Span.Of([Math.Max(sample[0], low - Reach * (high - low)), Math.Min(sample[^1], high + Reach * (high - low))]), palette)
            : Over([picture.ToArray()], palette);
    }

    public static string Address(byte[] png) => "data:image/png;base64," + Convert.ToBase64String(png);

    /// <summary>The values are [y, x], with the first row at the bottom. NaN is transparent.</summary>
    public byte[] Png(ReadOnlySpan<float> values, int width, int height)
    {
        // Each row starts with its filter, which is none.
        var rows = new byte[(width + 1) * height];
        var (min, scale) = ((float)levels.Min, (float)(Steps / levels.Length));
        for (var y = 0; y < height; y++)
        {
            var row = rows.AsSpan((height - 1 - y) * (width + 1) + 1, width);
            for (var x = 0; x < width; x++)
                row[x] = float.IsNaN(values[y * width + x])
                    ? Transparent
                    : (byte)(1 + Math.Clamp((int)((values[y * width + x] - min) * scale), 0, Steps - 1));
        }

        using var packed = new MemoryStream();
        using (
            var zlib = new ZLibStream(
                packed,
                new ZLibCompressionOptions { CompressionStrategy = ZLibCompressionStrategy.RunLengthEncoding },
                leaveOpen: true
            )
        )
            zlib.Write(rows);

        const byte BitDepth = 8,
            Indexed = 3;
        return
        [
            0x89,
            .. "PNG\r\n\u001A\n"u8,
            .. Chunk("IHDR"u8, [.. BigEndian((uint)width), .. BigEndian((uint)height), BitDepth, Indexed, 0, 0, 0]),
            .. Chunk("PLTE"u8, [0, 0, 0, .. palette.Colors.SelectMany(colour => new[] { colour.R, colour.G, colour.B })]),
            .. Chunk(
                "tRNS"u8,
                palette == Pale ? [0, .. Enumerable.Range(0, Steps / 3).Select(step => (byte)(255 * step / (Steps / 3)))] : [0]
            ),
            .. Chunk("IDAT"u8, packed.ToArray()),
            .. Chunk("IEND"u8, []),
        ];
    }

    private static byte[] Chunk(ReadOnlySpan<byte> type, byte[] data)
    {
        byte[] body = [.. type, .. data];
        return [.. BigEndian((uint)data.Length), .. body, .. BigEndian(Crc32.HashToUInt32(body))];
    }

    private static byte[] BigEndian(uint value)
    {
        var bytes = new byte[4];
        BinaryPrimitives.WriteUInt32BigEndian(bytes, value);
        return bytes;
    }
}
