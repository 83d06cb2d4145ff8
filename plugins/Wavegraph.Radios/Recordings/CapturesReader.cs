using Wavegraph.Formats;
using Wavegraph.Radios.Captures;

namespace Wavegraph.Radios.Recordings;

/// <summary>Reads the captures or live radios that a recording folder's site names.</summary>
[Extension(typeof(IReader), Order = 290)]
public sealed class CapturesReader : RadioOptions, IReader
{
    public string Reads => "the captures that a site names";

    public OpenedInput? TryOpen(ReadRequest request) =>
        request.SitePath is { } sitePath
        && Directory.Exists(request.Path)
        && SiteFile.Load(sitePath, request.Context) is var file
        && Array.Exists(file.Radios, radio => radio.Capture is not null)
            ? new SiteCaptures(request.Path, sitePath, file, this, request.Context)
            : null;
}
