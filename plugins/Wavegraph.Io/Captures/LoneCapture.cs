using Wavegraph.Algorithms.Formats;

namespace Wavegraph.Io.Captures;

/// <summary>Frames from one capture file that is no part of a recording folder.</summary>
internal static class LoneCapture
{
    public static Feed<CsiFrame>? Frames(string path, OpenedInput input, string? sitePath, NodeContext context)
    {
        if (input.Packets() is not { } packets)
            return null;
        if (packets.Header.FindPart<Site>() is { Radios.Count: > 1 })
            throw new InputException(
                $"{path} holds the packets of several radios, and this graph needs frames. Save source.frames in their place."
            );
        if (sitePath is null)
            return new CaptureSet([new(path, input, null)], null, null, context).Frames();

        var file = SiteFile.Load(sitePath, context);
        if (file.Radios.Length > 1)
            throw new InputException(
                $"{sitePath} lists {file.Radios.Length} radios, and {path} is one radio's capture. Give --input the folder that holds all the captures."
            );
        var site = file.ToSite(sitePath);
        if (site.Radios.Count == 0)
            site = site with { Radios = [new([.. Enumerable.Range(0, site.Receivers.Count)])] };
        return new CaptureSet([new(path, input, file.Radios.FirstOrDefault())], site, file.FrameRateHz, context).Frames();
    }
}
