using System.IO.Compression;
using System.IO.Hashing;
using System.Text.Json.Nodes;
using Wavegraph.Formats;

namespace Wavegraph.Io.Wires;

/// <summary>A saved wire: a zip of header.json, time.npy and one .npy file for each of the port type's arrays.</summary>
internal sealed class WireFile : OpenedInput, IDisposable
{
    public const int Absent = -1;
    public const string Header = "header.json",
        Shapes = ".shapes";

    private const int LargestArray = 1 << 30;

    private readonly string path;
    private readonly ZipArchive archive;
    private readonly NodeContext context;

    private WireFile(string path, ZipArchive archive, ZipArchiveEntry header, NodeContext context)
    {
        (this.path, this.archive, this.context) = (path, archive, context);

        // ZipArchive checks no sums itself, and a changed byte would pass as data.
        foreach (var entry in archive.Entries)
        {
            using var content = entry.Open();
            var sum = new Crc32();
            sum.Append(content);
            if (sum.GetCurrentHashAsUInt32() != entry.Crc32)
                throw new InvalidDataException($"the checksum of {entry.FullName} is wrong");
        }

        using var text = new StreamReader(header.Open());
        var json = header.Length < 64 << 20 ? text.ReadToEnd() : "";
        StreamHeader = WireCodec.DecodeHeader(new(JsonNode.Parse(json) as JsonObject ?? []), path);
    }

    public StreamHeader StreamHeader { get; }

    public override string Format => $"saved {StreamHeader.PortType}";

    /// <summary>Null for a zip file that is no saved wire.</summary>
    public static WireFile? TryOpen(string path, NodeContext context) => Guarded(path, () =>
        {
            var archive = new ZipArchive(context.OpenFile(path));
            return archive.GetEntry(Header) is { } header ? new WireFile(path, archive, header, context) : null;
        });

    public override Feed<IMessage>? Stream(string portType) => portType == StreamHeader.PortType ? Feed() : null;

    public Feed<IMessage> Feed() =>
        new(
            Guarded(path, () => Sampling.Verified(StreamHeader, Times(), Path.GetFileName(path), context)),
            Read(context.Decoder(StreamHeader.PortType ?? ""))
        );

    public void Dispose() => archive.Dispose();

    public static TResult Guarded<TResult>(string path, Func<TResult> read)
    {
        try
        {
            return WireCodec.Checked(read);
        }
        catch (Exception error) when (error is InvalidDataException or EndOfStreamException)
        {
            throw new InputException($"{path} is damaged or cut short ({error.Message.TrimEnd('.')}). Save or copy it again.", error);
        }
    }

    private IEnumerable<double> Times()
    {
        var times = new Cursor(archive.GetEntry(WireCodec.Time + ".npy") ?? throw new InvalidDataException("it has no times"), path);
        for (var i = 0; i < times.Header.Shape[0]; i++)
            yield return times.NextRow().As<double>()[0];
    }

    private IEnumerable<Timed<IMessage>> Read(Func<IReadOnlyDictionary<string, NdArray>, IMessage> decode)
    {
        var names = archive
            .Entries.Where(entry => entry.FullName.EndsWith(".npy", StringComparison.Ordinal))
            .Select(entry => entry.FullName[..^4])
            .Distinct();
        var arrays = Guarded(path, () => names.ToDictionary(name => name, name => new Cursor(archive.GetEntry(name + ".npy")!, path)));
        var (count, previous) = (Guarded(path, () => arrays[WireCodec.Time].Header.Shape[0]), double.NegativeInfinity);
        Timed<IMessage> Next()
        {
            var message = new Dictionary<string, NdArray>();
            foreach (var (name, cursor) in arrays.Where(array => !array.Key.EndsWith(Shapes, StringComparison.Ordinal)))
            {
                var shape = arrays.GetValueOrDefault(name + Shapes)?.NextRow().As<int>().ToArray();
                if (shape is not [Absent, ..])
                    message[name] = shape is null ? cursor.NextRow() : cursor.Next(shape);
            }

            var time = message[WireCodec.Time].As<double>()[0];
            return time >= previous && double.IsFinite(time)
                ? new(previous = time, decode(message))
                : throw new InvalidDataException("its times are out of order");
        }

        for (var i = 0; i < count; i++)
            yield return Guarded(path, Next);
    }

    private sealed class Cursor
    {
        private readonly Stream stream;
        private readonly int[] row;
        private long left;

        public Cursor(ZipArchiveEntry entry, string path)
        {
            (stream, left) = (new BufferedStream(entry.Open(), 1 << 16), entry.Length);
            Header = NpyHeader.Read(stream, $"{entry.FullName} in {path}");
            row = [.. Header.Shape.Skip(1)];
        }

        public NpyHeader Header { get; }

        public NdArray NextRow() => Next(row);

        public NdArray Next(int[] shape)
        {
            var size = shape.Aggregate((long)Header.ElementBytes, (bytes, length) => checked(bytes * length));
            if (size < 0 || size > Math.Min(left, LargestArray))
                throw new InvalidDataException("an array is larger than its file");
            var data = new byte[size];
            stream.ReadExactly(data);
            left -= size;
            return new(Header.ElementType, shape, data);
        }
    }
}
