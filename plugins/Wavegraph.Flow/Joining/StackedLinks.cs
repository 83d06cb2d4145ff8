using Wavegraph.Estimation;
using Wavegraph.Flow.Checks;

namespace Wavegraph.Flow.Joining;

/// <summary>Stacks the links of several streams of frames, or of spectra with one row a link.</summary>
/// <remarks>
/// Messages that fall within one interval become one, in which the links of a wire that has none are lost. The streams must share
/// their carrier and their subcarriers or bins. The site has the antennas of all.
/// </remarks>
[Node("flow.stack", KeepsType = true)]
public sealed class StackedLinks : Node
{
    // A share. The Doppler of carriers that are closer is the same.
    private const double Alike = 0.002;

    private ScanGroups<IMessage> groups = null!;
    private int[] links = [];
    private int width;

    /// <summary>The streams, in the order of their links.</summary>
    public Inputs<IMessage> In { get; } = new();

    /// <summary>One stream with all links.</summary>
    public Output<IMessage> Out { get; } = new();

    protected override void Validate(StreamHeader declared) =>
        PortTypes.Demand(declared, "flow.merge joins detections and tracks.", "frames", "spectra");

    protected override void Open()
    {
        Validate(In.Header);
        PortTypes.DemandAlike(In);
        links = [.. In.Select(input => LinksOf(input.Header))];
        (width, groups) = (In.Header.Axes[1].Values.Count, new(In, null, (time, parts) => Out.Send(Stacked(parts), time)));
        var header = JoinedStreams.Header(In) with { Axes = [Axis.Counting("link", links.Sum()), In.Header.Axes[1]] };
        if (header.FindPart<Site>() is not null)
            header = header.WithPart(JoinedStreams.Site(In.Select(input => input.Header.GetSite())));
        if (In.Any(input => input.Header.Rate != header.Rate))
            header = header.WithFact(Facts.EvenlySampled, false);
        Out.Header = In.Count > 1 ? header.WithFact(Facts.CoherentAcrossAntennas, false) : header;
        In.OnMessage((wire, part) => groups.Add(wire, Time, part));
    }

    protected override void Advance(double time) => Out.Advance(groups.Advance(time));

    protected override void Finish() => groups.Flush();

    private int LinksOf(StreamHeader stream)
    {
        const string Remedy = "Turn each into evidence, which a tracker takes from any sensors.";
        if (stream.Axes is not [{ Name: "link" } rows, var columns])
            throw new InputException(
                $"A stream is over {string.Join(" and ", stream.Axes.Select(axis => axis.Name))}, and not one row a link. {Remedy}"
            );
        var first = In.Header.Axes[1].Values;
        if (
            columns.Values.Count != first.Count
            || columns.Values.Zip(first).Any(pair => Math.Abs(pair.First - pair.Second) > Alike * Math.Abs(first[^1] - first[0]))
        )
            throw new InputException($"The streams differ in their {columns.Name} axis. Give them the same subcarriers, rate and window.");
        if (Math.Abs(stream.FindPart<Site>()?.KnownCarrierHz / In.Header.FindPart<Site>()?.KnownCarrierHz - 1 ?? 0) > Alike)
            throw new InputException($"The streams have different carriers, and a site has one. {Remedy}");
        return rows.Values.Count;
    }

    private IMessage Stacked(IReadOnlyList<Timed<IMessage>> parts)
    {
        var (total, isFrame) = (links.Sum(), In.Header.PortType == "frames");
        var values = new float[(isFrame ? 2 : 1) * total * width];
        Array.Fill(values, float.NaN);
        (double[]? Clocks, float[]? Offsets) readings = default;
        for (int wire = 0, first = 0; wire < parts.Count; first += links[wire++])
        {
            (parts[wire].Value as Spectrum)?.Power.Span.CopyTo(values.AsSpan(first * width));
            if (parts[wire].Value is not CsiFrame frame)
                continue;
            frame.Real.CopyTo(values.AsSpan(first * width));
            frame.Imaginary.CopyTo(values.AsSpan((total + first) * width));
            if (!frame.Clocks.IsEmpty)
                frame.Clocks.CopyTo((readings.Clocks ??= [.. Enumerable.Repeat(double.NaN, total)]).AsSpan(first));
            if (!frame.CarrierOffsets.IsEmpty)
                frame.CarrierOffsets.CopyTo((readings.Offsets ??= [.. Enumerable.Repeat(float.NaN, total)]).AsSpan(first));
        }

        return isFrame ? CsiFrame.Of(total, width, values, readings.Clocks, readings.Offsets) : new Spectrum(values, [total, width]);
    }
}
