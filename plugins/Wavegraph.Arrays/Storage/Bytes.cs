namespace Wavegraph.Arrays.Storage;

/// <summary>Bytes that can be read at any place, wherever they really lie. It is also a stream, for the libraries that want one.</summary>
internal abstract class Bytes : Stream
{
    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Position { get; set; }

    /// <summary>A length that it cannot exceed, known without unpacking anything.</summary>
    public virtual long MostLength => Length;

    /// <summary>Reads some bytes, and none only at the end. It leaves <see cref="Position"/> alone.</summary>
    public abstract int ReadAt(long at, Span<byte> into);

    public void Fill(long at, Span<byte> into)
    {
        for (int count; !into.IsEmpty; at += count, into = into[count..])
        {
            if ((count = ReadAt(at, into)) == 0)
                throw new EndOfStreamException("it ends inside an array");
        }
    }

    public override int Read(Span<byte> buffer)
    {
        var count = ReadAt(Position, buffer);
        Position += count;
        return count;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override long Seek(long offset, SeekOrigin origin) =>
        (
            offset += origin switch
            {
                SeekOrigin.Begin => 0,
                SeekOrigin.Current => Position,
                _ => Length,
            }
        ) >= 0
            ? Position = offset
            : throw new IOException("it points before its own start");

    public override void Flush() { }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}

/// <summary>A stretch of other bytes.</summary>
internal class Stretch(Bytes whole, long start, long length) : Bytes
{
    public override long Length => length;

    public override int ReadAt(long at, Span<byte> into) =>
        at < length ? whole.ReadAt(start + at, into[..(int)Math.Min(into.Length, length - at)]) : 0;
}
