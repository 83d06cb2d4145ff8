using Wavegraph.Algorithms.Network;

namespace Wavegraph.Io.Vendors;

/// <summary>Reads the logs of the CSI tools that have a file format of their own, gzipped or not.</summary>
[Extension(typeof(IReader), Order = 300)]
public sealed class VendorReader : IReader
{
    public string Reads => "Intel 5300 logs, Atheros logs, ESP32 lines, FeitCSI logs, PicoScenes logs";

    public OpenedInput? TryOpen(ReadRequest request)
    {
        var file = new CaptureFile(request);
        var head = file.Head.Span;
        if (head.IsEmpty || PacketFile.Recognises(head))
            return null;

        // The formats with the surest signs come first.
        return PicoScenesLog.StartsAt(head) ? new VendorCapture("picoscenes", file, content => new PicoScenesLog(content))
            : FeitLog.StartsAt(head) ? new("feitcsi", file, content => new FeitLog(content))
            : Intel5300Log.IsIn(head) ? new("intel5300", file, content => new Intel5300Log(content))
            : AtherosLog.Layout(head) is { } layout ? new("atheros", file, content => new AtherosLog(content, layout))
            : Esp32Log.IsIn(file.TextHead)
                ? new("esp32", file, content => new Esp32Log(file.AsText(content), request.Options.GetValueOrDefault("field") == "ht"))
            : null;
    }
}
