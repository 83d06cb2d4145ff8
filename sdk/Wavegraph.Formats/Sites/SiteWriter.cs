using System.Text.Json;
using System.Text.Json.Serialization;

namespace Wavegraph.Formats;

/// <summary>Writes the site.json of a stream of frames. What the stream does not know is made up, and the description says what.</summary>
public static class SiteWriter
{
    private const double UsualCarrierHz = 5.32e9,
        UsualSpacingHz = 312.5e3;

    /// <param name="file">Where it goes. It is closed.</param>
    /// <param name="frames">The frames' header.</param>
    /// <param name="capture">The capture that the site is to name, or null for a site beside an array.</param>
    public static void Write(Stream file, StreamHeader frames, string? capture)
    {
        var (site, description) = frames.FindPart<Site>() is { } known ? (known, null) : MadeUp(frames);

        // The times say for themselves whether they are even.
        var facts = frames
            .Facts.Where(fact => fact.Key != Facts.EvenlySampled)
            .OrderBy(fact => fact.Key, StringComparer.Ordinal)
            .ToDictionary();
        static double[][] Places(IEnumerable<Point3> points) => [.. points.Select(point => new[] { point.X, point.Y, point.Z })];
        (string Key, object? Value)[] entries =
        [
            ("version", 1),
            ("description", description),
            ("carrierHz", site.CarrierHz),
            ("frameRateHz", frames.Rate),
            ("area", new { x = new[] { site.Area.MinX, site.Area.MaxX }, y = new[] { site.Area.MinY, site.Area.MaxY } }),
            ("targetHeight", site.TargetHeight),
            ("transmitters", Places(site.Transmitters)),
            ("receivers", Places(site.Receivers)),
            (
                "links",
                description is not null || site.Transmitters.Count == 0
                    ? null
                    : site.Links.Select(link => new[] { link.Transmitter, link.Receiver })
            ),
            (
                "radios",
                site.Radios.Select(radio => new
                {
                    receivers = radio.Receivers,
                    mac = radio.Mac,
                    capture,
                })
            ),
            ("subcarriers", capture is null ? new { offsetsHz = site.OffsetsHz } : null),
            ("facts", capture is null && facts.Count > 0 ? facts : null),
        ];
        var options = new JsonSerializerOptions { DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull };
        var lines = entries
            .Where(entry => entry.Value is not null)
            .Select(entry => $"  \"{entry.Key}\": {JsonSerializer.Serialize(entry.Value, options)}");
        using var text = new StreamWriter(file);
        text.Write($"{{\n{string.Join(",\n", lines)}\n}}\n");
    }

    private static (Site Site, string? Description) MadeUp(StreamHeader frames)
    {
        var (links, subcarriers) = frames.GetFrameShape();
        var (radio, hasBand) = (frames.FindPart<LoneRadio>() ?? new(null, 1, links), frames.Axes[^1].Unit == "Hz");
        var site = new Site
        {
            CarrierHz = radio.CarrierHz ?? UsualCarrierHz,
            OffsetsHz = hasBand
                ? frames.Axes[^1].Values
                : [.. Enumerable.Range(-subcarriers / 2, subcarriers).Select(index => index * UsualSpacingHz)],
            Area = new(0, 5, 0, 5),
            Transmitters = [.. Enumerable.Repeat(new Point3(0, 0, 1), radio.Streams)],
            Receivers = [.. Enumerable.Repeat(new Point3(5, 0, 1), radio.Antennas)],
            Links = [],
            Radios = [new([.. Enumerable.Range(0, radio.Antennas)])],
        };
        var also = (radio.CarrierHz is null ? ", carrierHz" : "") + (hasBand ? "" : ", subcarriers, frameRateHz");
        return (site, $"These are made up, for you to fill in: area, transmitters, receivers{also}. Positions are [x, y, z] in metres.");
    }
}
