using Wavegraph.Runtime.Declarations;

namespace Wavegraph.Runtime.Plugins;

/// <summary>A catalog that follows builds, installs and removals. The plugins of the watched folders are reloaded together.</summary>
/// <param name="basis">The plugins that never change, which keep their precompiled code.</param>
/// <param name="roots">Each is a plugin's folder or holds such folders, now or later.</param>
internal sealed class ReloadingCatalog(Catalog basis, IReadOnlyList<string> roots) : IDisposable
{
    private readonly List<Catalog> replaced = [];
    private List<(string Folder, DateTime Written)> seen = [];
    private Catalog? current;

    public Catalog Current => current ?? basis;

    /// <summary>Rises with every reload.</summary>
    public int Revision { get; private set; }

    /// <summary>Reloads if a manifest has changed, since a build writes that last, and unloads earlier code that no run is using.</summary>
    public void Refresh(Func<Catalog, bool> isRunning)
    {
        try
        {
            var now = roots
                .SelectMany(Catalog.FoldersIn)
                .Select(folder => (Folder: folder, File.GetLastWriteTimeUtc(Path.Combine(folder, ManifestFile.Name))))
                .ToList();
            if (!now.SequenceEqual(seen))
                Replace(new(now.Select(plugin => plugin.Folder), basis: basis, canUnload: true), now);
        }
        catch (Exception error) when (error is IOException or InputException)
        {
            // A folder went while it was being read. The next call sees what is left.
        }

        foreach (var idle in replaced.Where(catalog => !isRunning(catalog)).ToList())
        {
            idle.Unload();
            replaced.Remove(idle);
        }
    }

    public void Dispose()
    {
        replaced.ForEach(catalog => catalog.Unload());
        current?.Unload();
    }

    private void Replace(Catalog next, List<(string, DateTime)> manifests)
    {
        if (current is not null)
            replaced.Add(current);
        (current, seen) = (next, manifests);
        Revision++;
    }
}
