using Wavegraph.Tracking.Kalman;

namespace Wavegraph.Tests.Tracking;

public class KalmanTrackerTests
{
    private const double Rate = 10;

    [Fact]
    public void A_missed_target_and_a_new_one_in_one_scan_are_joined_by_the_plain_assignment_and_not_by_the_penalty()
    {
        // One walks along y = 0 and is hidden in scans 20 to 24. In scan 20 another appears at y = 4.
        Detections[] scans =
        [
            .. Enumerable
                .Range(0, 40)
                .Select(i => Scan(i is < 20 or > 24 ? new Detection(i / Rate, 0) : null, i >= 20 ? new Detection(2, 4) : null)),
        ];

        var plain = Follow(new() { KeepHits = 5, Assignment = Pairing.Plain }, scans);
        var penalised = Follow(new() { KeepHits = 5 }, scans);

        Assert.Equal((0, 4), (Math.Round(plain[1][0].Value.Y), Math.Round(plain[1][^1].Value.Y)));
        Assert.Equal([40, 20], penalised.Values.Select(rows => rows.Length));
        Assert.All(penalised[1], row => Assert.Equal(0, row.Value.Y));
        Assert.All(penalised[1][20..25], row => Assert.Equal(row.Time, row.Value.X, 0.01));
        Assert.All(penalised[2], row => Assert.Equal(4, row.Value.Y));
    }

    [Fact]
    public void Pairs_beyond_the_gate_are_dropped_and_cannot_steal_a_point()
    {
        Detection[] predictions = [new(0, 0), new(1.4, 0.1)],
            points = [new(1.2, 0), new(6, 2)];
        var (plain, penalised) = (new int[2], new int[2]);

        new PenalisedAssignment(double.PositiveInfinity, 1000).Solve(predictions, points, plain);
        new PenalisedAssignment(1, 1000).Solve(predictions, points, penalised);

        Assert.Equal([0, 1], plain);
        Assert.Equal([-1, 0], penalised);
    }

    [Theory]
    [InlineData(1000)]
    [InlineData(1.1)]
    public void The_assignment_costs_what_brute_force_finds_for_the_papers_problem(double penalty)
    {
        var (assignment, random) = (new PenalisedAssignment(1, penalty), new Random(1));
        for (var trial = 0; trial < 500; trial++)
        {
            Detection[] Some() =>
                [.. Enumerable.Range(0, random.Next(7)).Select(_ => new Detection(3 * random.NextDouble(), 3 * random.NextDouble()))];
            var (predictions, points) = (Some(), Some());
            var pointOf = new int[predictions.Length];
            double Saving(int row, int column) =>
                double.Hypot(predictions[row].X - points[column].X, predictions[row].Y - points[column].Y) is <= 1 and var distance
                    ? penalty - distance
                    : 0;
            double Best(int row, int taken) =>
                row == predictions.Length
                    ? 0
                    : Enumerable
                        .Range(0, points.Length)
                        .Where(column => (taken >> column & 1) == 0)
                        .Select(column => Saving(row, column) + Best(row + 1, taken | 1 << column))
                        .Append(Best(row + 1, taken))
                        .Max();

            assignment.Solve(predictions, points, pointOf);

            Assert.Equal(Best(0, 0), pointOf.Select((column, row) => column < 0 ? 0 : Saving(row, column)).Sum(), 1e-9);
        }
    }

    [Fact]
    public void Two_who_cross_keep_their_identities_although_they_merge_into_one_point()
    {
        static Detections Crossing(double t) => Math.Abs(t) < 0.25 ? Scan(new Detection(t, 0)) : Scan(new(t, t), new(t, -t));

        var tracks = Follow(new(), Enumerable.Range(-30, 61).Select(i => Crossing(i / Rate)));

        Assert.Equal([(-3, 3), (3, -3)], tracks.Values.Select(rows => (Math.Round(rows[0].Value.Y), Math.Round(rows[^1].Value.Y))));
        Assert.Equal(1, tracks[1][^1].Value.Vy, 0.01);
    }

    // Each letter is a scan. In the answer, a digit is the id that is reported there.
    [Theory]
    [InlineData("xxxxx.....", 3, "11111.....")]
    [InlineData("xxxx......", 3, "..........")]
    [InlineData("xx.xxxxx..", 3, "...11111..")]
    [InlineData("xxx...xx..", 3, "11111111..")]
    [InlineData("xxxxx....xxxxx", 3, "11111....22222")]
    [InlineData("xxxxx   xxxxx", 3, "11111   11111")]
    [InlineData("xxxxx     xxxxx", 3, "11111     22222")]
    [InlineData("xxxxxx.....", 0, "....11111..")]
    public void Tracks_are_born_coast_and_end(string seen, double lag, string reported)
    {
        var node = new KalmanTracker
        {
            ConfirmHits = 3,
            KeepHits = 5,
            MaxCoast = 0.3,
            Lag = lag,
        };
        var scans = seen.Index()
            .Where(scan => scan.Item != ' ')
            .Select(scan => new Timed<Detections>(scan.Index / Rate, Scan(scan.Item == 'x' ? new Detection(1, 1) : null)));

        var sent = new NodeTest(node).Feed(node.In, StreamHeader.Empty with { Rate = Rate }, scans).Run().Sent(node.Out);

        var found = sent.ToDictionary(
            scan => (int)Math.Round(scan.Time * Rate),
            scan => scan.Value.Items is [var track] ? $"{track.Id}" : "."
        );
        Assert.Equal(reported, string.Concat(seen.Select((_, i) => found.GetValueOrDefault(i, " "))));
    }

    [Fact]
    public void Two_hundred_targets_are_held_in_clutter()
    {
        var node = new KalmanTracker();

        var sent = new NodeTest(node)
            .Feed(node.In, StreamHeader.Empty with { Rate = Crowd.Rate }, Crowd.Scans(200, 15))
            .Run()
            .Sent(node.Out);

        Assert.InRange(Crowd.Held(200, sent), 190, 200);
        Assert.InRange(sent.Max(scan => scan.Value.Items.Count), 200, 203);
    }

    [Fact]
    public void Points_that_are_nowhere_are_ignored() =>
        Assert.Single(
            Follow(
                new() { KeepHits = 1, Assignment = Pairing.Plain },
                Enumerable.Repeat(Scan(new(1, 1), new(double.NaN, 1), new(1e200, 1)), 3)
            )
        );

    [Fact]
    public void A_penalty_below_the_gate_and_raw_point_clouds_are_refused()
    {
        Assert.Contains("Make it the larger", Assert.Throws<InputException>(() => Follow(new() { Penalty = 0.5 }, [])).Message);
        Assert.Contains("localization.dbscan", Assert.Throws<InputException>(() => Follow(new(), [new(new Detection[6000])])).Message);
    }

    private static Detections Scan(params Detection?[] points) => new([.. points.OfType<Detection>()]);

    private static SortedDictionary<int, Timed<Track>[]> Follow(KalmanTracker node, IEnumerable<Detections> scans) =>
        new(
            new NodeTest(node)
                .Feed(node.In, StreamHeader.Empty with { Rate = Rate }, scans)
                .Run()
                .Sent(node.Out)
                .SelectMany(scan => scan.Value.Items.Select(track => new Timed<Track>(scan.Time, track)))
                .GroupBy(row => row.Value.Id)
                .ToDictionary(rows => rows.Key, rows => rows.ToArray())
        );
}
