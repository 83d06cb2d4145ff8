using Wavegraph.Formats;
using Wavegraph.Io.Tables;
using Wavegraph.Io.Wires;

namespace Wavegraph.Io.Sources;

/// <summary>Reads whatever --input names: a recording folder, a capture, a table, a scene, a saved wire or a live address.</summary>
/// <remarks>The reader is picked by content, from those that the plugins offer, and they may add parameters and outputs. Only the outputs that are wired are decoded.</remarks>
[Node("io.source", ExtendedBy = [typeof(IReader), typeof(ILiveRadio)])]
public sealed class InputSource : TableSource
{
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

    /// <summary>Plays a file at so many times real speed, as if it were live. With none, as fast as the graph can take it.</summary>
    [Parameter(Min = 0.001, Max = 1e6)]
    public double? Speed { get; init; }

    /// <summary>A file in the output folder that keeps what arrives, as it arrives. Given as --input, it gives the same results.</summary>
    [Parameter]
    public string? Record { get; init; }

    protected override void Open()
    {
        var path = ChoosePath();
        var input = OpenWithColumns(path);
        var (pace, recording) = (Speed is { } speed ? new Pace(speed, Context) : null, Record);

        Feed<T> Signal<T>(Feed<T> feed)
            where T : class, IMessage
        {
            feed = pace?.Hold(feed) ?? feed;

            // A recording holds one stream, so the first port that is offered takes it.
            (feed, recording) = (recording is null ? feed : BlockJournal.Tap(feed, recording, Context), null);
            return feed;
        }

        void Offer<T>(Output<T> output, string what, Func<Feed<T>?> open, bool isSignal = true)
            where T : class, IMessage
        {
            if (output.IsWired && open() is { } feed)
                output.Play(isSignal ? Signal(WithOrigin(WithSite(feed))) : WithSite(feed));
            else
                output.Omit(
                    $"{path} ({input.Format}) holds no {what}, which this graph needs. Give another input, or choose another graph."
                );
        }

        Offer(Frames, "CSI", () => ReadFrames(path));
        Offer(Packets, "captured packets", input.Packets);
        Offer(Detections, "detections", input.Detections);
        Offer(Calibration, "calibration recording", input.Calibration, isSignal: false);
        Offer(Spectra, "spectra", input.Spectra);
        Offer(Tracks, "tracks", input.Tracks);
        foreach (var (portType, output) in AddedOutputs)
            Offer(output, portType, () => input.Stream(portType));
        Offer(Truth, "truth", OpenTruth, isSignal: false);
    }

    // An input that knows no site of its own, such as a table of points, takes the one that was given.
    private Feed<T> WithSite<T>(Feed<T> feed)
        where T : class, IMessage =>
        Site is null || feed.Header.FindPart<Site>() is not null || feed.Header.FindPart<IncompleteSite>() is not null
            ? feed
            : feed with
            {
                Header = SiteOfStream.Replace(feed.Header, Site, Input ?? Example!, Context),
            };
}
