using Wavegraph.Formats;

namespace Wavegraph.Radios.Captures;

/// <summary>Frames from one capture file that is no part of a recording folder.</summary>
[Extension(typeof(IFrameAssembler))]
public sealed class LoneCapture : RadioOptions, IFrameAssembler
{
    public Feed<CsiFrame>? Frames(OpenedInput input, string path, string? sitePath, NodeContext context)
    {
        if (input.Packets() is not { } packets)
            return null;
        if (packets.Header.FindPart<Site>() is { Radios.Count: > 1 })
            throw new InputException(
                $"{path} holds the packets of several radios, and this graph needs frames. Save source.frames in their place."
            );
        DemandOneRadio(path, sitePath, context);
        return Of(Capture.Of(path, input, null, this, context), sitePath, context).Frames();
    }

    internal static CaptureSet Of(Capture capture, string? sitePath, NodeContext context)
    {
        if (sitePath is null)
            return new([capture], null, null, context);

        var file = SiteFile.Load(sitePath, context);
        var site = file.FindSite(sitePath);
        if (site is { Radios.Count: 0 })
            site = site with { Radios = [new([.. Enumerable.Range(0, site.Receivers.Count)])] };
        return new([capture], site, file, context);
    }

    internal static void DemandOneRadio(string path, string? sitePath, NodeContext context)
    {
        if (sitePath is not null && SiteFile.Load(sitePath, context).Radios.Length is > 1 and var radios)
            throw new InputException(
                $"{sitePath} lists {radios} radios, and {path} is one radio's capture. Give --input the folder that holds all the captures."
            );
    }
}
