using Wavegraph.Formats;

namespace Wavegraph.Radios.Recordings;

/// <summary>
/// The round trips in WSR logs. Link 2k is a request, from anchor k's log, and link 2k+1 its response, from the device's. Each packet
/// gives its first antenna. They are paired by their counter, and timed by the device, since an anchor's wall clock may be anything.
/// </summary>
internal sealed class WsrExchanges
{
    private const int SurveyedFrames = 200;

    private readonly Site site;
    private readonly Feed<CsiPacket> device;
    private readonly (long Address, Feed<CsiPacket> Log)[] anchors;

    /// <param name="site">With each anchor twice among its receivers.</param>
    /// <param name="logs">Those of its radios, in order.</param>
    /// <param name="path">The site's file.</param>
    public WsrExchanges(Site site, IReadOnlyList<Feed<CsiPacket>> logs, string path)
    {
        int Hearing(int receiver) => site.Radios.ToList().FindIndex(radio => radio.Receivers.Contains(receiver));
        var pairs = Enumerable.Range(0, site.Receivers.Count / 2).Select(k => (There: Hearing(2 * k), Back: Hearing(2 * k + 1))).ToList();
        if (
            site.Transmitters.Count > 0
            || pairs.Count == 0
            || pairs.Exists(pair => pair.There < 0 || pair.Back < 0 || pair.Back != pairs[0].Back || pair.There == pair.Back)
        )
            throw new InputException(
                $"{path} does not describe WSR round trips. Give no transmitters, and each anchor twice under \"receivers\": "
                    + "the first for the anchor's radio and the second for the device's. See docs/round-trip-device.md."
            );
        (this.site, device) = (site, logs[pairs[0].Back]);
        var heard = device.Messages.Take(SurveyedFrames * pairs.Count).Select(packet => packet.Value.Sender ?? 0).ToHashSet();
        long AddressOf(int radio) =>
            MacAddress.Parse(site.Radios[radio].Mac) is { Value: var address } && heard.Contains(address)
                ? address
                : throw new InputException(
                    $"{path}: \"radios[{radio}]\" needs the \"mac\" of an anchor that the device heard. "
                        + $"Choose from {string.Join(", ", heard.Order().Select(value => new MacAddress(value)))}."
                );
        anchors = [.. pairs.Select(pair => (AddressOf(pair.There), logs[pair.There]))];
    }

    public Feed<CsiFrame> Frames(double? rate)
    {
        var (first, times) = (device.Messages.First().Value, Cycles().Take(SurveyedFrames).Select(cycle => cycle[0].Time).ToList());
        var header = StreamHeader
            .Empty.WithFramesOf(site with { OffsetsHz = first.OffsetsHz })
            .WithPart(new StartTime(0, first.WallClock))
            .WithFact(Facts.CoherentOverTime, false)
            .WithFact(Facts.CoherentAcrossAntennas, false)
            .WithFact(Facts.EvenlySampled, false);
        return new(
            header with
            {
                Rate = rate ?? (times[^1] > times[0] ? Math.Round((times.Count - 1) / (times[^1] - times[0])) : null),
            },
            Paired()
        );
    }

    private static void Copy(CsiPacket packet, int link, Span<float> real, Span<float> imaginary, double[] clocks)
    {
        var (row, width) = (packet.Antennas.ToList().IndexOf(packet.Antennas.Min()) * packet.Streams, packet.Csi.Subcarriers);
        for (var i = 0; i < width; i++)
            (real[link * width + i], imaginary[link * width + i]) = (packet.Csi.RealOf(row)[i], packet.Csi.ImaginaryOf(row)[i]);
        clocks[link] = packet.Clock;
    }

    /// <summary>The device's packets, until an anchor answers again.</summary>
    private IEnumerable<List<Timed<CsiPacket>>> Cycles()
    {
        var cycle = new List<Timed<CsiPacket>>();
        foreach (var packet in device.Messages.Where(packet => Array.Exists(anchors, anchor => anchor.Address == packet.Value.Sender)))
        {
            if (cycle.Exists(earlier => earlier.Value.Sender == packet.Value.Sender))
            {
                yield return cycle;
                cycle = [];
            }

            cycle.Add(packet);
        }

        yield return cycle;
    }

    private IEnumerable<Timed<CsiFrame>> Paired()
    {
        var requests = Array.ConvertAll(anchors, anchor => anchor.Log.Messages.Select(packet => packet.Value).GetEnumerator());
        try
        {
            var next = Array.ConvertAll(requests, log => log.MoveNext() ? log.Current : null);
            foreach (var cycle in Cycles())
            {
                var clocks = Enumerable.Repeat(double.NaN, 2 * anchors.Length).ToArray();
                var frame = CsiFrame.Create(clocks.Length, cycle[0].Value.Csi.Subcarriers, out var real, out var imaginary);
                real.Fill(float.NaN);
                imaginary.Fill(float.NaN);
                foreach (var (_, response) in cycle)
                {
                    var k = Array.FindIndex(anchors, anchor => anchor.Address == response.Sender);
                    while (next[k]?.Sequence < response.Sequence)
                        next[k] = requests[k].MoveNext() ? requests[k].Current : null;
                    Copy(response, 2 * k + 1, real, imaginary, clocks);
                    if (next[k] is { } request && request.Sequence == response.Sequence)
                        Copy(request, 2 * k, real, imaginary, clocks);
                }

                yield return new(cycle[0].Time, frame.WithReadings(clocks, null));
            }
        }
        finally
        {
            Array.ForEach(requests, log => log.Dispose());
        }
    }
}
