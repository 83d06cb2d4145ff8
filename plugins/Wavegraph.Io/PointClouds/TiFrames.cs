using System.Globalization;
using System.Runtime.InteropServices;
using Wavegraph.Formats;
using Wavegraph.Io.Tables;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Wavegraph.Io.PointClouds;

/// <summary>What a TI mmWave radar sends on its data port, as its visualisers record it: numbered frames of typed blocks.</summary>
internal sealed class TiFrames(CaptureFile file, ColumnChoices choices) : IPointLog
{
    private const int LongestFrame = 1 << 20,
        LongestHeader = 48;

    private readonly double rate = choices.Rate ?? RateBeside(file.Request, choices);

    public bool CountsScans => true;

    public bool HasTimeUnit => true;

    public bool HasLengthUnit => true;

    private static ReadOnlySpan<byte> Magic => [2, 1, 4, 3, 6, 5, 8, 7];

    public static bool AreIn(ReadOnlySpan<byte> head) => head.IndexOf(Magic) >= 0;

    public IEnumerable<LoggedPoint> Points()
    {
        using var content = file.Open();
        var (window, found, damaged) = (new ByteWindow(content, 2 * LongestFrame), new List<Detection>(), 0);
        while (NextFrame(window, found) is var (number, isWhole, isLast))
        {
            // Recordings are stopped in the middle of a frame.
            damaged += isWhole || isLast ? 0 : 1;
            foreach (var point in isWhole ? found.DefaultIfEmpty(new(double.NaN, double.NaN)) : [])
                yield return new(number / rate, 0, point);
        }

        if (damaged > 0)
            file.Request.Context.Warn(
                $"{file.Request.Path} has {Words.Count(damaged, "damaged frame")}, left out. Have the radar send less, or at a higher baud rate."
            );
    }

    // The frames have no times. The profile that the visualiser saves has their period.
    private static double RateBeside(ReadRequest request, ColumnChoices choices)
    {
        var profiles = Directory.GetFiles(Path.GetDirectoryName(Path.GetFullPath(request.Path))!, "*.cfg");
        if (
            (
                profiles is [var only]
                    ? only
                    : Array.Find(profiles, path => path == Path.ChangeExtension(Path.GetFullPath(request.Path), "cfg"))
            ) is
            { } profile
        )
        {
            using var text = new StreamReader(request.Context.OpenFile(profile));
            while (text.ReadLine() is { } line)
            {
                if (
                    line.Split(' ', StringSplitOptions.RemoveEmptyEntries) is ["frameCfg", _, _, _, _, var period, ..]
                    && double.TryParse(period, CultureInfo.InvariantCulture, out var ms)
                    && ms is > 1e-3 and < 1e9
                )
                {
                    request.Context.Note($"The radar's frames are {ms} ms apart, as {Path.GetFileName(profile)} says.");
                    return 1e3 / ms;
                }
            }
        }

        throw new InputException(
            $"{request.Path} is a TI radar's serial output, whose frames have numbers and no times. "
                + $"Put the radar's .cfg beside it, or give --set {choices.RateOption}=HZ."
        );
    }

    private static (uint Number, bool IsWhole, bool IsLast)? NextFrame(ByteWindow window, List<Detection> found)
    {
        var ahead = window.Peek(LongestFrame);
        for (int start; (start = ahead.IndexOf(Magic)) != 0; ahead = window.Peek(LongestFrame))
        {
            if (start < 0 && ahead.Length < LongestFrame)
                return null;
            window.Skip(start < 0 ? ahead.Length - Magic.Length : start);
        }

        var next = ahead[Magic.Length..].IndexOf(Magic);
        var frame = next < 0 ? ahead : ahead[..(Magic.Length + next)];
        window.Skip(frame.Length);
        if (frame.Length < 36 || ReadUInt32LittleEndian(frame[12..]) > frame.Length)
            return (0, false, next < 0);

        // The xWR14xx has no number of the subframe. The first people counters have a longer header, and count a block's own into its length.
        var blocks = ReadUInt32LittleEndian(frame[32..]);
        var isWhole =
            ReadBlocks(frame, 40, blocks, found)
            || ReadBlocks(frame, 36, blocks, found)
            || (frame.Length >= LongestHeader && ReadBlocks(frame, LongestHeader, ReadUInt16LittleEndian(frame[44..]), found));
        return (ReadUInt32LittleEndian(frame[20..]), isWhole, next < 0);
    }

    /// <summary>Gathers the points, and says whether the blocks fit the frame after a header of this size.</summary>
    private static bool ReadBlocks(ReadOnlySpan<byte> frame, int header, uint count, List<Detection> found)
    {
        found.Clear();
        var rest = frame[Math.Min(header, frame.Length)..];
        for (; count > 0 && rest.Length >= 8; count--)
        {
            var (type, length) = (ReadUInt32LittleEndian(rest), ReadUInt32LittleEndian(rest[4..]) - (header == LongestHeader ? 8L : 0));
            if (type is 0 or > 4096 || length < 0 || length > rest.Length - 8)
                return false;
            ReadPoints(header == LongestHeader ? (type == 6 ? 1020u : 0) : type, rest.Slice(8, (int)length), isEarly: frame[11] < 3, found);
            rest = rest[(8 + (int)length)..];
        }

        return count == 0;
    }

    private static void ReadPoints(uint type, ReadOnlySpan<byte> block, bool isEarly, List<Detection> found)
    {
        var floats = MemoryMarshal.Cast<byte, float>(block);
        var shorts = MemoryMarshal.Cast<byte, short>(block);
        switch (type)
        {
            // Before SDK 3: a count and a binary point, then the range's and the Doppler's bins, a peak, x, y and z.
            case 1 when isEarly && shorts.Length >= 2 && shorts.Length == 2 + 6 * shorts[0]:
                for (var at = 2; at < shorts.Length; at += 6)
                    found.Add(
                        new(
                            Math.ScaleB(shorts[at + 3], -shorts[1]),
                            Math.ScaleB(shorts[at + 4], -shorts[1]),
                            Math.ScaleB(shorts[at + 5], -shorts[1])
                        )
                    );
                break;
            case 1:
                for (; floats is [var x, var y, var z, var doppler, ..]; floats = floats[4..])
                    found.Add(new(x, y, z, 1, doppler));
                break;
            case 1000:
                for (; floats is [var range, var azimuth, var elevation, var doppler, ..]; floats = floats[4..])
                    found.Add(Spherical(range, azimuth, elevation, doppler));
                break;

            // The compressed kinds start with their units.
            case 1020 when floats is [var up, var across, var speed, var length, _, ..]:
                for (shorts = shorts[10..]; shorts is [var angles, var doppler, var range, _, ..]; shorts = shorts[4..])
                    found.Add(Spherical(length * (ushort)range, across * (angles >> 8), up * (sbyte)angles, speed * doppler));
                break;
            case 301 when floats is [var length, var speed, _, _, _, ..]:
                for (shorts = shorts[10..]; shorts is [var x, var y, var z, var doppler, _, ..]; shorts = shorts[5..])
                    found.Add(new(length * x, length * y, length * z, 1, speed * doppler));
                break;
        }
    }

    private static Detection Spherical(double range, double azimuth, double elevation, double doppler) =>
        new(
            range * Math.Sin(azimuth) * Math.Cos(elevation),
            range * Math.Cos(azimuth) * Math.Cos(elevation),
            range * Math.Sin(elevation),
            1,
            doppler
        );
}
