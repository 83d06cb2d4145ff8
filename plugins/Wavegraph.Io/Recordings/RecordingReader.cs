using Wavegraph.Formats;

namespace Wavegraph.Io.Recordings;

/// <summary>Reads a recording folder, named by itself or by its site.json.</summary>
[Extension(typeof(IReader), Order = 100)]
public sealed class RecordingReader : IReader
{
    public string Reads => "recording folders";

    public OpenedInput? TryOpen(ReadRequest request)
    {
        var namesSite = !request.Head.IsEmpty && Path.GetFileName(request.Path).Equals(SiteFile.Name, StringComparison.OrdinalIgnoreCase);
        var folder = namesSite ? Path.GetDirectoryName(Path.GetFullPath(request.Path))! : request.Path;
        return Directory.Exists(folder) && (request.SitePath ?? Readers.Find(folder, SiteFile.Name)) is { } site
            ? new Recording(folder, site, request.Context)
            : null;
    }
}
