using System.Runtime.InteropServices;
using Wavegraph.Formats;

namespace Wavegraph.Arrays.Tables;

/// <summary>One packet in a table. What it lacks is null or NaN.</summary>
/// <param name="Facts">The cells that <see cref="PacketRows.Facts"/> names.</param>
/// <param name="Values">Every amplitude, and then every phase.</param>
internal sealed record PacketRow(object?[] Facts, float[] Values);

/// <summary>Packets gathered on disk, because a table needs all its columns before its first row.</summary>
internal sealed class PacketRows(Stream scratch) : IDisposable
{
    private const int MostColumns = 1 << 17;

    private readonly BinaryWriter writer = new(scratch);
    private readonly Dictionary<Bin, int> numbers = [];
    private HashSet<int> heard = [];

    public static IReadOnlyList<(string Heading, Type Type)> Facts { get; } =
    [
        ("file", typeof(string)),
        ("t", typeof(double)),
        ("wallTime", typeof(double)),
        ("radio", typeof(int)),
        ("sender", typeof(string)),
        ("rssi", typeof(double)),
        ("label", typeof(string)),
    ];

    public long Count { get; private set; }

    /// <summary>The bins that were ever more than zero, in the table's order.</summary>
    private List<Bin> Bins =>
        [.. numbers.Where(bin => heard.Contains(bin.Value)).Select(bin => bin.Key).OrderBy(bin => (bin.Stream, bin.Antenna, bin.OffsetHz))];

    /// <summary>Adds a file's packets, or none of them if it has too few or turns out to be unreadable.</summary>
    public bool TryAdd(string file, IEnumerable<Timed<CsiPacket>> packets, int fewest)
    {
        var (position, count, before, isAdded) = (scratch.Position, Count, heard.ToHashSet(), false);
        try
        {
            foreach (var (time, packet) in packets)
                Add(file, time, packet);
            return isAdded = Count - count >= fewest;
        }
        finally
        {
            if (!isAdded)
                (scratch.Position, Count, heard) = (position, count, before);
        }
    }

    /// <summary>Those of the amplitudes and the phases, such as amplitude_-26, or rx1_tx0_phase_3 where there are several links.</summary>
    public List<string> Headings()
    {
        var bins = Bins;
        var offsets = bins.Select(bin => bin.OffsetHz).Distinct().Order().ToList();
        var spacing = Array.Find([BinLayout.SpacingHz, BinLayout.SpacingHz / 4], step => offsets.TrueForAll(offset => offset % step == 0));
        var hasLinks = bins.DistinctBy(bin => (bin.Antenna, bin.Stream)).Count() > 1;
        string Heading(string part, Bin bin) =>
            $"{(hasLinks ? $"rx{bin.Antenna}_tx{bin.Stream}_" : "")}{part}_{(spacing > 0 ? (long)(bin.OffsetHz / spacing) : offsets.BinarySearch(bin.OffsetHz))}";
        return [.. bins.Select(bin => Heading("amplitude", bin)), .. bins.Select(bin => Heading("phase", bin))];
    }

    public IEnumerable<PacketRow> Read()
    {
        var (bins, places) = (Bins, new int[numbers.Count]);
        Array.Fill(places, -1);
        foreach (var (place, bin) in bins.Index())
            places[numbers[bin]] = place;
        scratch.Position = 0;
        using var reader = new BinaryReader(scratch, System.Text.Encoding.UTF8, leaveOpen: true);
        object? Text() => reader.ReadString() is { Length: > 0 } text ? text : null;
        object? Number() => reader.ReadDouble() is var number && double.IsFinite(number) ? number : null;
        for (var row = 0L; row < Count; row++)
        {
            object?[] facts = [Text(), Number(), Number(), reader.ReadInt32(), Text(), Number(), Text()];
            var (cells, values) = (new Cell[reader.ReadInt32()], new float[2 * bins.Count]);
            scratch.ReadExactly(MemoryMarshal.AsBytes(cells.AsSpan()));
            Array.Fill(values, float.NaN);
            foreach (var cell in cells.Where(cell => places[cell.Bin] >= 0))
                (values[places[cell.Bin]], values[bins.Count + places[cell.Bin]]) = (cell.Amplitude, cell.Phase);
            yield return new(facts, values);
        }
    }

    public void Dispose() => writer.Dispose();

    /// <summary>The middle of the channel that a packet fills. A frame of 20 MHz may lie anywhere in a receiver's wider band.</summary>
    private static double CentreOf(CsiPacket packet)
    {
        const double ChannelStepHz = 10e6;
        var usable = packet.OffsetsHz.Where((_, column) => packet.IsUsable(column)).DefaultIfEmpty().ToList();
        return ChannelStepHz * Math.Round((usable.Min() + usable.Max()) / 2 / ChannelStepHz);
    }

    private void Add(string file, double time, CsiPacket packet)
    {
        var (cells, centre) = (new List<Cell>(packet.Csi.Real.Length), CentreOf(packet));
        for (var row = 0; row < packet.Csi.Links; row++)
        {
            for (var column = 0; column < packet.Csi.Subcarriers && !packet.Csi.IsLost(row); column++)
            {
                if (!packet.IsUsable(column))
                    continue;
                var (value, bin) = (
                    packet.Csi[row, column],
                    NumberOf(new(packet.Antennas[row / packet.Streams], row % packet.Streams, packet.OffsetsHz[column] - centre))
                );
                cells.Add(new(bin, (float)(packet.Scale * value.Magnitude), (float)value.Phase));
                if (value != 0)
                    heard.Add(bin);
            }
        }

        writer.Write(file);
        writer.Write(Math.Round(time, 9));
        writer.Write(packet.WallClock);
        writer.Write(packet.Radio);
        writer.Write(packet.Sender is { } sender ? new MacAddress(sender).ToString() : "");
        writer.Write(Math.Round(packet.PowerDbm, 2));
        writer.Write(packet.Label ?? "");
        writer.Write(cells.Count);
        writer.Write(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(cells)));
        Count++;
    }

    private int NumberOf(Bin bin) =>
        numbers.TryGetValue(bin, out var number) ? number
        : numbers.Count < MostColumns ? numbers[bin] = numbers.Count
        : throw new InputException(
            $"The table would have more than {MostColumns} subcarriers of all links together. Convert to .npy or .h5."
        );

    private readonly record struct Bin(int Antenna, int Stream, double OffsetHz);

    private readonly record struct Cell(int Bin, float Amplitude, float Phase);
}
