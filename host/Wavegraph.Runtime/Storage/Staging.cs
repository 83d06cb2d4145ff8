namespace Wavegraph.Runtime.Storage;

/// <summary>
/// A hidden folder inside an output folder, whose files take their final names together, the receipt last. If a kill comes between
/// two of those renames, whoever next writes to the folder completes them.
/// </summary>
internal sealed class Staging : IDisposable
{
    private const string Prefix = ".wavegraph-staging-",
        InUse = ".in-use",
        Committed = ".committed",
        PublishingLock = ".wavegraph-lock";

    private readonly string target;
    private readonly FileStream inUse;

    public Staging(string target)
    {
        this.target = target;
        Folder = Directory.CreateDirectory(Path.Combine(target, Prefix + Guid.NewGuid().ToString("N"))).FullName;
        inUse = Hold(Path.Combine(Folder, InUse), FileMode.CreateNew);
        RemoveAbandoned();
    }

    public string Folder { get; }

    /// <summary>Tidying up must never hide the run's own result.</summary>
    public static void Tidy(Action step)
    {
        try
        {
            step();
        }
        // A file that may grow no further is reported as an argument out of range.
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException)
        {
            System.Diagnostics.Debug.WriteLine(error);
        }
    }

    /// <summary>Takes the output folder for one publisher, and completes what another was killed in the middle of.</summary>
    public IDisposable WaitForTurn()
    {
        var turn = HoldLock();
        foreach (var folder in Directory.GetDirectories(target, Prefix + "*").Where(IsCommitted))
        {
            // What cannot be completed must not come back over a later result.
            Tidy(() => Complete(folder, []));
            Tidy(() => Directory.Delete(folder, recursive: true));
        }

        return turn;
    }

    /// <summary>Gives the files their names, and removes these others. The caller has the turn.</summary>
    public void Commit(IEnumerable<string> outdated)
    {
        if (NamesIn(Folder).Select(name => Path.Combine(target, name)).FirstOrDefault(Directory.Exists) is { } folder)
            throw new InputException($"{folder} is a folder and will not be replaced. Choose another --out.");
        File.Create(Path.Combine(Folder, Committed)).Dispose();
        Complete(Folder, outdated);
    }

    public void Dispose()
    {
        inUse.Dispose();
        if (!IsCommitted(Folder))
            Tidy(() => Directory.Delete(Folder, recursive: true));
    }

    private static bool IsCommitted(string folder) => File.Exists(Path.Combine(folder, Committed));

    // A receipt vouches for the other files, and a site.json makes a folder a recording, so those come last.
    private static List<string> NamesIn(string folder) =>
        [
            .. from file in Directory.GetFiles(folder, "*", SearchOption.AllDirectories)
            let name = Path.GetRelativePath(folder, file)
            where !name.StartsWith('.')
            orderby name == Receipt.FileName, name == "site.json"
            select name,
        ];

    private static FileStream Hold(string path, FileMode mode) =>
        new(path, mode, FileAccess.ReadWrite, FileShare.None, 0, FileOptions.DeleteOnClose);

    private void Complete(string folder, IEnumerable<string> outdated)
    {
        var names = NamesIn(folder);

        // While files of two runs stand side by side, no receipt vouches for them.
        foreach (var name in names.Contains(Receipt.FileName) ? outdated.Prepend(Receipt.FileName) : outdated)
            File.Delete(Path.Combine(target, name));
        foreach (var name in names)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.Combine(target, name))!);
            File.Move(Path.Combine(folder, name), Path.Combine(target, name), overwrite: true);
        }

        File.Delete(Path.Combine(folder, Committed));
    }

    private FileStream HoldLock()
    {
        for (var attempt = 0; ; attempt++)
        {
            try
            {
                return Hold(Path.Combine(target, PublishingLock), FileMode.OpenOrCreate);
            }
            catch (IOException) when (attempt < 500)
            {
                Thread.Sleep(20);
            }
        }
    }

    // A killed run leaves its staging folder, with a marker that nobody holds any more.
    private void RemoveAbandoned()
    {
        foreach (var folder in Directory.GetDirectories(target, Prefix + "*"))
        {
            if (IsCommitted(folder))
                Tidy(() => WaitForTurn().Dispose());
            if (IsCommitted(folder) || Directory.GetCreationTimeUtc(folder) > DateTime.UtcNow.AddSeconds(-5))
                continue;
            Tidy(() =>
            {
                Hold(Path.Combine(folder, InUse), FileMode.Open).Dispose();
                Directory.Delete(folder, recursive: true);
            });
        }
    }
}
