using System.Numerics;
using System.Runtime.InteropServices;
using Wavegraph.Formats;

namespace Wavegraph.Arrays.Writing;

/// <summary>One reading of each link for each frame, gathered on disk. A frame that has none gets NaN, if any other has some.</summary>
internal sealed class ReadingStore<T>(int links, string elementType, NodeContext context) : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private Stream? rows;
    private int written,
        missing;

    public void Add(ReadOnlySpan<T> readings)
    {
        if (readings.IsEmpty)
        {
            missing++;
            return;
        }

        CatchUp(rows ??= context.CreateScratchFile());
        rows.Write(MemoryMarshal.AsBytes(readings));
        written++;
    }

    /// <summary>Writes them as a .npy file, unless there are none.</summary>
    public void Write(string name)
    {
        if (rows is null)
            return;
        CatchUp(rows);
        using var file = context.CreateFile(name);
        new NpyHeader(elementType, [written, links]).Write(file);
        rows.Position = 0;
        rows.CopyTo(file);
    }

    public void Dispose() => rows?.Dispose();

    private void CatchUp(Stream stream)
    {
        for (; missing > 0; missing--, written++)
            stream.Write(MemoryMarshal.AsBytes<T>([.. Enumerable.Repeat(T.NaN, links)]));
    }
}
