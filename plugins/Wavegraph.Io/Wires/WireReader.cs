namespace Wavegraph.Io.Wires;

/// <summary>Gives a saved wire or a recording of blocks to the source's port of the same type.</summary>
[Extension(typeof(IReader), Order = 150)]
public sealed class WireReader : IReader
{
    public string Reads => "wires saved with --save, recordings of source.record";

    public OpenedInput? TryOpen(ReadRequest request)
    {
        if (BlockFile.StartsAt(request.Head.Span))
            return new BlockFile(request.Path, request.Context) { SitePath = request.SitePath };
        if (!request.Head.Span.StartsWith("PK\u0003\u0004"u8) || WireFile.TryOpen(request.Path, request.Context) is not { } file)
            return null;
        if (request.SitePath is not null && file.StreamHeader.FindPart<Site>() is not null)
            request.Context.Warn($"{request.Path} holds the site that it was saved with, which is used in place of {request.SitePath}.");
        return file;
    }
}
