using System.Collections.Concurrent;
using Newtonsoft.Json.Linq;

namespace Wavegraph.Runtime.Storage;

/// <summary>Which of a folder's files an output may take the place of.</summary>
internal enum Replacing
{
    /// <summary>Those that an earlier run wrote and nobody has changed.</summary>
    Own,
    Any,
    None,
}

/// <summary>
/// The folder that a run writes to. Files are staged and take their final names only when it publishes, so a run that fails
/// or is killed leaves the earlier outputs as they were.
/// </summary>
internal sealed class OutputFolder : IDisposable
{
    private readonly SortedDictionary<string, (FileStream Stream, string? Node)> files = new(StringComparer.OrdinalIgnoreCase);
    private readonly ConcurrentQueue<string> journals = [];
    private readonly ConcurrentQueue<string> copies = [];
    private readonly Staging staging;
    private readonly Replacing replacing;
    private readonly bool existed;
    private bool hasStarted;

    public OutputFolder(string path, Replacing replacing = Replacing.Own)
    {
        try
        {
            (Path, this.replacing) = (System.IO.Path.GetFullPath(path), replacing);
            existed = Directory.Exists(Path);
            staging = new(Path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            var cause =
                File.Exists(path) ? "it is a file"
                : error is UnauthorizedAccessException ? "permission denied"
                : "it cannot be created there";
            throw new InputException($"The output folder {path} cannot be written ({cause}). Choose another with --out.", error);
        }
    }

    public string Path { get; }

    public string Staged => staging.Folder;

    /// <summary>Where journals go, if the folder itself does not last.</summary>
    public string? JournalFolder { get; init; }

    /// <summary>Where logs go, if the user has set a disk budget.</summary>
    public History? History { get; set; }

    /// <summary>The full paths of the journals so far.</summary>
    public IReadOnlyCollection<string> Journals => journals;

    /// <summary>Hears of a file of the user's that turned up in an output's place too late to refuse the run, and was renamed.</summary>
    public Action<string>? OnSetAside { get; init; }

    /// <summary>Whether a name stays inside the folder and is not hidden.</summary>
    public static bool IsPlain(string name) =>
        !name.AsSpan().ContainsAny('\\', '\0') && !System.IO.Path.IsPathRooted(name) && name.Split('/').All(part => part is [not '.', ..]);

    /// <summary>Throws if a file of one of these names would be lost.</summary>
    public void Demand(params string[] names)
    {
        if (replacing == Replacing.Any || !names.Any(name => System.IO.Path.Exists(In(name))))
            return;
        using var turn = staging.WaitForTurn();
        RefuseToReplace(names);
    }

    /// <summary>From here on a refusal would throw work away, so a file of the user's is set aside instead.</summary>
    public void Start() => hasStarted = true;

    public bool Has(string name)
    {
        lock (files)
            return files.ContainsKey(name);
    }

    public Stream Create(string name, string? node = null)
    {
        CheckName(name);
        if (!hasStarted)
            Demand(name);
        lock (files)
        {
            if (files.ContainsKey(name))
                throw new InputException($"Two nodes write {name}. Give one of them another file name.");
            var path = System.IO.Path.Combine(Staged, name);
            Directory.CreateDirectory(System.IO.Path.GetDirectoryName(path)!);
            files[name] = (new(path, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Read, 1 << 16), node);
            return files[name].Stream;
        }
    }

    /// <summary>A file that is not staged, under this name or the first numbered one that is free.</summary>
    public FileStream CreateJournal(string name) => CreateLasting(name, journals);

    /// <summary>The same for a copy of a staged result, which goes once that is published.</summary>
    public FileStream CreateCopy(string name) =>
        CreateLasting(System.IO.Path.ChangeExtension(name, $".live{System.IO.Path.GetExtension(name)}"), copies);

    /// <summary>Throws away the staged file of a node that never ran.</summary>
    public void Discard(string name)
    {
        lock (files)
        {
            if (files.Remove(name, out var file))
                file.Stream.Dispose();
            File.Delete(System.IO.Path.Combine(Staged, name));
        }
    }

    /// <summary>Closes the staged files and gives their hashes, under their plain names.</summary>
    public List<OutputFile> Close()
    {
        foreach (var (stream, _) in files.Values)
            stream.Dispose();
        return [.. files.Select(file => new OutputFile(FileHash.Of(file.Value.Stream.Name) with { Path = file.Key }, file.Value.Node))];
    }

    /// <summary>Gives the staged files their names, with a receipt that also lists what earlier runs have left.</summary>
    /// <param name="receipt">The receipt, to which <c>earlier</c> is added.</param>
    /// <param name="inputs">The full paths of the files that this run read, which must come to no harm.</param>
    /// <param name="nodes">The nodes that ran. An earlier output of one that wrote nothing this time would mislead, and goes.</param>
    public void Publish(JObject receipt, IReadOnlyList<string> inputs, IEnumerable<string> nodes)
    {
        var (real, needed) = (Links.Follow(Path), inputs.Select(input => Links.Follow(input)).ToHashSet(FileNames.Comparer));
        bool IsInput(string name) => needed.Contains(System.IO.Path.Combine(real, name)) || inputs.Contains(In(name), FileNames.Comparer);
        string[] names = [.. files.Keys, Receipt.FileName];
        if (Array.Find(names, IsInput) is { } input)
            throw new InputException($"{In(input)} is an input of this run and will not be replaced. Choose another --out.");

        using var turn = staging.WaitForTurn();
        var own = new OwnFiles(Path);
        var silent = nodes.Except(files.Values.Select(file => file.Node)).ToHashSet();
        var earlier = own
            .Unchanged.Where(output => !files.ContainsKey(output.File.Path))
            .ToLookup(output => silent.Contains(output.Node) && !IsInput(output.File.Path));
        receipt["earlier"] = new JArray(earlier[false].Select(output => output.ToJson()));
        File.WriteAllText(System.IO.Path.Combine(Staged, Receipt.FileName), receipt + "\n");
        SetAside(names, own);
        staging.Commit(earlier[true].Select(output => output.File.Path));
        foreach (var copy in copies)
            Staging.Tidy(() => File.Delete(copy));
    }

    /// <summary>Gives the staged files their names with no receipt, and gives their paths.</summary>
    public List<string> Publish()
    {
        var outputs = Close();
        using var turn = staging.WaitForTurn();
        if (replacing == Replacing.None)
        {
            RefuseToReplace(files.Keys);
        }
        else
        {
            // The list comes first and names both versions, so that either is known after a kill.
            var own = new OwnFiles(Path);
            var list = new JObject { ["outputs"] = new JArray(outputs.Concat(own.Unchanged).Select(output => output.ToJson())) };
            WholeFile.Write(In(OwnFiles.ListName), list + "\n");
            SetAside(files.Keys, own);
        }

        staging.Commit([]);
        return [.. files.Keys.Select(In)];
    }

    public void Dispose()
    {
        foreach (var (stream, _) in files.Values)
            Staging.Tidy(stream.Dispose);
        staging.Dispose();
        if (!existed && Directory.Exists(Path) && !Directory.EnumerateFileSystemEntries(Path).Any())
            Staging.Tidy(() => Directory.Delete(Path));
    }

    public static void CheckName(string name)
    {
        if (!IsPlain(name) || name.Equals(Receipt.FileName, StringComparison.OrdinalIgnoreCase))
            throw new InputException(
                $"An output cannot be called '{name}'. Use a plain file name other than {Receipt.FileName}, and --out for the folder."
            );
    }

    private FileStream CreateLasting(string name, ConcurrentQueue<string> paths)
    {
        CheckName(name);
        using var turn = staging.WaitForTurn();
        var path = FileNames.Numbered(System.IO.Path.Combine(JournalFolder ?? Path, name)).First(free => !System.IO.Path.Exists(free));
        Directory.CreateDirectory(System.IO.Path.GetDirectoryName(path)!);
        var file = new FileStream(path, FileMode.CreateNew, FileAccess.Write, FileShare.Read, 0);
        paths.Enqueue(path);
        return file;
    }

    private string In(string name) => System.IO.Path.Combine(Path, name);

    private void RefuseToReplace(IEnumerable<string> names)
    {
        var own = new OwnFiles(Path);
        foreach (var name in names)
        {
            if (replacing == Replacing.None && System.IO.Path.Exists(In(name)))
                throw new InputException($"{In(name)} exists and will not be replaced. Remove it, or choose another name.");
            if (own.WhyTheUsers(name) is { } why)
                throw new InputException($"{In(name)} {why}, and would be replaced. Move it, choose another --out, or give --force.");
        }
    }

    private void SetAside(IEnumerable<string> names, OwnFiles own)
    {
        foreach (var name in replacing == Replacing.Own ? names.Where(name => own.WhyTheUsers(name) is not null) : [])
        {
            var kept = System.IO.Path.ChangeExtension(name, $".yours{System.IO.Path.GetExtension(name)}");
            kept = FileNames.Numbered(kept).First(free => !System.IO.Path.Exists(In(free)));
            File.Move(In(name), In(kept));
            OnSetAside?.Invoke($"{In(name)} was not as an earlier run left it, and is now {kept}.");
        }
    }
}
