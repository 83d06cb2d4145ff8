using System.Runtime.InteropServices;
using NuGet.Packaging.Core;
using NuGet.Versioning;
using Wavegraph.Runtime.Declarations;
using Wavegraph.Runtime.Plugins;
using PackageIdValidator = NuGet.Packaging.PackageIdValidator;

namespace Wavegraph.Packages;

/// <summary>Puts a plugin together with its dependencies and hands it to the store. None of its code runs meanwhile.</summary>
/// <param name="store">The installed plugins.</param>
internal sealed class Installer(PluginStore store) : IDisposable
{
    /// <summary>Where Wavegraph.Build packs the manifest, the graphs and whatever else lies beside the assembly.</summary>
    private const string Content = "wavegraph/";

    private static readonly string[] NeverNeeded = ["Wavegraph.Build", "NETStandard.Library", "Microsoft.NETCore.Platforms"];

    private readonly List<Package> opened = [];
    private readonly string staged = store.Scratch();

    /// <param name="what">A package's id, a .nupkg file, or the folder that a plugin was built into.</param>
    /// <param name="version">For an id: exactly this version, and not the latest.</param>
    /// <param name="sources">The feeds to use in place of the configured ones.</param>
    public async Task<Plugin> Install(string what, string? version, IReadOnlyList<string> sources)
    {
        var isFile = what.EndsWith(".nupkg", StringComparison.OrdinalIgnoreCase);

        // A project's folder often has its package's id for a name, and holds no manifest itself.
        var isId = !isFile && PackageIdValidator.IsValidPackageId(what) && (version is not null || Catalog.FoldersIn(what).Count == 0);
        if (!isId && version is not null)
            throw new InputException($"{what} is a path, and --version goes with a package's id. Leave it out.");
        if (!isId && !isFile)
            return store.Publish(FromFolder(what));
        if (isFile && !File.Exists(what))
            throw new InputException($"{what} does not exist. 'dotnet pack -o DIR' makes a plugin's package.");

        using var feeds = new Feeds(sources, isFile ? Path.GetDirectoryName(Path.GetFullPath(what)) : null);
        var package = isFile ? Open(what, what) : await Download(feeds, what, Exactly(version));
        var plugin = FromPackage(package);
        foreach (var dependency in await DependenciesOf(package, feeds))
            dependency.ExtractCode(staged);
        return store.Publish(plugin);
    }

    public void Dispose() => opened.ForEach(package => package.Dispose());

    private static VersionRange? Exactly(string? text) =>
        text is null ? null
        : NuGetVersion.TryParse(text, out var version) ? new(version, true, version, true)
        : throw new InputException($"'{text}' is no version. Give one such as 1.0.0.");

    private static bool IsAtHand(PackageDependency dependency) =>
        NeverNeeded.Contains(dependency.Id, StringComparer.OrdinalIgnoreCase)
        || (dependency.Id.StartsWith("Wavegraph.", StringComparison.Ordinal) && PluginContexts.HostHas(dependency.Id))
        || (
            File.Exists(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), dependency.Id + ".dll"))
            && (dependency.VersionRange.MinVersion?.Major ?? 0) <= Environment.Version.Major
        );

    private static Plugin Read(string folder, string name)
    {
        try
        {
            return Plugin.Read(folder);
        }
        catch (PluginException error)
        {
            throw new InputException(error.Message.Replace(folder, name), error);
        }
    }

    private Plugin FromFolder(string folder)
    {
        if (Catalog.PluginFolders(folder) is not [var only])
            throw new InputException($"{folder} holds several plugins. Install them one by one.");
        var plugin = Read(only, only);
        PluginFiles.Copy(only, staged);
        return plugin with { Folder = staged };
    }

    private Plugin FromPackage(Package package)
    {
        if (!package.Has(Content + ManifestFile.Name))
            throw new InputException($"{package} has no manifest, so it is no plugin. Its project should reference Wavegraph.Build.");
        package.ExtractCode(staged);
        package.Extract(Content, staged, _ => true);
        var plugin = Read(staged, $"{package}");
        return plugin.Name.Equals(package.Identity.Id, StringComparison.OrdinalIgnoreCase)
            ? plugin
            : throw new InputException($"{package} holds the plugin '{plugin.Name}'. Its author should give both one name.");
    }

    /// <summary>Nearest first, as a restore has it: each in the lowest version that its users allow.</summary>
    private async Task<List<Package>> DependenciesOf(Package plugin, Feeds feeds)
    {
        var chosen = new OrderedDictionary<string, Package>(StringComparer.OrdinalIgnoreCase) { [plugin.Identity.Id] = plugin };
        for (var waiting = new Queue<Package>([plugin]); waiting.TryDequeue(out var user);)
        {
            foreach (var need in user.Dependencies.Where(need => !IsAtHand(need)))
            {
                var earlier = chosen.GetValueOrDefault(need.Id);
                if (earlier == plugin || (earlier is not null && !(earlier.Identity.Version < need.VersionRange.MinVersion)))
                    continue;
                waiting.Enqueue(chosen[need.Id] = await Download(feeds, need.Id, need.VersionRange, user));
            }
        }

        return [.. chosen.Values.Skip(1)];
    }

    private async Task<Package> Download(Feeds feeds, string id, VersionRange? range, Package? user = null)
    {
        var path = Path.Combine(store.Scratch(), "download.nupkg");
        try
        {
            if (!PackageIdValidator.IsValidPackageId(id))
                throw new InputException("That is no package's id.");
            await feeds.Download(id, range, path);
        }
        catch (InputException error) when (user is not null)
        {
            throw new InputException($"{user} needs {id} {range?.PrettyPrint()}. {error.Message}", error);
        }

        return Open(path, id);
    }

    private Package Open(string path, string name)
    {
        opened.Add(Package.Open(path, name));
        return opened[^1];
    }
}
