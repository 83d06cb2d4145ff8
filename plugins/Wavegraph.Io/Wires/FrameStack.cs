using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Wavegraph.Numerics;

namespace Wavegraph.Io.Wires;

/// <summary>Gathers frames into arrays with the frame first, and writes them as one block.</summary>
internal sealed class FrameStack
{
    // What a pipe can be made to hold, so that the reader takes one block while the next is filled.
    private const int MostBytes = 900_000;

    private readonly Dictionary<string, Column> columns = [];
    private readonly Column time,
        csi;
    private readonly string part;
    private readonly int length,
        links;
    private readonly BlockOutput output;
    private Column? rssi,
        sender,
        clock,
        cfo,
        position;
    private int count;

    public FrameStack(string part, StreamHeader header, int length, BlockOutput output)
    {
        (links, var subcarriers) = header.GetFrameShape();
        (this.part, this.length, this.output) = (part, length, output);
        (time, csi) = (Start("time", "f8"), Start("csi", "c8", links, subcarriers));
    }

    public long Total { get; private set; }

    /// <summary>Takes a frame, and says whether that has filled a block. The first frame decides which readings there are.</summary>
    [MethodImpl(Simd.Hot)]
    public bool Add(double at, CsiFrame frame, Point3? place = null)
    {
        if (Total++ == 0)
            StartReadings(frame, place);
        time.Next<double>()[0] = at;
        Interleave(frame.Real, frame.Imaginary, csi.Next<ulong>());
        if (rssi is not null)
        {
            Fill(rssi.Next<float>(), frame.Reception?.PowerDbm as float[] ?? [.. frame.Reception?.PowerDbm ?? []]);
            sender!.Next<long>()[0] = frame.Reception?.Sender ?? -1;
        }

        if (clock is not null)
            Fill(clock.Next<double>(), frame.Clocks);
        if (cfo is not null)
            Fill(cfo.Next<float>(), frame.CarrierOffsets);
        if (place is { } point)
            Fill(position!.Next<double>(), [point.X, point.Y, point.Z]);
        if (++count < length && csi.Bytes.WrittenCount < MostBytes)
            return false;
        Flush();
        return true;
    }

    public void Flush()
    {
        if (count == 0)
            return;
        output.Write(new(new() { ["part"] = part }, columns.ToDictionary(column => column.Key, column => column.Value.Take(count))));
        count = 0;
    }

    private static void Fill<T>(Span<T> row, ReadOnlySpan<T> values)
        where T : IFloatingPointIeee754<T>
    {
        if (values.Length == row.Length)
            values.CopyTo(row);
        else
            row.Fill(T.NaN);
    }

    [MethodImpl(Simd.Hot)]
    private static void Interleave(ReadOnlySpan<float> real, ReadOnlySpan<float> imaginary, Span<ulong> pairs)
    {
        ReadOnlySpan<uint> x = MemoryMarshal.Cast<float, uint>(real),
            y = MemoryMarshal.Cast<float, uint>(imaginary);
        var i = 0;
        for (; i + Vector<uint>.Count <= x.Length; i += Vector<uint>.Count)
        {
            var (low, high) = (new Vector<uint>(x[i..]), new Vector<uint>(y[i..]));
            (Vector.WidenLower(low) | (Vector.WidenLower(high) << 32)).CopyTo(pairs[i..]);
            (Vector.WidenUpper(low) | (Vector.WidenUpper(high) << 32)).CopyTo(pairs[(i + Vector<ulong>.Count)..]);
        }

        for (; i < x.Length; i++)
            pairs[i] = x[i] | ((ulong)y[i] << 32);
    }

    private void StartReadings(CsiFrame first, Point3? place)
    {
        if (first.Reception is { } reception)
            (rssi, sender) = (Start("rssi", "f4", reception.PowerDbm.Count), Start("sender", "i8"));
        clock = first.Clocks.IsEmpty ? null : Start("clock", "f8", links);
        cfo = first.CarrierOffsets.IsEmpty ? null : Start("cfo", "f4", links);
        position = place is null ? null : Start("position", "f8", 3);
    }

    private Column Start(string name, string elementType, params int[] row) => columns[name] = new(elementType, row);

    private sealed class Column(string elementType, int[] row)
    {
        private readonly int rowBytes = row.Aggregate(elementType[1] - '0', (bytes, length) => checked(bytes * length));

        public ArrayBufferWriter<byte> Bytes { get; } = new();

        public Span<T> Next<T>()
            where T : unmanaged
        {
            var next = Bytes.GetSpan(rowBytes)[..rowBytes];
            Bytes.Advance(rowBytes);
            return MemoryMarshal.Cast<byte, T>(next);
        }

        /// <summary>The rows so far, which hold until the next is added.</summary>
        public NdArray Take(int rows)
        {
            var array = new NdArray(elementType, [rows, .. row], Bytes.WrittenMemory);
            Bytes.ResetWrittenCount();
            return array;
        }
    }
}
