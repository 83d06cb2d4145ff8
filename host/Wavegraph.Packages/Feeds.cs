using NuGet.Common;
using NuGet.Configuration;
using NuGet.Packaging.Core;
using NuGet.Protocol;
using NuGet.Protocol.Core.Types;
using NuGet.Versioning;
using Wavegraph.Runtime.Graphs;

namespace Wavegraph.Packages;

/// <summary>The feeds of the user's <c>nuget.config</c> files, with their credentials and their mapping, or those named instead.</summary>
internal sealed class Feeds : IDisposable
{
    // A version that was published a moment ago must be found.
    private readonly SourceCacheContext cache = new() { NoCache = true, DirectDownload = true };
    private readonly List<SourceRepository> repositories = [];
    private readonly PackageSourceMapping? mapping;
    private readonly PackageSource? beside;

    /// <param name="named">Folders, addresses or names of configured sources. With none, all that are configured are used.</param>
    /// <param name="folder">A folder to look in first.</param>
    public Feeds(IReadOnlyList<string> named, string? folder)
    {
        try
        {
            var settings = Settings.LoadDefaultSettings(Environment.CurrentDirectory);
            var configured = new PackageSourceProvider(settings).LoadPackageSources().ToList();
            var sources = named.Count > 0 ? named.Select(name => Named(name, configured)) : configured.Where(source => source.IsEnabled);
            beside = folder is null ? null : new(folder);
            repositories.AddRange(sources.Prepend(beside).OfType<PackageSource>().Select(source => Repository.Factory.GetCoreV3(source)));
            mapping = named.Count == 0 ? PackageSourceMapping.GetPackageSourceMapping(settings) : null;
        }
        catch (NuGetConfigurationException error)
        {
            throw new InputException($"{error.Message} Mend that file.", error);
        }
    }

    /// <summary>Downloads the version that NuGet would choose from a range, or with no range the latest that is no prerelease.</summary>
    public async Task Download(string id, VersionRange? range, string path)
    {
        var offers = new List<(NuGetVersion Version, SourceRepository From)>();
        var allowed = repositories.FindAll(repository => IsAllowed(repository.PackageSource, id));
        foreach (var repository in allowed)
        {
            var versions = await Ask(repository, async feed =>
            {
                var published = (await feed.GetAllVersionsAsync(id, cache, NullLogger.Instance, default)).ToList();
                var unlisted = published.Count > 0 ? await Unlisted(repository, id) : [];
                return published.FindAll(version => version == range?.MinVersion || !unlisted.Contains(version));
            });
            offers.AddRange(versions.Select(version => (version, repository)));

            // Nothing can suit better than the very version that was asked for.
            if (range is { IsMinInclusive: true } && offers.Exists(offer => offer.Version == range.MinVersion))
                break;
        }

        var all = offers.Select(offer => offer.Version).Distinct().Order().ToList();
        var best = (range is null ? all.FindLast(version => !version.IsPrerelease) : range.FindBestMatch(all))
            ?? throw (all.Count > 0 ? NoSuchVersion(id, range, all) : NoSuchPackage(id, allowed));
        await using var file = File.Create(path);
        var from = offers.Find(offer => offer.Version == best).From;
        if (!await Ask(from, feed => feed.CopyNupkgToStreamAsync(id, best, file, cache, NullLogger.Instance, default)))
            throw new InputException($"{from.PackageSource.Source} lists {id} {best} and does not give it. Try another --source.");
    }

    public void Dispose() => cache.Dispose();

    /// <summary>The versions that their author has withdrawn, which are given only to whoever names them.</summary>
    private async Task<List<NuGetVersion>> Unlisted(SourceRepository repository, string id)
    {
        if (
            !repository.PackageSource.IsHttp
            || await repository.GetResourceAsync<ServiceIndexResourceV3>(CancellationToken.None) is { } index
                && index.GetServiceEntryUri(ServiceTypes.RegistrationsBaseUrl) is null
        )
            return [];
        var metadata = await repository.GetResourceAsync<PackageMetadataResource>(CancellationToken.None);
        var versions = await metadata!.GetMetadataAsync(
            id,
            includePrerelease: true,
            includeUnlisted: true,
            cache,
            NullLogger.Instance,
            default
        );
        return [.. versions.Where(version => !version.IsListed).Select(version => version.Identity.Version)];
    }

    private static InputException NoSuchVersion(string id, VersionRange? range, List<NuGetVersion> all) =>
        new(
            $"{id} has no version {range?.PrettyPrint() ?? "but prereleases"}. The latest are {string.Join(", ", all.TakeLast(5))}. "
                + "Give --version, or another --source."
        );

    private static InputException NoSuchPackage(string id, List<SourceRepository> searched)
    {
        var names = searched.Select(repository => repository.PackageSource.Source).DefaultIfEmpty("any feed");
        return new($"There is no package {id} in {string.Join(" or ", names)}. Check its id, or give --source.");
    }

    private static PackageSource Named(string name, List<PackageSource> configured) =>
        configured.Find(source => source.Source == name || source.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? (
            Address.Is(name) ? new(name)
            : Directory.Exists(name) ? new PackageSource(Path.GetFullPath(name))
            : throw new InputException($"The source {name} is no folder, no address and no name in a nuget.config. Check it.")
        );

    private static async Task<T> Ask<T>(SourceRepository repository, Func<FindPackageByIdResource, Task<T>> question)
    {
        var source = repository.PackageSource;
        if (source is { IsHttp: true, IsHttps: false, AllowInsecureConnections: false })
            throw new InputException(
                $"{source.Source} is not encrypted. Use HTTPS, or give it allowInsecureConnections=\"true\" in a nuget.config."
            );
        try
        {
            return await question((await repository.GetResourceAsync<FindPackageByIdResource>(CancellationToken.None))!);
        }
        catch (Exception error) when (error is NuGetProtocolException or PackagingException or HttpRequestException or TimeoutException)
        {
            // Going on without it could install a stranger's package of the same id from another feed.
            throw new InputException(
                $"The feed {source.Source} cannot be read ({error.GetBaseException().Message.TrimEnd('.')}). "
                    + "Check it and its credentials in nuget.config, or name the feeds to use with --source.",
                error
            );
        }
    }

    private bool IsAllowed(PackageSource source, string id) =>
        mapping is not { IsEnabled: true }
        || ReferenceEquals(source, beside)
        || mapping.GetConfiguredPackageSources(id).Contains(source.Name, StringComparer.OrdinalIgnoreCase);
}
