using Wavegraph.Formats;

namespace Wavegraph.RoundTrip.Devices;

/// <summary>Turns whatever datagrams come into a site's frames, and accounts for each one that it leaves out.</summary>
public sealed class ReportSorter(RingSite ring, NodeContext context)
{
    private const int MostNamed = 8;

    // Channels are 5 MHz apart, and an error this small does not move a track.
    private const double CarrierTolerance = 0.01;

    private readonly CycleAssembler assembler = new(ring);
    private readonly HashSet<(MacAddress Asker, MacAddress Responder)> unlistedPairs = [];
    private readonly (MacAddress Asker, MacAddress Responder)[] pairs = Array.ConvertAll(ring.Exchanges, exchange =>
        (ring.Addresses[exchange.Asker], ring.Addresses[exchange.Responder])
    );

    private readonly int bins = ring.Bins;
    private long foreign,
        damaged,
        overheard,
        unlisted;

    public long Datagrams { get; private set; }

    /// <summary>How many reports were of the site's exchanges.</summary>
    public long Exchanges { get; private set; }

    /// <summary>What the datagrams so far were, where none was of use, with the remedy.</summary>
    public string WhyNothing =>
        unlisted > 0 ? $"The devices report only exchanges that {ring.Path} does not list. {UnlistedRemedy}"
        : overheard > 0
            ? "The devices report only requests and what they overhear. Check that the responders answer, and that the askers' own reports come here."
        : damaged > 0
            ? "Every report is damaged or of another version than 2 and 3. Check the firmware, and that a capture keeps whole packets (tcpdump -s 0)."
        : "None of the datagrams is a round-trip report. Check the port, and that the devices run the round-trip firmware.";

    private string UnlistedRemedy =>
        $"They include {string.Join(", ", unlistedPairs.Select(pair => $"{pair.Asker} asking {pair.Responder}"))}. "
        + "Correct each \"mac\" under \"radios\", and list the devices in ring order or their exchanges under \"links\".";

    /// <summary>The frames of datagrams that have their times of arrival. Idle signs are passed on.</summary>
    public IEnumerable<Timed<CsiFrame>> Frames(IEnumerable<Timed<Datagram>> datagrams)
    {
        try
        {
            foreach (var datagram in datagrams)
            {
                if (!datagram.IsIdle)
                    Sort(datagram.Value.Payload, datagram.Time);
                assembler.WaitUntil(datagram.Time);
                while (assembler.Frames.TryDequeue(out var frame))
                    yield return frame;
                if (datagram.IsIdle)
                    yield return default;
            }

            assembler.WaitUntil(double.PositiveInfinity);
            while (assembler.Frames.TryDequeue(out var frame))
                yield return frame;
        }
        finally
        {
            // A live run never reaches the end of its datagrams.
            Account();
        }
    }

    private void Sort(ReadOnlyMemory<byte> datagram, double arrival)
    {
        Datagrams++;
        if (!WireFormat.HasMagic(datagram.Span))
            foreign++;
        else if (WireFormat.Decode(datagram) is not { } report)
            damaged++;
        else if (report.Exchange is not { } response)
            overheard++;
        else if (Math.Min(report.Measurement.Bins, response.OfRequest.Bins) < bins)
            damaged++;
        else
            Take(report, response, arrival);
    }

    private void Take(Report report, Response response, double arrival)
    {
        var pair = (response.Receiver, response.Sender);
        if (Array.IndexOf(pairs, pair) is not (>= 0 and var exchange))
        {
            unlisted++;
            if (unlistedPairs.Count < MostNamed)
                unlistedPairs.Add(pair);
            return;
        }

        if (Exchanges++ == 0 && report.Channel > 0 && Math.Abs(report.CarrierHz / ring.Site.CarrierHz - 1) > CarrierTolerance)
            context.Warn(
                $"The devices are on channel {report.Channel}, and {ring.Path} has another carrier. Give \"carrierHz\": {report.CarrierHz / 1e9}e9."
            );
        assembler.Add(exchange, response, report.Measurement, arrival);
    }

    private void Account()
    {
        (string Counter, long Count, string Words)[] skipped =
        [
            ("overheardReports", overheard, "overheard"),
            ("repeatedReports", assembler.Repeated, "repeated"),
            ("lateReports", assembler.Late, "late"),
            ("unlistedReports", unlisted, "of other devices"),
            ("damagedDatagrams", damaged, "damaged"),
            ("foreignDatagrams", foreign, "foreign"),
        ];
        context.Count("datagrams", Datagrams);
        Array.ForEach(skipped, kind => context.Count(kind.Counter, kind.Count));
        var kinds = string.Join(", ", skipped.Where(kind => kind.Count > 0).Select(kind => $"{kind.Count} {kind.Words}"));
        context.Note(
            $"Used {Datagrams - skipped.Sum(kind => kind.Count)} of {Datagrams} datagrams.{(kinds.Length > 0 ? $" Skipped: {kinds}." : "")}"
        );
        if (unlisted > 0 && Exchanges > 0)
            context.Warn($"Some exchanges are not in {ring.Path}, and were left out. {UnlistedRemedy}");
    }
}
