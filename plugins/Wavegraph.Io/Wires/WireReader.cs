namespace Wavegraph.Io.Wires;

/// <summary>Gives a saved wire to the source's port of the same type.</summary>
[Extension(typeof(IReader), Order = 150)]
public sealed class WireReader : IReader
{
    public string Reads => "wires saved with --save";

    public OpenedInput? TryOpen(ReadRequest request)
    {
        if (!request.Head.Span.StartsWith("PK\u0003\u0004"u8) || WireFile.TryOpen(request.Path, request.Context) is not { } file)
            return null;
        if (request.SitePath is not null && file.Stream.FindPart<Site>() is not null)
            request.Context.Warn($"{request.Path} holds the site that it was saved with, which is used in place of {request.SitePath}.");
        return new Opened(file);
    }

    private sealed class Opened(WireFile file) : OpenedInput, IDisposable
    {
        public override string Format => $"saved {file.Stream.PortType}";

        public override Feed<CsiPacket>? Packets() => file.Feed<CsiPacket>("packets");

        public override Feed<CsiFrame>? Frames() => file.Feed<CsiFrame>("frames");

        public override Feed<Detections>? Detections() => file.Feed<Detections>("detections");

        public override Feed<ReferencePoint>? Calibration() => file.Feed<ReferencePoint>("reference-points");

        public override Feed<Spectrum>? Spectra() => file.Feed<Spectrum>("spectra");

        public override Feed<Tracks>? Tracks() => file.Feed<Tracks>("tracks");

        public void Dispose() => file.Dispose();
    }
}
