using System.Runtime.InteropServices;
using Wavegraph.Formats;

namespace Wavegraph.Io.Wires;

/// <summary>
/// One named array of every message, gathered on disk because a .npy header needs the final shape. Arrays of one shape are
/// stacked. Others are joined along their first axis, or flat where the later axes differ too, beside a table of their shapes.
/// </summary>
internal sealed class ArrayColumn(string elementType, Stream data, Stream shapes) : IDisposable
{
    private int[]? first;
    private bool isUniform = true,
        rowsAreUniform = true;
    private long rows,
        elements;
    private int messages;

    public void Add(int message, NdArray array)
    {
        int[] shape = [.. array.Shape];
        first ??= shape;
        if (array.ElementType != elementType || shape.Length != first.Length)
            throw new InvalidOperationException("An array changed its type or its number of axes from one message to the next.");
        MarkAbsentUntil(message);
        isUniform &= shape.AsSpan().SequenceEqual(first);
        rowsAreUniform &= shape.Length > 0 && shape.AsSpan(1).SequenceEqual(first.AsSpan(1));
        rows += shape.FirstOrDefault(1);
        elements += array.Data.Length / (elementType[1] - '0');
        shapes.Write(MemoryMarshal.AsBytes(shape.Length > 0 ? shape.AsSpan() : [1]));
        data.Write(array.Data.Span);
        messages++;
    }

    public void Write(string name, int count, Func<string, Stream> createEntry)
    {
        void Copy(Stream from, string entry, NpyHeader header)
        {
            using var to = createEntry(entry + ".npy");
            header.Write(to);
            from.Position = 0;
            from.CopyTo(to);
        }

        first ??= [];
        MarkAbsentUntil(count);
        Copy(
            data,
            name,
            new(
                elementType,
                isUniform ? [count, .. first]
                    : rowsAreUniform ? [checked((int)rows), .. first[1..]]
                    : [checked((int)elements)]
            )
        );
        if (!isUniform)
            Copy(shapes, name + WireFile.Shapes, new("i4", [count, Math.Max(first.Length, 1)]));
    }

    public void Dispose()
    {
        data.Dispose();
        shapes.Dispose();
    }

    private void MarkAbsentUntil(int message)
    {
        for (; messages < message; messages++, isUniform = false)
            shapes.Write(MemoryMarshal.AsBytes(Enumerable.Repeat(WireFile.Absent, Math.Max(first!.Length, 1)).ToArray().AsSpan()));
    }
}
