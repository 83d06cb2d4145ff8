namespace Wavegraph.Runtime.Storage;

/// <summary>
/// The folder that a run writes to. Files gather in a hidden folder inside it and take their final names only on
/// <see cref="Publish"/>, the receipt last, so a run that fails or is killed leaves the earlier outputs as they were. One that is
/// killed between two of those renames is completed by whoever next writes to the folder.
/// </summary>
internal sealed class OutputFolder : IDisposable
{
    private const string StagingPrefix = ".wavegraph-staging-";
    private const string InUse = ".in-use";
    private const string Committed = ".committed";
    private const string PublishingLock = ".wavegraph-lock";

    private readonly SortedDictionary<string, FileStream> files = new(StringComparer.OrdinalIgnoreCase);
    private readonly FileStream inUse;
    private readonly bool existed;

    public OutputFolder(string path)
    {
        try
        {
            Path = System.IO.Path.GetFullPath(path);
            existed = Directory.Exists(Path);
            Staging = Directory.CreateDirectory(In(Path, StagingPrefix + Guid.NewGuid().ToString("N"))).FullName;
            inUse = Hold(In(Staging, InUse), FileMode.CreateNew);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            var cause =
                File.Exists(path) ? "it is a file"
                : error is UnauthorizedAccessException ? "permission denied"
                : "it cannot be created there";
            throw new InputException($"The output folder {path} cannot be written ({cause}). Choose another with --out.", error);
        }

        RemoveAbandonedStaging();
    }

    public string Path { get; }

    public string Staging { get; }

    public Stream Create(string name)
    {
        CheckName(name);
        lock (files)
        {
            if (files.ContainsKey(name))
                throw new InputException($"Two nodes write {name}. Give one of them another file name.");
            return files[name] = new(In(Staging, name), FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Read, 1 << 16);
        }
    }

    /// <summary>A file that is not staged, under this name or the first numbered one that is free.</summary>
    public Stream CreateJournal(string name)
    {
        CheckName(name);
        var (stem, ending) = (System.IO.Path.GetFileNameWithoutExtension(name), System.IO.Path.GetExtension(name));
        using var turn = WaitForTurn();
        for (var number = 2; System.IO.Path.Exists(In(Path, name)); number++)
            name = $"{stem}-{number}{ending}";
        return new FileStream(In(Path, name), FileMode.CreateNew, FileAccess.Write, FileShare.Read, 0);
    }

    /// <summary>Throws a staged file away, so that a node that restarts can write it afresh.</summary>
    public void Discard(string name)
    {
        lock (files)
        {
            if (files.Remove(name, out var file))
                file.Dispose();
            File.Delete(In(Staging, name));
        }
    }

    /// <summary>Closes the staged files and gives their hashes, under their plain names.</summary>
    public List<FileHash> Close()
    {
        foreach (var file in files.Values)
            file.Dispose();
        return [.. files.Keys.Select(name => FileHash.Of(In(Staging, name)) with { Path = name })];
    }

    /// <summary>Replaces the folder's earlier run with this one.</summary>
    /// <param name="receipt">The text of the receipt.</param>
    /// <param name="inputs">The full paths of the files that this run read, which must come to no harm.</param>
    public void Publish(string receipt, IReadOnlyList<string> inputs)
    {
        File.WriteAllText(In(Staging, Receipt.FileName), receipt);
        var (real, needed) = (Links.Follow(Path), inputs.Select(input => Links.Follow(input)).ToHashSet());
        bool IsInput(string name) => needed.Contains(In(real, name)) || inputs.Contains(In(Path, name));
        if (files.Keys.Append(Receipt.FileName).FirstOrDefault(IsInput) is { } input)
            throw new InputException($"{In(Path, input)} is an input of this run and will not be replaced. Choose another --out.");

        using var turn = WaitForTurn();
        Commit([
            .. from earlier in Receipt.OutputsThatGoStale(In(Path, Receipt.FileName))
            let path = In(Path, earlier.Path)
            where !files.ContainsKey(earlier.Path) && !IsInput(earlier.Path)
            where File.Exists(path) && FileHash.Of(path) == earlier with { Path = path }
            select path,
        ]);
    }

    /// <summary>Gives the staged files their names, together and with no receipt, in place of any that are there.</summary>
    public void Replace()
    {
        Close();
        using var turn = WaitForTurn();
        Commit([]);
    }

