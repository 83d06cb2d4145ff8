using System.IO.Compression;

namespace Wavegraph.Formats;

/// <summary>
/// A gzip file's content. GZipStream ends in silence where a file is cut short. So after the end it is offered one more, tiny
/// file, which unpacks rightly only if the first was whole.
/// </summary>
internal sealed class Gunzip(Stream file, string path, NodeContext context) : GZipStream(new Followed(file), CompressionMode.Decompress)
{
    private static readonly byte[] Marker = [.. "the end"u8];
    private bool hasEnded;

    // In a derived class, every other way of reading goes through this one.
    public override int Read(byte[] buffer, int offset, int count)
    {
        try
        {
            var read = hasEnded ? 0 : base.Read(buffer, offset, count);
            if (read == 0 && count > 0 && !Interlocked.Exchange(ref hasEnded, true) && !WasWhole())
                context.Warn($"{path} is a gzip file that is cut short. What it holds is used. Copy it again for the rest.");
            return read;
        }
        catch (InvalidDataException error)
        {
            throw new InputException($"{path} is a damaged gzip file. Copy it again, or unpack what is left of it with gzip -dc.", error);
        }
    }

    private bool WasWhole()
    {
        var (source, found) = ((Followed)BaseStream, new byte[Marker.Length]);
        using (var packer = new GZipStream(source, CompressionMode.Compress, leaveOpen: true))
            packer.Write(Marker);
        source.Position = 0;
        try
        {
            // Padding after a whole file ends the reading before the marker.
            return (base.Read(found, 0, found.Length) == 0 && source.Position == 0) || found.SequenceEqual(Marker);
        }
        catch (InvalidDataException)
        {
            return false;
        }
    }

    /// <summary>A file, until something is written to follow it.</summary>
    private sealed class Followed(Stream file) : MemoryStream
    {
        public override int Read(byte[] buffer, int offset, int count) =>
            Length > 0 ? base.Read(buffer, offset, count) : file.Read(buffer, offset, count);

        protected override void Dispose(bool disposing)
        {
            file.Dispose();
            base.Dispose(disposing);
        }
    }
}
