using Wavegraph.Formats;
using Wavegraph.Radios.Captures;

namespace Wavegraph.Radios.Live;

/// <summary>Reads one live radio. Several are named by the radios of a site.json.</summary>
[Extension(typeof(IReader), Order = 410)]
public sealed class LiveReader : RadioOptions, IReader
{
    public string Reads => "live radios";

    public OpenedInput? TryOpen(ReadRequest request) =>
        LiveAddress.Is(request.Path) && LiveRadios.KindOf(new(request.Path), request.Context) is not null
            ? new Opened(request, this)
            : null;

    public string? WhyNot(ReadRequest request) =>
        LiveAddress.Is(request.Path)
            ? $"Nothing is reached through {new LiveAddress(request.Path).Scheme}://. Give a live radio as {LiveRadios.Forms(request.Context)}, "
                + "or a topic as mqtt://HOST:PORT/TOPIC, or install the plugin that knows it."
            : null;

    private sealed class Opened(ReadRequest request, RadioOptions options) : OpenedInput, IDisposable
    {
        private readonly LiveRadios radio = new(options, request.Context);
        private CaptureSet? capture;

        public override string Format => "live";

        public override bool IsLive => true;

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
