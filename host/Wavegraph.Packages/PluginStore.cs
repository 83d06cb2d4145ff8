using Wavegraph.Runtime.Declarations;
using Wavegraph.Runtime.Plugins;

namespace Wavegraph.Packages;

/// <summary>
/// The installed plugins, held for one change. A plugin is put together in a staging folder and then renamed, so a run that
/// starts at any moment, or after a crash, finds a whole version of it.
/// </summary>
internal sealed class PluginStore : IDisposable
{
    // It sorts after the plain name, so the catalog uses the earlier version only while the later one is not there.
    private const string Earlier = "~earlier";

    private readonly string staging = Path.Combine(PluginFiles.Home, "staging");
    private readonly FileStream held;

    public PluginStore()
    {
        try
        {
            Directory.CreateDirectory(PluginFiles.Installed);
            held = new(Path.Combine(PluginFiles.Home, "lock"), FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"{PluginFiles.Home} cannot be changed ({error.Message.TrimEnd('.')}). "
                    + "Wait for any other 'wavegraph plugin' to end, or set WAVEGRAPH_HOME to a folder that you may write.",
                error
            );
        }

        PluginFiles.TryDelete(staging);
    }

    /// <summary>A new, empty folder that lasts until the store is disposed.</summary>
    public string Scratch() => Directory.CreateDirectory(Path.Combine(staging, $"{Guid.NewGuid():N}")).FullName;

    /// <summary>Installs a plugin that is ready in a folder from <see cref="Scratch"/>, in place of any other version.</summary>
    public Plugin Publish(Plugin staged)
    {
        var name = staged.Name;
        if (!PluginManifest.IsPlain(name) || !File.Exists(Path.Combine(staged.Folder, name + ".dll")))
            throw new InputException($"The plugin calls itself '{name}' and has no such assembly for this .NET. Build it again.");
        var (target, versions) = (Path.Combine(PluginFiles.Installed, name), FoldersOf(name));
        versions.Skip(1).ToList().ForEach(Discard);
        if (versions is [var current, ..] && current != target + Earlier)
            Directory.Move(current, target + Earlier);
        Directory.Move(staged.Folder, target);
        if (versions.Count > 0)
            Discard(target + Earlier);
        return staged with { Folder = target };
    }

    public void Remove(string name, Catalog shipped)
    {
        var versions = FoldersOf(name);
        if (versions.Count == 0 && shipped.FindPlugin(name) is not null)
            throw new InputException($"{name} is part of Wavegraph and cannot be removed. It loads only when a graph uses it.");
        if (versions.Count == 0)
        {
            var names = Directory.GetDirectories(PluginFiles.Installed).Select(folder => Path.GetFileName(folder));
            throw new InputException($"'{name}' is not installed. {Words.Suggest(name, names, "See 'wavegraph plugin list'.")}");
        }

        versions.Reverse();
        versions.ForEach(Discard);
    }

    public void Dispose()
    {
        PluginFiles.TryDelete(staging);
        held.Dispose();
    }

    private static List<string> FoldersOf(string name) =>
        [
            .. Directory
                .GetDirectories(PluginFiles.Installed)
                .Where(folder => Path.GetFileName(folder).Replace(Earlier, "").Equals(name, StringComparison.OrdinalIgnoreCase))
                .Order(StringComparer.OrdinalIgnoreCase),
        ];

    private void Discard(string folder) => Directory.Move(folder, Path.Combine(Scratch(), "discarded"));
}
