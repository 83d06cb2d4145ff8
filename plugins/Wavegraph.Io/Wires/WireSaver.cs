using System.IO.Compression;
using System.Text;
using Wavegraph.Formats;

namespace Wavegraph.Io.Wires;

/// <summary>Saves a stream of any storable type as an .npz file, which NumPy opens and --input or io.load takes back.</summary>
[Node("io.save")]
public sealed class WireSaver : Sink<IMessage>, IDisposable
{
    private readonly SortedDictionary<string, ArrayColumn> columns = new(StringComparer.Ordinal);
    private Stream? file;
    private int count;

    /// <summary>The file's name in the output folder.</summary>
    [Parameter]
    public string File { get; init; } = "wire.npz";

    public void Dispose()
    {
        foreach (var column in columns.Values)
            column.Dispose();
        file?.Dispose();
    }

    protected override void Open(StreamHeader input) => file = Context.CreateFile(File);

    protected override void Process(IMessage message)
    {
        Column(WireCodec.Time, "f8").Add(count, new("f8", [], BitConverter.GetBytes(Time)));
        foreach (var (name, array) in WireCodec.Encode(message, Time, In.Header).Arrays)
            Column(name, array.ElementType).Add(count, array);
        count = checked(count + 1);
    }

    protected override void Finish()
    {
        using var archive = new ZipArchive(file!, ZipArchiveMode.Create, leaveOpen: true);
        Stream Entry(string name)
        {
            // A fixed date keeps the bytes the same from run to run.
            var entry = archive.CreateEntry(name, CompressionLevel.NoCompression);
            entry.LastWriteTime = new(2000, 1, 1, 0, 0, 0, TimeSpan.Zero);
            return entry.Open();
        }

        using (var header = Entry(WireFile.Header))
            header.Write(Encoding.UTF8.GetBytes(WireCodec.Encode(In.Header).Head.ToJsonString()));
        Column(WireCodec.Time, "f8");
        foreach (var (name, column) in columns)
            column.Write(name, count, Entry);
    }

    private ArrayColumn Column(string name, string elementType) =>
        columns.TryGetValue(name, out var column)
            ? column
            : columns[name] = new(elementType, Context.CreateScratchFile(), Context.CreateScratchFile());
}
