using Wavegraph.Algorithms.Formats;
using Wavegraph.Io.Arrays;
using Wavegraph.Io.Captures;
using Wavegraph.Io.Live;
using Wavegraph.Io.Tables;
using Wavegraph.Io.Vendors;

namespace Wavegraph.Io.Recordings;

/// <summary>A folder with a site, CSI as an array or as its radios' captures, and perhaps truth, a route and a calibration.</summary>
internal sealed class Recording : OpenedInput, IDisposable
{
    private readonly string folder,
        sitePath;
    private readonly NodeContext context;
    private readonly IReadOnlyDictionary<string, string> options;
    private readonly SiteFile file;
    private readonly Site site;
    private readonly List<OpenedInput> opened = [];
    private CaptureSet? captures;
    private LiveRadios? live;
    private MappedArrays? arrays;

    public Recording(string folder, string sitePath, NodeContext context, IReadOnlyDictionary<string, string> options)
    {
        (this.folder, this.sitePath, this.context, this.options) = (folder, sitePath, context, options);
        file = SiteFile.Load(sitePath, context);
        site = file.ToSite(sitePath);
    }

    public override string Format => "recording";

    public double TruthOffset => file.TruthOffset;

    /// <summary>Whether a radio's capture is a live address.</summary>
    public bool IsLive => HasCaptures && Array.Exists(file.Radios, radio => LiveAddress.Is(radio.Capture ?? ""));

    private bool HasCaptures => Find(folder, "csi.npy") is null && Array.Exists(file.Radios, radio => radio.Capture is not null);

    private CaptureSet Captures => captures ??= new(IsLive ? Listen() : Survey(), site, file.FrameRateHz, context);

    private MappedArrays? Arrays =>
        arrays ??= MappedArrays.FilesIn(folder, file.Array?.File) is [var first, .. var others]
            ? new(ArrayFile.Open(first, context), others, sitePath, options, context)
            : null;

    /// <summary>A file of a folder, in whatever letter case it was saved.</summary>
    public static string? Find(string folder, string name) =>
        Path.Exists(Path.Combine(folder, name))
            ? Path.Combine(folder, name)
            : Directory
                .EnumerateFileSystemEntries(folder)
                .Order(StringComparer.Ordinal)
                .FirstOrDefault(path => Path.GetFileName(path).Equals(name, StringComparison.OrdinalIgnoreCase));

    public override Feed<CsiPacket>? Packets() =>
        !HasCaptures ? null
        : Shared()?.Packets() is { } packets ? packets with { Header = packets.Header.WithPart(site).WithPart(new SharedCapture()) }
        : Captures.Packets();

    public override Feed<CsiFrame> Frames() =>
        HasCaptures ? Shared()?.Frames() ?? Captures.Frames()
        : HasPlainArray() ? WithFacts(new ArrayFrames(folder, site, file.FrameRateHz, context).Feed())
        : Arrays?.Frames()
            ?? throw new InputException(
                $"{folder} has no csi.npy, and {sitePath} names no captures. "
                    + "Add the array, \"array\" with its \"file\", or \"radios\" with each one's \"capture\"."
            );

    public override Feed<Tracks>? Truth()
    {
        var truth =
            Find(folder, "truth.csv") is { } truthPath ? TrackTables.Truth(truthPath, TruthOffset, context)
            : file.Array?.Truth is null ? null
            : Arrays?.Truth();
        if (Find(folder, "route.csv") is not { } routePath)
            return truth;
        return new((truth?.Header ?? StreamHeader.Empty).WithPart(TrackTables.Route(routePath, context)), truth?.Messages ?? []);
    }

    public override Feed<ReferencePoint>? Calibration()
    {
        if (Find(folder, "calibration") is not { } inner || !Directory.Exists(inner))
            return null;
        var recording = new Recording(inner, Find(inner, SiteFile.Name) ?? sitePath, context, options);
        opened.Add(recording);
        var frames = recording.Frames();
        var places = TrackTables.Places(Path.Combine(inner, "truth.csv"), recording.site.TargetHeight, context);
        return new(frames.Header, Pair(frames.Messages, places, inner));
    }

    public void Dispose()
    {
        live?.Dispose();
        arrays?.Dispose();
        opened.ForEach(input => (input as IDisposable)?.Dispose());
    }

    private static IEnumerable<Timed<ReferencePoint>> Pair(IEnumerable<Timed<CsiFrame>> frames, IReadOnlyList<Point3> places, string folder)
    {
        var count = 0;
        foreach (var frame in frames)
        {
            if (count++ < places.Count)
                yield return new(frame.Time, new(frame.Value, places[count - 1]));
        }

        if (count != places.Count)
            throw new InputException(
                $"{folder} has {Words.Count(count, "frame")}, and its truth.csv has {Words.Count(places.Count, "row")}. "
                    + "Give one row for each frame."
            );
    }

    /// <summary>Whether csi.npy needs no mapping, and so can be streamed.</summary>
    private bool HasPlainArray()
    {
        if (file.Array is not null || options.ContainsKey("axes") || Find(folder, "csi.npy") is not { } path)
            return false;
        using var stream = context.OpenFile(path);
        return NpyHeader.ReadAny(stream, path) is { IsPlain: true };
    }

    /// <summary>The one file that several radios name, whose reader then knows how to tell them apart.</summary>
    private OpenedInput? Shared() =>
        file.Radios.Length > 1
        && Array.TrueForAll(file.Radios, radio => radio.Capture == file.Radios[0].Capture)
        && Open(PathOf(file.Radios[0], 0), sitePath) is not VendorCapture and var shared
            ? shared
            : null;

    private Feed<CsiFrame> WithFacts(Feed<CsiFrame> frames) => frames with { Header = file.WithFacts(frames.Header) };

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
        var logs = file.Radios.Select(PathOf).Select(path => (Path: path, Input: Open(path, null))).ToList();
        if (logs.CountBy(log => Path.GetFullPath(log.Path)).FirstOrDefault(uses => uses.Value > 1).Key is { } twice)
            throw new InputException(
                $"{sitePath} names the capture {Path.GetFileName(twice)} for several radios. Give each radio its own."
            );
        var surveys = logs.Zip(file.Radios, (log, radio) => Task.Run(() => Capture.Of(log.Path, log.Input, radio, options, context)));
        return [.. Task.WhenAll(surveys).GetAwaiter().GetResult()];
    }

    private OpenedInput Open(string path, string? withSite)
    {
        opened.Add(Readers.Open(path, withSite, context, options));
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
            : Find(folder, name)
                ?? throw new InputException(
                    $"{sitePath} names the capture {name}, which is not in {folder}. Copy it there, or correct the name."
                );
        if (Directory.Exists(path) || Path.GetFileName(path).Equals(SiteFile.Name, StringComparison.OrdinalIgnoreCase))
            throw new InputException($"{sitePath}: \"radios[{index}].capture\" names no capture file. Name the capture tool's own file.");
        return path;
    }
}
