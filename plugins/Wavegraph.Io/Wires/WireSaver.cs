using System.IO.Compression;
using System.Text;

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
        if (message is not IStorable storable)
            throw new InputException(
                $"The port type '{In.Header.PortType}' cannot be saved. Its author can add that with IStorable<T>. Save a wire before or after it."
            );
        Column(WireFile.Time, "f8").Add(count, new("f8", [], BitConverter.GetBytes(Time)));
        foreach (var (name, array) in storable.ToArrays())
        {
            if (name is WireFile.Time or "" || name.AsSpan().ContainsAny('.', '/'))
                throw new InvalidOperationException(
                    $"The port type '{In.Header.PortType}' has an array called '{name}'. Use a plain name other than '{WireFile.Time}'."
                );
            Column(name, array.ElementType).Add(count, array);
        }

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
            header.Write(Encoding.UTF8.GetBytes($$"""{"version":{{WireFile.Version}},{{In.Header.ToJson()[1..]}}"""));
        Column(WireFile.Time, "f8");
        foreach (var (name, column) in columns)
            column.Write(name, count, Entry);
    }

    private ArrayColumn Column(string name, string elementType) =>
        columns.TryGetValue(name, out var column)
            ? column
            : columns[name] = new(elementType, Context.CreateScratchFile(), Context.CreateScratchFile());
}
