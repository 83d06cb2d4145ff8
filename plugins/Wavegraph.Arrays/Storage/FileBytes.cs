using Microsoft.Win32.SafeHandles;

namespace Wavegraph.Arrays.Storage;

/// <summary>The bytes of a stream that can seek, which stays its owner's. Small reads near each other share one call to the system.</summary>
internal sealed class FileBytes(Stream stream) : Bytes
{
    private const int Page = 4096;

    // A file stream would fill its own, larger buffer after every seek.
    private readonly SafeFileHandle? handle = (stream as FileStream)?.SafeFileHandle;
    private readonly byte[] page = new byte[Page];
    private long pageStart,
        pageEnd;

    public override long Length { get; } = stream.Length;

    public override int ReadAt(long at, Span<byte> into)
    {
        if (at < 0 || at >= Length)
            return 0;
        if (at < pageStart || at >= pageEnd)
        {
            if (into.Length >= Page / 4)
                return Fetch(at, into);
            (pageStart, pageEnd) = (at, at + Fetch(at, page));
        }

        var count = (int)Math.Min(into.Length, pageEnd - at);
        page.AsSpan((int)(at - pageStart), count).CopyTo(into);
        return count;
    }

    private int Fetch(long at, Span<byte> into)
    {
        if (handle is not null)
            return RandomAccess.Read(handle, into, at);
        stream.Position = at;
        return stream.Read(into);
    }
}
