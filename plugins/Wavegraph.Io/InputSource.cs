using Wavegraph.Algorithms.Formats;
using Wavegraph.Io.Captures;
using Wavegraph.Io.Tables;

namespace Wavegraph.Io;

public enum TrainingField
{
    Legacy,
    Ht,
}

/// <summary>Reads whatever --input names: a recording folder, a capture, a table, a scene or a saved wire.</summary>
/// <remarks>The reader is picked by content, from those that the plugins offer. Only the outputs that are wired are decoded.</remarks>
[Node("io.source")]
public sealed class InputSource : Node, IDisposable
{
    private OpenedInput? opened;

    /// <summary>Each radio's packets as they were captured.</summary>
    public Output<CsiPacket> Packets { get; } = new();

    /// <summary>The channel of every link at each instant.</summary>
    public Output<CsiFrame> Frames { get; } = new();

    /// <summary>Points found by a radar or an earlier run.</summary>
    public Output<Detections> Detections { get; } = new();

    /// <summary>Frames from a transmitter at known places.</summary>
    [Port(ReadFirst = true)]
    public Output<ReferencePoint> Calibration { get; } = new();

    /// <summary>Spectra saved by an earlier run.</summary>
    public Output<Spectrum> Spectra { get; } = new();

    /// <summary>Tracks from an earlier run or another tool.</summary>
    public Output<Tracks> Tracks { get; } = new();

    /// <summary>Where the targets really were, or the route that they walked. For scoring only.</summary>
    public Output<Tracks> Truth { get; } = new();

    /// <summary>The file, folder or live address to read.</summary>
    [Parameter(IsPath = true, Option = "input")]
    public string? Input { get; init; }

    /// <summary>A site.json that stands in for the input's own, or that serves a lone capture.</summary>
    [Parameter(IsPath = true, Option = "site")]
    public string? Site { get; init; }

    /// <summary>A table of t,id,x,y, or of a route's x,y, that stands in for the input's own truth.</summary>
    [Parameter(IsPath = true, Option = "truth")]
    public string? TruthFile { get; init; }

    /// <summary>What is read when no input is given, usually a simulated scene.</summary>
    [Parameter(IsPath = true)]
    public string? Example { get; init; }

    /// <summary>Keeps only the packets of a capture that this address sent, as aa:bb:cc:dd:ee:ff.</summary>
    [Parameter]
    public string? Sender { get; init; }

    /// <summary>Keeps only the packets of a capture with so many streams, antennas and stored subcarriers, as 2x3x30.</summary>
    [Parameter]
    public string? Shape { get; init; }

    /// <summary>The chip of a Nexmon capture, where its own id is unknown or wrong.</summary>
    [Parameter]
    public string? Chip { get; init; }

    /// <summary>Which training field of an ESP32 makes the frames. Every packet has the legacy one.</summary>
    [Parameter]
    public TrainingField Field { get; init; }

    /// <summary>The variable that holds the CSI, in a file of several arrays.</summary>
    [Parameter]
    public string? Variable { get; init; }

    public void Dispose() => (opened as IDisposable)?.Dispose();

    protected override void Open()
    {
        var path = Input ?? Example ?? throw new InputException("The graph has no example to run on. Give --input PATH.");
        if (Input is null)
            Context.Note($"No --input was given, so this ran on the example {Path.GetFileName(path)}.");
        var input = opened = Readers.Open(path, Site, Context, Options());
        Context.Report("format", input.Format);

        void Offer<T>(Output<T> output, string what, Func<Feed<T>?> open)
            where T : class, IMessage
        {
            if (output.IsWired && open() is { } feed)
                output.Play(WithSite(feed));
            else
                output.Omit($"{path} ({input.Format}) holds no {what}, which this graph needs. Give another input, or choose another graph.");
        }

        Offer(Packets, "captured packets", input.Packets);
        Offer(Frames, "CSI", () => input.Frames() ?? LoneCapture.Frames(path, input, Site, Context));
        Offer(Detections, "detections", input.Detections);
        Offer(Calibration, "calibration recording", input.Calibration);
        Offer(Spectra, "spectra", input.Spectra);
        Offer(Tracks, "tracks", input.Tracks);
        Offer(Truth, "truth", () => TruthFile is null ? input.Truth() : TrackTables.Truth(TruthFile, TruthOffset(), Context));
    }

    private Dictionary<string, string> Options()
    {
        (string Key, string? Value)[] all = [("sender", Sender), ("shape", Shape), ("chip", Chip), ("field", Field == TrainingField.Ht ? "ht" : null), ("variable", Variable)];
        return all.Where(option => option.Value is not null).ToDictionary(option => option.Key, option => option.Value!);
    }

    private double TruthOffset() =>
        (opened as Recordings.Recording)?.TruthOffset ?? (Site is null ? 0 : SiteFile.Load(Site, Context).TruthOffset);

    // An input that knows no site of its own, such as a table of points, takes the one that was given.
    private Feed<T> WithSite<T>(Feed<T> feed)
        where T : class, IMessage =>
        Site is null || feed.Header.FindPart<Site>() is not null
            ? feed
            : feed with { Header = feed.Header.WithPart(SiteFile.Load(Site, Context).ToSite(Site)) };
}
