using Wavegraph.Io.Captures;

namespace Wavegraph.Io.Live;

/// <summary>Reads one live radio. Several are named by the radios of a site.json.</summary>
[Extension(typeof(IReader), Order = 410)]
public sealed class LiveReader : IReader
{
    public string Reads => $"live radios ({LiveAddress.Forms})";

    public OpenedInput? TryOpen(ReadRequest request) =>
        LiveAddress.Is(request.Path) && new LiveAddress(request.Path).IsRadio ? new Opened(request) : null;

    private sealed class Opened(ReadRequest request) : OpenedInput, IDisposable
    {
        private readonly LiveRadios radio = new(request.Options, request.Context);
        private CaptureSet? capture;

        public override string Format => "live";

        public override Feed<CsiPacket> Packets() => Listen().Packets();

        public override Feed<CsiFrame> Frames() => Listen().Frames();

        public void Dispose() => radio.Dispose();

        private CaptureSet Listen()
        {
            LoneCapture.DemandOneRadio(request.Path, request.SitePath, request.Context);
            return capture ??= LoneCapture.Of(radio.Listen([request.Path])[0], request.SitePath, request.Context);
        }
    }
}
