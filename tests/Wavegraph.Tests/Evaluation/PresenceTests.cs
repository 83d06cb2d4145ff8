using System.Text;
using MathNet.Numerics.Distributions;
using Wavegraph.Evaluation.Presence;

namespace Wavegraph.Tests.Evaluation;

public class PresenceTests
{
    private const int Subcarriers = 56;

    private static readonly Site Band = Sites.WithLinks(2) with
    {
        OffsetsHz = [.. Enumerable.Range(0, Subcarriers).Select(i => 312.5e3 * i)],
    };

    [Theory]
    [InlineData(10)]
    [InlineData(100)]
    [InlineData(1000)]
    public void A_walk_on_one_link_is_found_at_any_rate_and_a_door_is_not(double rate)
    {
        var rows = Run(rate, 30, isMoving: time => time is > 4 and < 4.6 or > 10 and < 20);

        Assert.All(rows.Where(row => row.Time is > 1 and < 9 or > 22.5), row => Assert.Equal("0", row.Moving));
        Assert.All(rows.Where(row => row.Time is > 11.5 and < 19.5), row => Assert.Equal("1", row.Moving));
        Assert.Equal(("0", "1"), (rows[20].Present, rows[^1].Present));
    }

    [Fact]
    public void A_silence_too_few_packets_and_a_weak_signal_are_unknown_with_their_reason()
    {
        var silent = Run(100, 20, _ => false, isHeard: time => time is < 5 or > 15);

        Assert.All(silent.Zip(silent.Skip(1)), pair => Assert.Equal(0.25, pair.Second.Time - pair.First.Time, 3));
        Assert.All(silent.Where(row => row.Time is > 7 and < 14), row => Assert.Equal(("", "no packets"), (row.Moving, row.Reason)));
        Assert.Equal("too few packets", Run(3, 10, _ => true)[^1].Reason);
        Assert.Equal("too weak a signal", Run(100, 5, _ => true, noise: 0.5)[^1].Reason);
    }

    [Fact]
    public void What_never_rests_becomes_the_room_s_own()
    {
        var noise = new RoomNoise();

        var weighed = Enumerable.Range(0, 4 * 1200).Select(i => noise.Weigh(i / 4.0, 3)).ToList();

        Assert.Equal((3, 2.0 / 3), (weighed[4 * 600], Math.Round(weighed[^1] * 3, 6) / 3));
    }

    [Fact]
    public void A_track_that_trembles_on_a_border_enters_and_leaves_once()
    {
        var zone = new Zone("=sofa, left", new([new(0, 0, 0), new(2, 0, 0), new(2, 5, 0), new(0, 5, 0)]));
        static double X(double time) =>
            (
                time is < 5 or > 25 ? 4
                : time < 8 ? 1
                : 2
            )
            + 0.2 * Math.Sin(2 * time);
        var node = new ZoneCounter();

        var result = new NodeTest(node)
            .Feed(
                node.In,
                (Band with { Zones = [zone] }).Header(10),
                Enumerable.Range(0, 300).Select(i => new Tracks([new(7, X(i / 10.0), 1)]))
            )
            .Run();

        Assert.Equal(
            "t,zone,id,event,count\n6,\"'=sofa, left\",7,enter,1\n26.1,\"'=sofa, left\",7,exit,0\n",
            Encoding.UTF8.GetString(result.Files["zones.csv"])
        );
        Assert.Equal([1, 1], result.Sent(node.Out)[150].Value.Values.Values);
    }

    private static List<(double Time, string Moving, string Present, string Reason)> Run(
        double rate,
        double seconds,
        Func<double, bool> isMoving,
        Func<double, bool>? isHeard = null,
        double noise = 0.02
    )
    {
        var (node, random) = (new PresenceDetector(), new Random(1));
        var frames =
            from time in Enumerable.Range(0, (int)(seconds * rate)).Select(i => i / rate)
            where isHeard?.Invoke(time) ?? true
            let gain = 1 + random.NextDouble()
            select new Timed<CsiFrame>(
                time,
                CsiFrame.Create(2, Subcarriers, (link, bin) =>
                    gain
                    * (1 + Normal.Sample(random, 0, noise) + (link == 1 && isMoving(time) ? 0.15 * Math.Cos(47 * time + bin / 9.0) : 0))
                )
            );
        var file = new NodeTest(node).Feed(node.In, Band.Header(rate), frames).Run().Files["presence.csv"];
        return
        [
            .. from line in Encoding.UTF8.GetString(file).Split('\n')[1..^1]
            let cells = line.Split(',')
            select (double.Parse(cells[0], System.Globalization.CultureInfo.InvariantCulture), cells[1], cells[2], cells[5]),
        ];
    }
}
