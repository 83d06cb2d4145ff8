using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Wavegraph.Formats;

/// <summary>A view that slides along a stream, so that a parser sees whole records in level memory.</summary>
public sealed class ByteWindow(Stream stream, int capacity = 64 << 10)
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

    /// <summary>Moves on by bytes that <see cref="Peek"/> has shown.</summary>
    public void Skip(int count) => start += count;

    private void Refill(int count)
    {
        var lead = Math.Min(start, Lead());
        buffer.AsSpan(start..end).CopyTo(buffer.AsSpan(lead));
        (start, end) = (lead, lead + end - start);

        // The buffer grows only as bytes arrive, so a damaged length costs no more memory than the file has.
        while (end - start < count && !isExhausted)
        {
            if (end == buffer.Length)
                Array.Resize(ref buffer, 2 * buffer.Length);
            var read = stream.Read(buffer, end, buffer.Length - end);
            (end, isExhausted) = (end + read, read == 0);
        }
    }

    // Lines the buffer up with the file, for as long as the collector leaves it in place.
    // The kernel's copy is five times slower on AMD's Zen 3 if its target lies 1 to 31 bytes further into a page than its source.
    private int Lead()
    {
        var ahead = (stream.CanSeek ? stream.Position : 0) - (end - start);
        return (int)(ahead - Marshal.UnsafeAddrOfPinnedArrayElement(buffer, 0)) & 31;
    }
}
