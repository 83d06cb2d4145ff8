using System.Buffers;

namespace Wavegraph.Arrays.Storage;

/// <summary>Holds what had to be unpacked from one file: a little in memory, and more in a scratch file that deletes itself.</summary>
/// <param name="path">The file, for messages.</param>
/// <param name="fileBytes">Its size, which limits what it may unpack to.</param>
/// <param name="createScratch">Makes the scratch file.</param>
internal sealed class Spool(string path, long fileBytes, Func<Stream> createScratch) : IDisposable
{
    // Measured CSI packs to a tenth at best. Only a file of nearly nothing but zeros gets to a hundredth.
    private const int MostRatio = 100,
        AlwaysAllowed = 256 << 20,
        MostInMemory = 8 << 20,
        MostUnpacking = 8,
        Piece = 256 << 10;

    private readonly List<PackedBytes> unpacking = [];
    private Stream store = new MemoryStream();
    private long length;

    /// <summary>Refuses a size that only a decompression bomb or a damaged header has.</summary>
    public void CheckSize(double unpackedBytes)
    {
        if (unpackedBytes > Math.Max(AlwaysAllowed, (double)MostRatio * fileBytes))
            throw new InputException(
                $"{path} is too large to unpack: it would give more than {AlwaysAllowed >> 20} MB, and more than {MostRatio} times its own size. "
                    + "If it is whole and you trust it, save it without compression."
            );
    }

    /// <summary>Makes room for one more unpacker, so that a file of many variables does not hold one for each.</summary>
    public void Admit(PackedBytes packed)
    {
        unpacking.Remove(packed);
        unpacking.Add(packed);
        if (unpacking.Count <= MostUnpacking)
            return;
        unpacking[0].Rest();
        unpacking.RemoveAt(0);
    }

    public Bytes Keep(Stream content)
    {
        var (start, piece) = (length, ArrayPool<byte>.Shared.Rent(Piece));
        while (content.ReadAtLeast(piece, piece.Length, throwOnEndOfStream: false) is > 0 and var count)
        {
            CheckSize(length + count);
            Append(piece.AsSpan(0, count));
        }

        ArrayPool<byte>.Shared.Return(piece);
        return new Stretch(new FileBytes(store), start, length - start);
    }

    public void Dispose()
    {
        unpacking.ForEach(packed => packed.Rest());
        store.Dispose();
    }

    private void Append(ReadOnlySpan<byte> bytes)
    {
        try
        {
            if (store is MemoryStream memory && length + bytes.Length > MostInMemory)
            {
                store = createScratch();
                Write(0, memory.GetBuffer().AsSpan(0, (int)length));
            }

            Write(length, bytes);
            length += bytes.Length;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"{path} has to be unpacked to a temporary file, which failed after {length >> 20} MB ({error.Message.TrimEnd('.')}). "
                    + "Make room on that disk, or save the array without compression or chunks.",
                error
            );
        }
    }

    // Past the stream's buffer, which on a full disk would fail once more when it is closed.
    private void Write(long at, ReadOnlySpan<byte> bytes)
    {
        if (store is FileStream file)
        {
            RandomAccess.Write(file.SafeFileHandle, bytes, at);
            return;
        }

        store.Position = at;
        store.Write(bytes);
    }
}
