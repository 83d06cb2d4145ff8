using Wavegraph.Formats;
using Wavegraph.Radios.Atheros;
using Wavegraph.Radios.Captures;
using Wavegraph.Radios.Esp32;
using Wavegraph.Radios.Intel;
using Wavegraph.Radios.PicoScenes;
using Wavegraph.Radios.Tables;

namespace Wavegraph.Radios.Logs;

/// <summary>Reads the logs of the CSI tools that have a file format of their own, gzipped or not.</summary>
[Extension(typeof(IReader), Order = 300)]
public sealed class VendorReader : CsiTableOptions, IReader
{
    public string Reads => "Intel 5300 logs, WSR logs, Atheros logs, ESP32 lines, FeitCSI logs, PicoScenes logs";

    public OpenedInput? TryOpen(ReadRequest request)
    {
        var file = new CaptureFile(request);
        var head = file.Head.Span;
        if (head.IsEmpty || PacketFile.Recognises(head))
            return null;

        // The formats with the surest signs come first.
        return PicoScenesLog.StartsAt(head) ? new VendorCapture("picoscenes", file, this, content => new PicoScenesLog(content))
            : FeitLog.StartsAt(head) ? new("feitcsi", file, this, content => new FeitLog(content))
            : WsrLog.IsIn(head) ? new(WsrLog.Format, file, this, content => new WsrLog(content))
            : Intel5300Log.IsIn(head) ? new("intel5300", file, this, content => new Intel5300Log(content))
            : AtherosLog.Layout(head) is { } layout ? new("atheros", file, this, content => new AtherosLog(content, layout))
            : !SaysAnything && Esp32Log.CanRead(file.TextHead)
                ? new("esp32", file, this, content => new Esp32Log(file.AsText(content), Field == TrainingField.Ht))
            : null;
    }

    public string? WhyNot(ReadRequest request) =>
        request.Head.Span.IndexOf("CSI_DATA"u8) >= 0
            ? $"{request.Path} looks like an ESP32 log, and no line of it can be read. {Esp32Log.Altered}"
            : null;
}