    /// <summary>Gives the staged files their names in the user's own folder, where nothing is replaced, and gives the paths.</summary>
    public List<string> Add()
    {
        var names = Close().ConvertAll(file => file.Path);
        using var turn = WaitForTurn();
        if (names.Find(name => System.IO.Path.Exists(In(Path, name))) is { } taken)
            throw new InputException($"{In(Path, taken)} exists and will not be replaced. Remove it, or choose another name.");

        // A site.json makes a folder a recording, so it comes after the arrays that it describes.
        foreach (var name in names.OrderBy(name => name.EndsWith(".json", StringComparison.Ordinal)))
            File.Move(In(Staging, name), In(Path, name));
        return names.ConvertAll(name => In(Path, name));
    }

    public void Dispose()
    {
        foreach (var file in files.Values)
            Tidy(file.Dispose);
        inUse.Dispose();
        if (!IsCommitted(Staging))
            Tidy(() => Directory.Delete(Staging, recursive: true));
        if (!existed && Directory.Exists(Path) && !Directory.EnumerateFileSystemEntries(Path).Any())
            Tidy(() => Directory.Delete(Path));
    }

    private static bool IsCommitted(string staging) => File.Exists(In(staging, Committed));

    private static List<string> NamesIn(string staging) =>
        [
            .. Directory
                .GetFiles(staging)
                .Select(file => System.IO.Path.GetFileName(file))
                .Where(name => !name.StartsWith('.'))
                .OrderBy(name => name == Receipt.FileName),
        ];

    private static void CheckName(string name)
    {
        if (
            name is "" or ['.', ..]
            || name.AsSpan().ContainsAny('/', '\\', '\0')
            || name.Equals(Receipt.FileName, StringComparison.OrdinalIgnoreCase)
        )
            throw new InputException(
                $"An output cannot be called '{name}'. Use a plain file name other than {Receipt.FileName}, and --out for the folder."
            );
    }

    private static string In(string folder, string name) => System.IO.Path.Combine(folder, name);

    private static FileStream Hold(string path, FileMode mode) =>
        new(path, mode, FileAccess.ReadWrite, FileShare.None, 0, FileOptions.DeleteOnClose);

    // Tidying up must never hide the run's own result.
    private static void Tidy(Action step)
    {
        try
        {
            step();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            System.Diagnostics.Debug.WriteLine(error);
        }
    }

    private void Commit(List<string> outdated)
    {
        if (NamesIn(Staging).Select(name => In(Path, name)).FirstOrDefault(Directory.Exists) is { } folder)
            throw new InputException($"{folder} is a folder and will not be replaced. Choose another --out.");
        File.Create(In(Staging, Committed)).Dispose();
        Complete(Staging, outdated);
    }

    private void Complete(string staging, List<string> outdated)
    {
        var names = NamesIn(staging);

        // While files of two runs stand side by side, no receipt vouches for them.
        if (names.Contains(Receipt.FileName))
            File.Delete(In(Path, Receipt.FileName));
        outdated.ForEach(File.Delete);
        names.ForEach(name => File.Move(In(staging, name), In(Path, name), overwrite: true));
        File.Delete(In(staging, Committed));
    }

    /// <summary>Takes the folder for one publisher, and completes what another was killed in the middle of.</summary>
    private FileStream WaitForTurn()
    {
        var turn = HoldLock();
        foreach (var staging in Directory.GetDirectories(Path, StagingPrefix + "*").Where(IsCommitted))
        {
            // What cannot be completed must not come back over a later result.
            Tidy(() => Complete(staging, []));
            Tidy(() => Directory.Delete(staging, recursive: true));
        }

        return turn;
    }

    private FileStream HoldLock()
    {
        for (var attempt = 0; ; attempt++)
        {
            try
            {
                return Hold(In(Path, PublishingLock), FileMode.OpenOrCreate);
            }
            catch (IOException) when (attempt < 500)
            {
                Thread.Sleep(20);
            }
        }
    }

    // A killed run leaves its staging folder, with a marker that nobody holds any more.
    private void RemoveAbandonedStaging()
    {
        foreach (var folder in Directory.GetDirectories(Path, StagingPrefix + "*"))
        {
            if (IsCommitted(folder))
                Tidy(() => WaitForTurn().Dispose());
            if (IsCommitted(folder) || Directory.GetCreationTimeUtc(folder) > DateTime.UtcNow.AddSeconds(-5))
                continue;
            Tidy(() =>
            {
                Hold(In(folder, InUse), FileMode.Open).Dispose();
                Directory.Delete(folder, recursive: true);
            });
        }
    }
}
