namespace Wavegraph.Formats;

/// <summary>Checks that a site file's parts agree with each other, and spells out its links and subcarriers.</summary>
public static class SiteBuilder
{
    private const int MostLinks = 65536;
    private const long MostValuesInFrame = 1 << 24;

    /// <summary>The site of something that has links, or an error that names the file by this path.</summary>
    public static Site ToSite(this SiteFile file, string path) =>
        file.FindSite(path) ?? throw new InputException($"{path} needs {IncompleteSite.NoAntennas.Lacks}. Add it.");

    /// <summary>The site, or null if it places no antennas and so tells nothing of the links.</summary>
    public static Site? FindSite(this SiteFile file, string path) => file.ToRoom(path) is { Receivers.Count: > 0 } site ? site : null;

    /// <summary>The site, which may have no antennas, for a stream that has no links.</summary>
    public static Site ToRoom(this SiteFile file, string path)
    {
        var area = file.Area?.ToArea("area", path);
        if (area is { Width: 0 } or { Depth: 0 })
            throw new InputException(
                $"{path}: \"area\" has no width or no depth. Give the least and the greatest x and y where targets can be."
            );
        var (links, offsets) = (Links(file, path), Offsets(file.Subcarriers, path));
        if ((long)links.Length * offsets.Length > MostValuesInFrame)
            throw new InputException($"{path} makes frames of more than {MostValuesInFrame} values. List fewer links or subcarriers.");
        return new()
        {
            KnownCarrierHz = file.CarrierHz,
            OffsetsHz = offsets,
            KnownArea = area,
            TargetHeight = file.TargetHeight,
            Start = file.Start is [var x, var y] ? new(x, y, file.TargetHeight) : null,
            Transmitters = Points(file.Transmitters, "transmitters", file.TargetHeight, path),
            Receivers = Points(file.Receivers, "receivers", file.TargetHeight, path),
            Links = links,
            Radios = Radios(file, path),
            Walls = FloorBuilder.Walls(file, path),
            Doors = FloorBuilder.Doors(file, path),
            Zones = FloorBuilder.Zones(file, path),
        };
    }

    /// <summary>Each is [x, y, z], or [x, y] at <paramref name="height"/>.</summary>
    public static Point3[] Points(double[][] places, string key, double height, string path) =>
        [
            .. places.Select(
                (place, index) =>
                    place switch
                    {
                        [var x, var y] => new Point3(x, y, height),
                        [var x, var y, var z] => new Point3(x, y, z),
                        _ => throw new InputException(
                            $"{path}: \"{key}[{index}]\" has {place.Length} numbers. Give [x, y, z] in metres, with decimal points and not commas."
                        ),
                    }
            ),
        ];

    private static double[] Offsets(BandEntry? band, string path) =>
        band switch
        {
            null => [],
            { OffsetsHz: { } offsets } => offsets,
            { Count: { } count, SpacingHz: { } spacing } => [.. Enumerable.Range(0, count).Select(i => (i - count / 2) * spacing)],
            _ => throw new InputException($"{path}: \"subcarriers\" is incomplete. Give \"count\" and \"spacingHz\", or \"offsetsHz\"."),
        };

    private static Link[] Links(SiteFile file, string path)
    {
        var (transmitters, receivers) = (file.Transmitters.Length, file.Receivers.Length);
        if (transmitters == 0 || receivers == 0)
            return [.. Enumerable.Range(0, receivers).Select(receiver => new Link(null, receiver))];
        if ((file.Links?.Length ?? (long)transmitters * receivers) is 0 or > MostLinks)
            throw new InputException($"{path}: a site has from 1 to {MostLinks} links. List those that were measured under \"links\".");
        if (file.Links is null)
            return [.. Enumerable.Range(0, transmitters * receivers).Select(link => new Link(link / receivers, link % receivers))];
        return
        [
            .. file.Links.Select(
                (link, index) =>
                    link is [>= 0 and var from, >= 0 and var to] && from < transmitters && to < receivers
                        ? new Link(from, to)
                        : throw new InputException(
                            $"{path}: \"links[{index}]\" is [{string.Join(", ", link)}]. Give [transmitter, receiver], counted from 0, of {transmitters} and {receivers}."
                        )
            ),
        ];
    }

    private static Radio[] Radios(SiteFile file, string path)
    {
        if (file.Receivers.Length == 0)
            return [];
        if (Array.FindIndex(file.Radios, radio => radio.Receivers.Length == 0) is >= 0 and var bare)
            throw new InputException(
                $"{path}: \"radios[{bare}].receivers\" is missing. List its antennas' places in \"receivers\", from 0."
            );
        var taken = new HashSet<int>();
        foreach (var receiver in file.Radios.SelectMany(radio => radio.Receivers))
        {
            if (receiver < 0 || receiver >= file.Receivers.Length)
                throw new InputException(
                    $"{path}: \"radios\" names receiver {receiver}, and there are {file.Receivers.Length}. Count them from 0."
                );
            if (!taken.Add(receiver))
                throw new InputException(
                    $"{path}: \"radios\" names receiver {receiver} twice. Give each antenna its own entry in \"receivers\"."
                );
        }

        return
        [
            .. file.Radios.Select(radio => new Radio(radio.Receivers) { Mac = radio.Mac?.Trim().ToLowerInvariant().Replace('-', ':') }),
        ];
    }
}
