using Wavegraph.Formats;
using Wavegraph.Radios.Captures;
using Wavegraph.Radios.Intel;
using Wavegraph.Radios.Live;
using Wavegraph.Radios.Logs;

namespace Wavegraph.Radios.Recordings;

/// <summary>The captures of a site's radios: files in a folder, or live addresses.</summary>
internal sealed class SiteCaptures(string folder, string sitePath, SiteFile file, RadioOptions options, NodeContext context)
    : OpenedInput,
        IDisposable
{
    private readonly Site? site = file.FindSite(sitePath);
    private readonly List<OpenedInput> opened = [];
    private LiveRadios? live;

    public override string Format => "captures";

    public override bool IsLive => Array.Exists(file.Radios, radio => LiveAddress.Is(radio.Capture ?? ""));

    private CaptureSet Captures => field ??= new(IsLive ? Listen() : Survey(), site, file, context);

    private List<(string Path, OpenedInput Input)> Logs =>
        field ??= [.. file.Radios.Select(PathOf).Select(path => (path, Open(path, null)))];

    private bool AreRoundTrips =>
        !IsLive && site is not null && Logs.Count > 1 && Logs.TrueForAll(log => log.Input.Format == WsrLog.Format);

    public override Feed<CsiPacket>? Packets() =>
        Shared()?.Packets() is { } packets
            ? packets with
            {
                Header = packets.Header.WithPart(file.ToSite(sitePath)).WithPart(new SharedCapture()),
            }
        : AreRoundTrips ? null
        : Captures.Packets();

    public override Feed<CsiFrame> Frames() =>
        Shared()?.Frames()
        ?? (
            AreRoundTrips
                ? new WsrExchanges(site!, Logs.ConvertAll(log => log.Input.Packets()!), sitePath).Frames(file.FrameRateHz)
                : Captures.Frames()
        );

    public void Dispose()
    {
        live?.Dispose();
        opened.ForEach(input => (input as IDisposable)?.Dispose());
    }

    /// <summary>The one file that several radios name, whose reader then knows how to tell them apart.</summary>
    private OpenedInput? Shared() =>
        file.Radios.Length > 1
        && Array.TrueForAll(file.Radios, radio => radio.Capture == file.Radios[0].Capture)
        && Open(PathOf(file.Radios[0], 0), sitePath) is not VendorCapture and var shared
            ? shared
            : null;

    private List<Capture> Listen()
    {
        string[] addresses = [.. file.Radios.Select(PathOf)];
        if (Array.Find(addresses, address => !LiveAddress.Is(address)) is { } stored)
            throw new InputException($"{sitePath} mixes live radios with the file {Path.GetFileName(stored)}. Make all live, or none.");
        if (addresses.CountBy(address => address).FirstOrDefault(uses => uses.Value > 1).Key is { } twice)
            throw new InputException($"{sitePath} gives {twice} to several radios. Give each its own port.");
        return (live = new(options, context)).Listen(addresses);
    }

    private List<Capture> Survey()
    {
        if (Logs.CountBy(log => Path.GetFullPath(log.Path)).FirstOrDefault(uses => uses.Value > 1).Key is { } twice)
            throw new InputException(
                $"{sitePath} names the capture {Path.GetFileName(twice)} for several radios. Give each radio its own."
            );
        var surveys = Logs.Zip(file.Radios, (log, radio) => Task.Run(() => Capture.Of(log.Path, log.Input, radio, options, context)));
        return [.. Task.WhenAll(surveys).GetAwaiter().GetResult()];
    }

    private OpenedInput Open(string path, string? withSite)
    {
        opened.Add(Readers.Open(path, withSite, context));
        return opened[^1];
    }

    private string PathOf(RadioEntry radio, int index)
    {
        var name = radio.Capture?.Trim().Replace('\\', '/')
            ?? throw new InputException(
                $"{sitePath}: \"radios[{index}]\" has no \"capture\", and other radios have. Name its file, or remove the radio."
            );
        var path = LiveAddress.Is(name)
            ? name
            : Readers.Find(folder, name)
                ?? throw new InputException(
                    $"{sitePath} names the capture {name}, which is not in {folder}. Copy it there, or correct the name."
                );
        if (Directory.Exists(path) || Path.GetFileName(path).Equals(SiteFile.Name, StringComparison.OrdinalIgnoreCase))
            throw new InputException($"{sitePath}: \"radios[{index}].capture\" names no capture file. Name the capture tool's own file.");
        return path;
    }
}
