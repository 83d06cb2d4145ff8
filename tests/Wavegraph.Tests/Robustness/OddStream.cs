using System.Numerics;

namespace Wavegraph.Tests.Robustness;

public enum Oddity
{
    None,
    Empty,
    OneMessage,
    ManyTargets,
    OneLink,
    OneSubcarrier,
    Zeros,
    Constant,
    AllNaN,
    SomeNaN,
    Huge,
    OneHuge,
    Tiny,
    OneInstant,
    Shuffled,
    ClocksShuffled,
    Leap,
    HugeTimes,
}

/// <summary>Makes a stream of any port type, in the shape that its header gives, with one thing odd about it.</summary>
internal sealed class OddStream(StreamHeader ordinary, Oddity oddity)
{
    // Enough to fill the longest window of a shipped graph, and few where messages are large and slow.
    private const int MostMessages = 400,
        MostScans = 24,
        FewestMessages = 5,
        MostValues = 100_000;

    private readonly StreamHeader header = Narrowed(ordinary, oddity);
    private readonly Random random = new(1);
    private int index;

    private bool IsNaN => oddity == Oddity.AllNaN || (oddity == Oddity.SomeNaN && random.Next(4) == 0);

    private bool IsHuge => oddity == Oddity.Huge || (oddity == Oddity.OneHuge && index == 2);

    private double Interval => 1 / (header.Rate ?? 10);

    private int[] Shape => [.. header.Axes.Select(axis => axis.Values.Count)];

    public Feed<IMessage> Feed => new(header, Messages());

    private static StreamHeader Narrowed(StreamHeader header, Oddity oddity)
    {
        if (
            oddity is not (Oddity.OneLink or Oddity.OneSubcarrier)
            || header.PortType is not ("frames" or "windows" or "reference-points" or "calibrations")
            || header.FindPart<Site>() is not { } site
        )
            return header;
        var narrow = header.WithFramesOf(oddity == Oddity.OneLink ? site with { Links = [site.Links[0]] } : site with { OffsetsHz = [0] });
        return narrow with { Axes = [.. header.Axes.SkipLast(2), .. narrow.Axes] };
    }

    private IEnumerable<Timed<IMessage>> Messages()
    {
        var most = header.PortType is "frames" or "packets" ? MostMessages : MostScans;
        var count = oddity switch
        {
            Oddity.Empty => 0,
            Oddity.OneMessage => 1,
            _ => Math.Clamp(MostValues / Shape.Aggregate(1, (size, length) => size * length), FewestMessages, most),
        };
        for (index = 0; index < count; index++)
        {
            var time = oddity switch
            {
                Oddity.OneInstant => 1,
                Oddity.Shuffled => (index ^ 1) * Interval,
                Oddity.Leap => index * Interval + (index > count / 2 ? 1e9 : 0),
                Oddity.HugeTimes => 1e300 * (1 + index),
                _ => index * Interval,
            };
            yield return new(time, Message(oddity == Oddity.ClocksShuffled ? random.NextDouble() * 1e3 : time));
        }
    }

    private IMessage Message(double clock) =>
        header.PortType switch
        {
            "frames" => Frame(clock),
            "windows" => new CsiWindow(Several(Shape[0], _ => Frame(clock)), header.Axes[0].Values[1] - header.Axes[0].Values[0]),
            "packets" => new CsiPacket
            {
                Csi = Frame(3, 30),
                Antennas = [0, 1, 2],
                OffsetsHz = Several(30, subcarrier => 625e3 * (subcarrier - 15)),
                Clock = clock,
            },
            "reference-points" => new ReferencePoint(Frame(clock), new(Number(), Number(), Number())),
            "calibrations" => new ArrayCalibration(Frame(clock), Several(Shape[0], _ => new AntennaFit(9, 0, 0.1))),
            "spectra" => Spectrum(),
            "echoes" => new Echoes(Several(6, _ => new Echo(Number(), Number() / 4, Number()))),
            "detections" => new Detections(Several(8, _ => new Detection(Number(), Number(), Number(), Number(), Number()))),
            "tracks" => new Tracks(
                Several(oddity == Oddity.ManyTargets ? 20 : 1, id => new Track(id, Number(), Number(), Number(), Number()))
            ),
            "evidence" => Place(Number(), Number()),
            "metrics" => new Metrics("error (m)", new Dictionary<string, double> { ["a"] = Number() }),
            _ => throw new NotSupportedException($"Add the port type {header.PortType} to {nameof(OddStream)}."),
        };

    private static Evidence Place(double east, double north) => Evidence.OfPlace((x, y) => -double.Hypot(x - east, y - north));

    private static T[] Several<T>(int count, Func<int, T> make) => [.. Enumerable.Range(0, count).Select(make)];

    private double Number() => IsNaN ? double.NaN : Scaled(2 + random.NextDouble() / 2, 1e300);

    private double Scaled(double value, double huge) =>
        oddity switch
        {
            Oddity.Zeros => 0,
            Oddity.Constant => 1,
            Oddity.Tiny => value / huge,
            _ => IsHuge ? value * huge : value,
        };

    private float Single(double value) => (float)Scaled(value, 1e38);

    private Spectrum Spectrum()
    {
        var rows = Several(Shape[..^1].Aggregate(1, (size, length) => size * length), _ => IsNaN);
        return new(Several(rows.Length * Shape[^1], cell => rows[cell / Shape[^1]] ? float.NaN : Single(random.NextDouble())), Shape);
    }

    private CsiFrame Frame(double clock) =>
        Frame(Shape[^2], Shape[^1]).WithReadings(Several(Shape[^2], _ => clock), Several(Shape[^2], _ => IsNaN ? float.NaN : Single(1)));

    private CsiFrame Frame(int links, int subcarriers)
    {
        var lost = Several(links, _ => IsNaN);
        return CsiFrame.Create(links, subcarriers, (link, _) =>
            lost[link] ? new(double.NaN, double.NaN) : new Complex(Single(1 + random.NextDouble()), Single(random.NextDouble()))
        );
    }
}
