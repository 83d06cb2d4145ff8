using System.IO.Hashing;

namespace Wavegraph.Runtime.Storage;

/// <summary>The files that a run reads. Each is hashed as it passes, once, however often it is opened.</summary>
internal sealed class InputFiles : IDisposable
{
    // Smaller files describe an input, as a site does, and say nothing of how far the run has come.
    private const long SmallestData = 64 << 10;

    private readonly Lock gate = new();
    private readonly SortedDictionary<string, Digest> digests = new(StringComparer.Ordinal);
    private readonly HashSet<Stream> open = [];

    public IReadOnlyList<string> Paths
    {
        get
        {
            lock (gate)
                return [.. digests.Keys];
        }
    }

    public double? Progress
    {
        get
        {
            lock (gate)
            {
                var data = digests.Values.Where(digest => digest.Length > SmallestData).ToList();
                return data.Count > 0 ? (double)data.Sum(digest => digest.Reached) / data.Sum(digest => digest.Length) : null;
            }
        }
    }

    public Stream Open(string path)
    {
        FileStream file;
        try
        {
            file = new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, 0, FileOptions.SequentialScan);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                Directory.Exists(path) ? $"{path} is a folder where a file is needed. Name the file."
                    : !File.Exists(path) ? $"{path} does not exist. Check the path."
                    : $"{path} cannot be read ({error.Message.TrimEnd('.')}). Check its permissions.",
                error
            );
        }

        if (!file.CanSeek)
        {
            file.Dispose();
            throw new InputException($"{path} is a pipe or a device, and cannot be read twice. Save its content to a file first.");
        }

        lock (gate)
        {
            if (!digests.TryGetValue(file.Name, out var digest))
                digests[file.Name] = digest = new(file.Length);
            var stream = new HashingStream(file, digest);
            open.RemoveWhere(other => !other.CanRead);
            open.Add(stream);
            return stream;
        }
    }

    /// <summary>Every file's hash. What a reader skipped is read now.</summary>
    public List<FileHash> Hashes()
    {
        var hashes = new List<FileHash>();
        foreach (var path in Paths)
        {
            var digest = digests[path];
            if (digest.Hashed < digest.Length && File.Exists(path))
            {
                using var rest = Open(path);
                rest.Position = digest.Hashed;
                rest.CopyTo(Stream.Null);
            }

            hashes.Add(new(path, digest.Hashed, FileHash.Text(digest.Hash)));
        }

        return hashes;
    }

    public void Dispose()
    {
        lock (gate)
        {
            foreach (var stream in open)
                stream.Dispose();
        }
    }

    private sealed class Digest(long length)
    {
        public long Length { get; } = length;

        public long Hashed { get; private set; }

        /// <summary>Where the last read ended. A file that is surveyed first is passed twice.</summary>
        public long Reached { get; private set; }

        public XxHash128 Hash { get; } = new();

        public void Saw(long position, ReadOnlySpan<byte> bytes)
        {
            lock (Hash)
            {
                Reached = position + bytes.Length;
                if (position > Hashed || position + bytes.Length <= Hashed)
                    return;
                Hash.Append(bytes[(int)(Hashed - position)..]);
                Hashed = position + bytes.Length;
            }
        }
    }

    private sealed class HashingStream(FileStream file, Digest digest) : Stream
    {
        public override bool CanRead => file.CanRead;

        public override bool CanSeek => true;

        public override bool CanWrite => false;

        public override long Length => file.Length;

        public override long Position
        {
            get => file.Position;
            set => file.Position = value;
        }

        public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

        public override int Read(Span<byte> buffer)
        {
            var position = file.Position;
            var count = file.Read(buffer);
            digest.Saw(position, buffer[..count]);
            return count;
        }

        public override long Seek(long offset, SeekOrigin origin) => file.Seek(offset, origin);

        public override void Flush() { }

        public override void SetLength(long value) => throw new NotSupportedException();

        public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

        protected override void Dispose(bool disposing)
        {
            file.Dispose();
            base.Dispose(disposing);
        }
    }
}
