using System.Runtime.CompilerServices;

namespace Wavegraph.Io.Captures;

/// <summary>A view that slides along a stream, so that a parser sees whole records in level memory.</summary>
internal sealed class ByteWindow(Stream stream, int capacity = 64 << 10)
{
    private byte[] buffer = new byte[capacity];
    private int start,
        end;
    private bool isExhausted;

    /// <summary>The bytes ahead: at least <paramref name="count"/> of them, unless the stream ends first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<byte> Peek(int count)
    {
        if (end - start < count && !isExhausted)
            Refill(count);
        return buffer.AsSpan(start, end - start);
    }

    public void Skip(int count) => start += count;

    private void Refill(int count)
    {
        buffer.AsSpan(start..end).CopyTo(buffer);
        (start, end) = (0, end - start);

        // The buffer grows only as bytes arrive, so a damaged length costs no more memory than the file has.
        while (end < count && !isExhausted)
        {
            if (end == buffer.Length)
                Array.Resize(ref buffer, 2 * buffer.Length);
            var read = stream.Read(buffer, end, buffer.Length - end);
            (end, isExhausted) = (end + read, read == 0);
        }
    }
}
