using System.Text.Json;
using System.Text.Json.Serialization;

namespace Wavegraph.Formats;

/// <summary>Writes the site.json of a stream of frames. What the stream does not know is made up, and the description says what.</summary>
public static class SiteWriter
{
    private const double UsualCarrierHz = 5.32e9,
        UsualSpacingHz = 312.5e3;

    /// <summary>Writes the site that stands beside an array of these frames, and closes the file.</summary>
    public static void Write(Stream file, StreamHeader frames) => Write(file, frames, []);

    /// <param name="file">Where it goes. It is closed.</param>
    /// <param name="frames">The frames' header.</param>
    /// <param name="captures">The capture of each radio, which the site is to name.</param>
    public static void Write(Stream file, StreamHeader frames, IReadOnlyList<(string Name, LoneRadio Radio)> captures)
    {
        var (site, description) = frames.FindPart<Site>() is { } known
            ? (known, null)
            : MadeUp(frames, [.. captures.Select(capture => capture.Radio)]);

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
            ("carrierHz", site.KnownCarrierHz),
            ("frameRateHz", frames.Rate),
            ("area", site.KnownArea is { } area ? AreaEntry.Of(area) : null),
            (
                "walls",
                site.Walls.Count == 0
                    ? null
                    : site.Walls.Select(wall => new WallEntry { Points = FloorBuilder.Pairs(wall.Points), LossDb = wall.LossDb })
            ),
            (
                "doors",
                site.Doors.Count == 0
                    ? null
                    : site.Doors.Select(door => new DoorEntry
                    {
                        Name = door.Name,
                        From = [door.From.X, door.From.Y],
                        To = [door.To.X, door.To.Y],
                    })
            ),
            (
                "zones",
                site.Zones.Count == 0
                    ? null
                    : site.Zones.Select(zone => new ZoneEntry { Name = zone.Name, Polygon = FloorBuilder.Pairs(zone.Outline.Corners) })
            ),
            ("targetHeight", site.TargetHeight),
            ("start", site.Start is var (x, y, _) ? new[] { x, y } : null),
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
                site.Radios.Select(
                    (radio, index) =>
                        new
                        {
                            receivers = radio.Receivers,
                            mac = radio.Mac,
                            capture = captures.ElementAtOrDefault(index).Name,
                        }
                )
            ),
            ("subcarriers", captures.Count == 0 ? new { offsetsHz = site.OffsetsHz } : null),
            ("facts", captures.Count == 0 && facts.Count > 0 ? facts : null),
        ];
        var options = new JsonSerializerOptions
        {
            PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
            DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        };
        var lines = entries
            .Where(entry => entry.Value is not null)
            .Select(entry => $"  \"{entry.Key}\": {JsonSerializer.Serialize(entry.Value, options)}");
        using var text = new StreamWriter(file);
        text.Write($"{{\n{string.Join(",\n", lines)}\n}}\n");
    }

    private static (Site Site, string? Description) MadeUp(StreamHeader frames, List<LoneRadio> radios)
    {
        var (links, subcarriers) = frames.GetFrameShape();
        radios = radios.Count > 0 ? radios : [frames.FindPart<LoneRadio>() ?? new(null, 1, links)];
        var (carrierHz, hasBand) = (radios.Max(radio => radio.CarrierHz), frames.Axes[^1].Unit == "Hz");
        var site = new Site
        {
            CarrierHz = carrierHz ?? UsualCarrierHz,
            OffsetsHz = hasBand
                ? frames.Axes[^1].Values
                : [.. Enumerable.Range(-subcarriers / 2, subcarriers).Select(index => index * UsualSpacingHz)],
            Area = new(0, 5, 0, 5),
            Transmitters = [.. Enumerable.Repeat(new Point3(0, 0, 1), radios.Min(radio => radio.Streams))],
            Receivers = [.. radios.SelectMany((radio, index) => Enumerable.Repeat(new Point3(5, index, 1), radio.Antennas))],
            Links = [],
            Radios =
            [
                .. radios.Select(
                    (radio, index) => new Radio([.. Enumerable.Range(radios[..index].Sum(earlier => earlier.Antennas), radio.Antennas)])
                ),
            ],
        };
        var also = (carrierHz is null ? ", carrierHz" : "") + (hasBand ? "" : ", subcarriers, frameRateHz");
        return (site, $"These are made up, for you to fill in: area, transmitters, receivers{also}. Positions are [x, y, z] in metres.");
    }
}
