using System.Text.RegularExpressions;
using Wavegraph.Arrays.Storage;
using Wavegraph.Formats;

namespace Wavegraph.Arrays.Reading;

/// <summary>An open file of arrays: .npy, .npz, MAT or HDF5. Opening lists them, and reads none.</summary>
internal sealed partial class ArrayFile : IDisposable
{
    private const int MostListed = 20,
        MostRemembered = 1 << 14;

    private readonly Stream stream;
    private readonly Spool spool;
    private IEnumerable<StoredArray> arrays = [];
    private HdfFile? hdf;

    private ArrayFile(ReadRequest request, string format)
    {
        // A small file has been read already.
        (Path, Format) = (request.Path, format);
        stream = request.Head.Length < Readers.HeadBytes ? new MemoryStream(request.Head.ToArray()) : request.Context.OpenFile(Path);
        spool = new(Path, stream.Length, () => Nameless(request.Context.CreateScratchFile()));
    }

    public string Path { get; }

    public string Format { get; }

    public OrderedDictionary<string, ArrayVariable> Variables { get; } = [];

    /// <summary>The complex variables, or all if none is.</summary>
    public List<ArrayVariable> Candidates =>
        Variables.Values.Where(variable => variable.First.IsComplex).ToList() is { Count: > 0 } complex ? complex : [.. Variables.Values];

    /// <summary>The variable that can only be the CSI, by its kind, its name or its shape, or null.</summary>
    public ArrayVariable? Obvious =>
        Candidates is [var only] ? only
        : Variables.GetValueOrDefault("csi") is { } named ? named
        : Candidates.FindAll(variable => variable.First.Shape.Count(length => length > 1) + Math.Sign(variable.Count - 1) > 1)
            is [var table]
            ? table
        : null;

    /// <summary>What an archive's text called label says was happening, or null.</summary>
    public string? Label { get; private set; }

    public string Listing => string.Join("; ", Variables.Values.OrderBy(variable => !variable.First.IsComplex).Take(MostListed));

    public static ArrayFile Open(string path, NodeContext context) =>
        TryOpen(Readers.Request(path, null, context))
        ?? throw new InputException($"{path} is no .npy, .npz, MAT or HDF5 file. Name the file that holds the array.");

    public static ArrayFile? TryOpen(ReadRequest request)
    {
        var content = new CaptureFile(request);
        var head = content.Head.Span;
        var format =
            head.StartsWith(NpyHeader.Magic) ? "npy"
            : head is [(byte)'P', (byte)'K', 3, 4, ..] && head.IndexOf(".npy"u8) >= 0 ? "npz"
            : MatFile.StartsAt(head) ? "mat"
            : HdfFile.StartsAt(head) ? "hdf5"
            : null;
        if (format is null)
            return null;
        var file = new ArrayFile(request, format);
        try
        {
            file.Survey(file.Find(content));
            return file;
        }
        catch (Exception error)
        {
            file.Dispose();
            if (IsDamage(error))
                throw Damaged(request.Path, error);
            throw;
        }
    }

    public static bool IsDamage(Exception error) => error is InvalidDataException or IOException or NotSupportedException;

    public static InputException Damaged(string path, Exception error) =>
        new($"{path} is cut short or damaged ({error.Message.TrimEnd('.')}). Save or copy it again.", error);

    /// <summary>The named variable, or with no name the one that can only be the CSI.</summary>
    public ArrayVariable Choose(string? name)
    {
        if (Variables.Count == 0)
            throw new InputException($"{Path} holds no array of numbers. Save the CSI as a numeric array, not as an object or a table.");
        name ??= Obvious?.Name
            ?? throw new InputException(
                $"{Path} holds several arrays: {Listing}. Choose with --set source.variable=NAME, or with \"array\": {{ \"variable\": NAME }} in site.json."
            );
        var variable = Variables.GetValueOrDefault(name)
            ?? throw new InputException($"{Path} has no variable '{name}'. Choose among {Listing}.");
        spool.CheckSize(variable.StatedBytes);
        return variable;
    }

    /// <summary>The arrays that make up some variables, in the file's order.</summary>
    public IEnumerable<StoredArray> ArraysOf(params List<ArrayVariable> variables)
    {
        spool.CheckSize(variables.Sum(variable => variable.StatedBytes));
        var names = variables.Select(variable => variable.Name).ToHashSet();
        return variables is [{ Count: 1 } only] ? [only.First] : arrays.Where(array => names.Contains(VariableOf(array)));
    }

    public void Dispose()
    {
        hdf?.Dispose();
        spool.Dispose();
        stream.Dispose();
    }

    // It may hold gigabytes. With no name it is gone even after a kill, which Windows sees to by itself.
    private static Stream Nameless(Stream scratch)
    {
        if (scratch is FileStream file && !OperatingSystem.IsWindows())
            File.Delete(file.Name);
        return scratch;
    }

    private static string VariableOf(StoredArray array) => CellIndex().Replace(array.Name, "{}");

    private IEnumerable<StoredArray> Find(CaptureFile content)
    {
        Bytes bytes = content.IsGzipped
            ? new PackedBytes(content.Open, stream.Length * PackedBytes.BestDeflateRatio, spool)
            : new FileBytes(stream);
        var head = content.Head.Span;
        Label = Format == "npz" ? NumPyFile.Text(bytes, "label", Path) : null;
        return Format switch
        {
            "npy" => [NumPyFile.Lone(bytes, Path)],
            "npz" => NumPyFile.Archive(bytes, Path, spool),
            "mat" when head[124..126] is not ([0, 2] or [2, 0]) => MatFile.List(bytes, Path, isBigEndian: head[126] == 'M', spool),
            _ => (hdf = new(bytes, Path, isMatlab: Format == "mat", spool)).List(),
        };
    }

    // A cell may hold an array for every packet. So many are not remembered, but found again when they are read.
    private void Survey(IEnumerable<StoredArray> all)
    {
        arrays = all.Where(array => array.Count > 0);
        var remembered = new List<StoredArray>();
        foreach (var array in arrays)
        {
            var name = VariableOf(array);
            Variables[name] = Variables.GetValueOrDefault(name) is { } known
                ? new(name, known.First, known.Count + 1, known.StatedBytes + array.StatedBytes)
                : new(name, array, 1, array.StatedBytes);
            if (remembered.Count < MostRemembered)
                remembered.Add(array);
        }

        arrays = remembered.Count < MostRemembered ? remembered : arrays;
    }

    [GeneratedRegex(@"\{\d+\}")]
    private static partial Regex CellIndex();
}
