using Wavegraph.Formats;
using Wavegraph.Radios.Captures;

namespace Wavegraph.Radios.Doctor;

/// <summary>Reads an input through, and reports what it holds, what is wrong with it, and which graphs it can feed.</summary>
[Node("io.inspect", ExtendedBy = [typeof(IReader)])]
public sealed class CaptureDoctor : InputNode
{
    /// <summary>The name, in the output folder, of a site file to write for the user to fill in.</summary>
    [Parameter]
    public string? WriteSite { get; init; }

    protected override void Open()
    {
        var path = ChoosePath();
        using var folder = Site is null && Readers.IsPlainFolder(path) ? new CaptureFolder(path, Context) : null;
        var input = LiveAddress.Is(path) ? null : folder ?? OpenInput(path);
        if (folder is not null)
            Context.Report("format", folder.Format);
        if (input is null or { IsLive: true })
            throw new InputException(
                "The input is live, and has no end to report on. "
                    + "Record it with 'wavegraph run explore --set source.record=first.blocks', and inspect that."
            );
        var own = ReportFindings(input);
        if (input.OpenChoice is { } choice && Site is null && WriteSite is null)
        {
            Context.Report("canFeed", $"nothing until {choice}");
            return;
        }

        var captured = input.Packets();
        if ((captured ?? AsPackets(input.Frames())) is not { } feed)
            throw new InputException(
                $"{path} ({input.Format}) holds no CSI. Give a capture, an array or a recording folder."
                    + (
                        input.Format is "table" or "ti-mmwave"
                            ? " A radar's points go to 'wavegraph run point-cloud', and tracks to 'wavegraph score'."
                            : ""
                    )
            );

        var isComplex = captured is not null && input.Format != "csi-table";
        var radios = new SortedDictionary<int, RadioSurvey>();
        foreach (var (time, packet) in feed.Messages)
            (radios.TryGetValue(packet.Radio, out var radio) ? radio : radios[packet.Radio] = new(isComplex)).Add(time, packet);
        if (radios.Count == 0)
            throw new InputException($"{path} holds no complete packet. Check that the capture tool was receiving, and record again.");
        ReportTotals(input, radios.Values);
        if (!own.ContainsKey("sumOfMagnitudes"))
            Context.Report("sumOfMagnitudes", radios.Values.Sum(radio => radio.Magnitudes));
        foreach (var (number, radio) in radios)
        {
            radio.Report(radios.Count > 1 ? $"radio{number}." : "", Context);
            if (captured is not null)
                radio.Warn(radios.Count > 1 ? $"radio {number}" : Path.GetFileName(path), Context);
        }

        var isOfReports = input.Format == "round-trip" || feed.Header.FindPart<SharedCapture>() is not null;
        var site = feed.Header.FindPart<Site>()
            ?? (Site is null ? null : SiteFile.Load(Site, Context).FindSite(Site))
            ?? (isOfReports ? RingBeside(input) : null);

        // A ring's site lists each device once, and all of them send.
        if (isOfReports && site is { Transmitters.Count: 0 })
            site = site with { Transmitters = site.Receivers };
        var hasRoundTrips = isOfReports || (site is not null && AreRoundTrips(site, input));
        GraphAdvice.Report(Traits.Of([.. radios.Values], site, hasRoundTrips, input), Context);
        if (site is not null)
            Context.Report("site", SitePlan.Draw(site));
        if (WriteSite is not null)
            StartSite(Context.CreateFile(WriteSite), path, folder);
    }

    // A tracked device's carrier offset can be had from the clocks.
    private static bool AreRoundTrips(Site site, OpenedInput input)
    {
        var isDevice = site.Transmitters.Count == 0;
        var goBothWays = isDevice
            ? site.Receivers.Chunk(2).All(pair => pair is [var there, var back] && there == back)
            : site.Links.All(link =>
                link.Transmitter is { } from && from != link.Receiver && site.Links.Contains(new(link.Receiver, from))
            );
        return goBothWays
            && input.Frames()?.Messages.Select(frame => frame.Value).FirstOrDefault() is { Clocks.IsEmpty: false } first
            && (isDevice || !first.CarrierOffsets.IsEmpty);
    }

    // A capture of reports takes the site that lies beside it. With none that fits, the advice asks for one.
    private static Site? RingBeside(OpenedInput input)
    {
        try
        {
            return input.Frames()?.Header.FindPart<Site>();
        }
        catch (InputException)
        {
            return null;
        }
    }

    /// <summary>Frames taken apart by radio, with a link for an antenna.</summary>
    private static Feed<CsiPacket>? AsPackets(Feed<CsiFrame>? frames)
    {
        if (frames is null)
            return null;
        var (site, band) = (frames.Header.FindPart<Site>(), frames.Header.Axes[^1].Values);
        var links = Enumerable.Range(0, frames.Header.GetFrameShape().Links);
        int[][] radios = site is { Radios.Count: > 1 }
            ? [.. site.Radios.Select(radio => links.Where(link => radio.Receivers.Contains(site.Links[link].Receiver)).ToArray())]
            :
            [
                [.. links],
            ];
        var antennas = Array.ConvertAll(radios, own => Enumerable.Range(0, own.Length).ToArray());
        return new(
            frames.Header,
            from frame in frames.Messages
            from radio in radios.Index()
            where !radio.Item.All(frame.Value.IsLost)
            let csi = radios.Length == 1
                ? frame.Value
                : CsiFrame.Create(radio.Item.Length, band.Count, (row, bin) => frame.Value[radio.Item[row], bin])
            select new Timed<CsiPacket>(
                frame.Time,
                new()
                {
                    Csi = csi,
                    Antennas = antennas[radio.Index],
                    OffsetsHz = band,
                    CarrierHz = site?.KnownCarrierHz ?? double.NaN,
                    Radio = radio.Index,
                }
            )
        );
    }

    private void StartSite(Stream file, string path, CaptureFolder? folder)
    {
        if (folder is null && (Directory.Exists(path) || Site is not null))
            throw new InputException($"{path} has a site already. Leave out --write-site, or inspect one capture by itself.");
        List<(string Path, OpenedInput Input)> inputs = folder?.Captures ?? [(path, Opened!)];
        var headers = inputs.ConvertAll(capture => Readers.Frames(capture.Input, capture.Path, null, Context)!.Header);
        SiteWriter.Write(
            file,
            headers.MaxBy(header => header.Rate)!,
            inputs[0].Input.Packets() is null
                ? []
                : [.. inputs.Zip(headers, (capture, header) => (Path.GetFileName(capture.Path), header.FindPart<LoneRadio>()!))]
        );
    }

    private void ReportTotals(OpenedInput input, IReadOnlyCollection<RadioSurvey> radios)
    {
        // Nexmon sends each chain by itself, and other readers count those datagrams.
        var isNexmon = input.Format == "nexmon";
        Context.Report("packets", radios.Sum(radio => isNexmon ? radio.Rows : radio.Packets));
        if (isNexmon)
            Context.Report("frames", radios.Sum(radio => radio.Packets));
        Context.Report("duration", Math.Round(radios.Max(radio => radio.Duration), 6), "s");
    }

    private IReadOnlyDictionary<string, object> ReportFindings(OpenedInput input)
    {
        var findings = input.Findings();
        foreach (var (name, value) in findings)
        {
            if (value is double number)
                Context.Report(name, number);
            else
                Context.Report(name, $"{value}");
        }

        return findings;
    }
}
