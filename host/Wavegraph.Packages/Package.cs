using System.Runtime.InteropServices;
using System.Xml;
using NuGet.Frameworks;
using NuGet.Packaging;
using NuGet.Packaging.Core;

namespace Wavegraph.Packages;

/// <summary>A .nupkg file, and the parts of it that this machine runs.</summary>
internal sealed class Package : IDisposable
{
    private const long MostUnpackedBytes = 4L << 30;

    private static readonly NuGetFramework Framework = NuGetFramework.Parse($"net{Environment.Version.Major}.0");

    private readonly PackageArchiveReader archive;
    private readonly List<string> entries;

    private Package(PackageArchiveReader archive)
    {
        (this.archive, Identity) = (archive, archive.GetIdentity());
        entries = [.. archive.GetFiles().Where(entry => !entry.EndsWith('/'))];
        Dependencies = [.. NuGetFrameworkUtility.GetNearest(archive.GetPackageDependencies(), Framework)?.Packages ?? []];
        if (entries.Find(entry => entry.Split('/', '\\').Any(part => part is ".." or "" || part.Contains(':'))) is { } stray)
            throw new InputException($"{this} has the entry {stray}, which would land outside its folder. Do not trust this package.");
        if (entries.Sum(entry => (double)archive.GetEntry(entry).Length) > MostUnpackedBytes)
            throw new InputException($"{this} unpacks to more than {MostUnpackedBytes >> 30} GB. Pack the plugin without its data.");
    }

    public PackageIdentity Identity { get; }

    public IReadOnlyList<PackageDependency> Dependencies { get; }

    /// <summary>This machine's runtime identifier and those that it falls back on, the most exact first.</summary>
    private static IEnumerable<string> Runtimes
    {
        get
        {
            var system =
                OperatingSystem.IsWindows() ? "win"
                : OperatingSystem.IsMacOS() ? "osx"
                : "linux";
            var processor = RuntimeInformation.ProcessArchitecture.ToString().ToLowerInvariant();
            return [RuntimeInformation.RuntimeIdentifier, $"{system}-{processor}", system, system == "win" ? system : "unix", "any"];
        }
    }

    /// <param name="path">The file.</param>
    /// <param name="name">What to call it if it cannot be read.</param>
    public static Package Open(string path, string name)
    {
        var file = File.OpenRead(path);
        try
        {
            return new(new(file));
        }
        catch (Exception error)
        {
            file.Dispose();
            if (error is InvalidDataException or PackagingException or XmlException or ArgumentException)
                throw new InputException($"{name} is no whole package ({error.Message.TrimEnd('.')}). Pack or copy it again.", error);
            throw;
        }
    }

    /// <summary>Writes its assemblies and native libraries straight into a folder, where the plugin's context looks for both.</summary>
    public void ExtractCode(string into)
    {
        var managed = Runtimes.Select(runtime => $"runtimes/{runtime}/lib/").Append("lib/").Select(NearestFramework);
        var native = Runtimes.Select(runtime => $"runtimes/{runtime}/native/");
        foreach (var folder in new[] { managed, native }.Select(choices => choices.FirstOrDefault(Has)).OfType<string>())
            Extract(folder, into, entry => Path.GetExtension(entry) is not (".xml" or "._"));
    }

    /// <summary>Writes what lies in a folder of the package. A file that is there already stays.</summary>
    public void Extract(string folder, string into, Func<string, bool> isWanted)
    {
        foreach (var entry in Below(folder).Where(isWanted))
        {
            var target = Path.Combine(into, entry[folder.Length..]);
            if (File.Exists(target))
                continue;
            Directory.CreateDirectory(Path.GetDirectoryName(target)!);
            try
            {
                using var content = archive.GetStream(entry);
                using var file = File.Create(target);
                content.CopyTo(file);
            }
            catch (InvalidDataException error)
            {
                throw new InputException($"{this} is damaged at {entry}. Pack or copy it again.", error);
            }
        }
    }

    public bool Has(string? path) => path is not null && Below(path).Any();

    public override string ToString() => $"{Identity.Id} {Identity.Version}";

    public void Dispose() => archive.Dispose();

    private IEnumerable<string> Below(string folder) =>
        entries.Where(entry => entry.StartsWith(folder, StringComparison.OrdinalIgnoreCase));

    private string? NearestFramework(string folder)
    {
        var frameworks = Below(folder)
            .Select(entry => entry[folder.Length..].Split('/'))
            .Where(parts => parts.Length > 1)
            .Select(parts => parts[0]);
        var nearest = NuGetFrameworkUtility.GetNearest(frameworks.Distinct(), Framework, NuGetFramework.ParseFolder);
        return nearest is null ? null : $"{folder}{nearest}/";
    }
}
