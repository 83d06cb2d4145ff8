using System.Runtime.InteropServices;
using System.Text;
using Wavegraph.Arrays.Reading;

namespace Wavegraph.Arrays.Writing;

/// <summary>Writes frames as a MAT file of version 5, with the variables csi, time and offsetsHz.</summary>
internal static class MatWriter
{
    private const int Int8 = 1,
        Int32 = 5,
        UInt32 = 6,
        Single = 7,
        Double = 9,
        DoubleClass = 6,
        SingleClass = 7;

    // Frames come first in MATLAB's shape, and so vary fastest in the file. So many values are turned round at a time.
    private const int BlockValues = 2 << 20;

    public static void Write(Stream stream, FrameStore store)
    {
        var (columns, partBytes) = (store.Links * store.Subcarriers, 4L * store.Frames * store.Links * store.Subcarriers);
        if (2 * partBytes > int.MaxValue - 256)
            throw new InputException(
                "A MAT file of version 5 holds 2 GB in one variable at most. Convert to .h5, which MATLAB reads with h5read."
            );
        using var file = new BinaryWriter(stream);
        file.Write([
            .. Encoding.ASCII.GetBytes("MATLAB 5.0 MAT-file, written by Wavegraph".PadRight(116)),
            .. new byte[8],
            0,
            1,
            .. "IM"u8,
        ]);
        WriteColumn(file, "time", FrameStore.Read<double>(store.Times, store.Frames));
        WriteColumn(file, "offsetsHz", store.OffsetsHz);
        foreach (var (name, value) in store.KnownFacts)
            WriteColumn(file, name, [value]);

        Begin(file, "csi", SingleClass | MatFile.ComplexFlag, [store.Frames, store.Links, store.Subcarriers], 2 * (8 + Padded(partBytes)));
        var starts = new long[2];
        for (var part = 0; part < 2; part++)
        {
            file.Write(Single);
            file.Write((int)partBytes);
            starts[part] = stream.Position;
            stream.SetLength(stream.Position += Padded(partBytes));
        }

        var values = store.Values;
        for (int first = 0, count; first < store.Frames; first += count)
        {
            count = Math.Clamp(BlockValues / columns, 1, store.Frames - first);
            var (block, run) = (FrameStore.Read<float>(values, 2 * count * columns), new float[count]);
            for (var i = 0; i < 2 * columns; i++)
            {
                for (var frame = 0; frame < count; frame++)
                    run[frame] = block[2 * frame * columns + i];
                var (link, subcarrier) = Math.DivRem(i / 2, store.Subcarriers);
                stream.Position = starts[i % 2] + 4 * ((long)(subcarrier * store.Links + link) * store.Frames + first);
                stream.Write(MemoryMarshal.AsBytes(run.AsSpan()));
            }
        }
    }

    private static long Padded(long bytes) => (bytes + 7) & ~7;

    private static void WriteColumn(BinaryWriter file, string name, double[] values)
    {
        Begin(file, name, DoubleClass, [values.Length, 1], 8 + 8L * values.Length);
        WriteElement(file, Double, MemoryMarshal.AsBytes(values.AsSpan()));
    }

    private static void Begin(BinaryWriter file, string name, int flags, int[] shape, long contentBytes)
    {
        file.Write(MatFile.Matrix);
        file.Write((int)(32 + Padded(4 * shape.Length) + Padded(name.Length) + contentBytes));
        WriteElement(file, UInt32, BitConverter.GetBytes((long)flags));
        WriteElement(file, Int32, MemoryMarshal.AsBytes(shape.AsSpan()));
        WriteElement(file, Int8, Encoding.ASCII.GetBytes(name));
    }

    private static void WriteElement(BinaryWriter file, int type, ReadOnlySpan<byte> data)
    {
        file.Write(type);
        file.Write(data.Length);
        file.Write(data);
        file.Write(new byte[Padded(data.Length) - data.Length]);
    }
}
