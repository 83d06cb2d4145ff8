using System.Text;
using Newtonsoft.Json.Linq;
using Wavegraph.Evaluation.Scoring;

namespace Wavegraph.Tests.Evaluation;

public class ScoreTests
{
    [Fact]
    public void A_case_worked_by_hand()
    {
        // For 10 s one target is tracked 0.3 m off, under a new id from 5 s on, and another is missed. A ghost stays for 2 s.
        var truth = Every(0.1, 101, time => [new(1, time, 0), new(2, time, 5)]);
        var tracks = Every(0.1, 101, time => [new(time < 4.95 ? 7 : 8, time, 0.3), .. time < 1.95 ? new Track[] { new(9, 0, 20) } : []]);

        var figures = Run(new() { BodyRadius = 0.1 }, tracks, StreamHeader.Empty, truth).Findings;

        (string, double)[] expected =
        [
            ("p50", 0.2),
            ("p95", 0.2),
            ("rmse", 0.2),
            ("coverage", 0.5),
            ("false", 0.1),
            ("falseSeconds", 2),
            ("switches", 1),
            ("mota", 1 - (100 + 20 + 1) / 200.0),
            ("idf1", 2 * 50 / (200.0 + 120)),
            ("ospa", 0.65),
            ("gospa", 0.3 + 0.5 + 0.2 * 0.5),
        ];
        Assert.All(expected, figure => Assert.Equal(figure.Item2, (double)figures[figure.Item1], 1e-5));
    }

    [Theory]
    [InlineData(0.4, 0.1)]
    [InlineData(1.0, 0.1)]
    [InlineData(0.1, 2.0)]
    public void Sparse_rows_hold_between_each_other(double truthStep, double trackStep)
    {
        var result = Run(
            new(),
            Every(trackStep, 1 + (int)Math.Round(20 / trackStep), time => [new(1, time, 0.3)]),
            StreamHeader.Empty,
            Every(truthStep, 1 + (int)Math.Round(20 / truthStep), time => [new(1, time, 0)])
        );

        Assert.Equal([0.3, 0.3, 1, 0], Figures(result, "p50", "ospa", "coverage", "false"));
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void Percentiles_lie_between_the_errors()
    {
        var result = Run(new(), Every(0.1, 5, time => [new(1, 0, time)]), StreamHeader.Empty, Every(0.1, 5, _ => [new(1, 0, 0)]));

        // Of 0, 0.1, 0.2 and 0.3 m. The last instant is the end, and is not scored.
        Assert.Equal([0.15, 0.225, 0.27], Figures(result, "p50", "p75", "p90"));
    }

    [Fact]
    public void A_gap_late_in_a_run_is_a_miss_and_a_runaway_row_is_no_track()
    {
        static Track[] Tracked(double time) =>
            time is > 94.95 and < 99.95 ? []
            : time is > 49.95 and < 54.95 ? [new(1, 0, 0), new(2, 1, 1e13)]
            : [new(1, 0, 0)];

        var result = Run(new(), Every(0.1, 2001, Tracked), StreamHeader.Empty, Every(0.1, 2001, _ => [new(1, 0, 0)]));

        Assert.Equal([0.975, 0], Figures(result, "coverage", "false"));
    }

    [Fact]
    public void A_track_in_the_empty_room_is_false_before_and_after_the_visit()
    {
        var truth = Every(0.1, 501, time => time is > 7.95 and < 17.95 ? [new(1, 0, 0)] : []);

        var result = Run(new() { Skip = 2 }, Every(0.1, 501, _ => [new(1, 0, 0.1)]), StreamHeader.Empty, truth);

        Assert.Equal([1, 40, 5, 0], Figures(result, "coverage", "falseSeconds", "false", "outside"));
    }

    [Fact]
    public void What_lies_outside_a_table_s_span_is_told()
    {
        var result = Run(new(), Every(1, 40, _ => [new(1, 0, 0)]), StreamHeader.Empty, Every(1, 10, _ => [new(1, 0, 0)]));

        Assert.Equal([0, 0.75], Figures(result, "false", "outside"));
        Assert.StartsWith("75% of the tracks lie outside", Assert.Single(result.Warnings));
    }

    [Theory]
    [InlineData("0,0,0")]
    [InlineData(",,")]
    public void A_hidden_marker_is_neither_a_miss_nor_a_false_track(string hidden)
    {
        using var scratch = new Scratch();
        string Table(string name, Func<int, string> place) =>
            scratch.Write(name, "t,x,y,z\n" + string.Concat(Enumerable.Range(0, 100).Select(row => $"{row / 10.0},{place(row)}\n")));

        var outcome = Command.Wavegraph(
            "score",
            Table("tracks.csv", row => $"{row},3,"),
            Table("truth.csv", row => row is > 30 and < 60 ? hidden : $"{row},3,1.7"),
            "--json"
        );

        var figures = JObject.Parse(outcome.Succeeded().Output);
        Assert.Equal(
            (0, 1, 0, 1),
            ((double)figures["p95"]!, (double)figures["coverage"]!, (double)figures["false"]!, (double)figures["mota"]!)
        );
    }

    [Fact]
    public void A_run_that_found_nobody_has_no_error_to_give()
    {
        var header = StreamHeader.Empty.WithPart(new Route([new(0, 0, 0), new(1, 0, 0)]));

        var result = Run(new(), Every(0.1, 50, _ => []), header, Every(0.1, 50, _ => [new(1, 0, 0)]));

        var metrics = JObject.Parse(Encoding.UTF8.GetString(result.Files["metrics.json"]));
        Assert.All(new[] { "p50", "p95", "rmse", "toRoute", "fromRoute" }, name => Assert.Null(metrics[name]));
        Assert.Equal([0, 0, 0.5], Figures(result, "coverage", "mota", "gospa"));
    }

    [Fact]
    public void A_phantom_cannot_improve_a_route_s_scores_and_pieces_of_one_walk_all_count()
    {
        var header = StreamHeader.Empty.WithPart(new Route([new(0, 0, 0), new(10, 0, 0)]));
        double[] Score(Func<double, Track[]> tracks) => Figures(Run(new(), Every(0.1, 101, tracks), header, []), "toRoute", "fromRoute");

        Assert.Equal([0.2, 0.2], Score(time => [new(1 + (int)(time / 3), time, 0.2)]));
        Assert.Equal([0.2, 0.2], Score(time => [new(1, time, 0.2), .. time > 1 ? new Track[] { new(2, time, -0.05) } : []]));
        Assert.Equal([0.2, 0.2], Score(time => [new(1, time, 0.2), .. time > 1 ? new Track[] { new(2, time, -3) } : []]));
    }

    [Fact]
    public void A_track_on_a_wider_circle_is_that_far_from_the_route_and_must_go_the_right_way()
    {
        var route = new Route([
            .. Enumerable.Range(0, 361).Select(degree => new Point3(Math.Cos(degree * Math.PI / 180), Math.Sin(degree * Math.PI / 180), 0)),
        ]);
        NodeTestResult Walk(int way) =>
            Run(
                new(),
                Every(0.05, 127, time => [new(1, 1.25 * Math.Cos(time), way * 1.25 * Math.Sin(time))]),
                StreamHeader.Empty.WithPart(route),
                []
            );

        var metrics = JObject.Parse(Encoding.UTF8.GetString(Walk(1).Files["metrics.json"]));

        Assert.Equal(
            (0.25, 0.25, true),
            (Math.Round((double)metrics["toRoute"]!, 3), Math.Round((double)metrics["fromRoute"]!, 3), (bool)metrics["lap"]!)
        );
        Assert.False((bool)Walk(-1).Findings["lap"]);
    }

    [Fact]
    public void Truth_on_another_clock_raises_a_warning() =>
        Assert.Contains(
            "Put them on one clock",
            Assert.Single(
                Run(
                    new(),
                    Every(1, 5, _ => [new(1, 0, 0)]),
                    StreamHeader.Empty,
                    [new(1.7e9, new([new(1, 0, 0)])), new(1.7e12, new([new(1, 0, 0)]))]
                ).Warnings
            )
        );

    [Fact]
    public void The_nearest_point_of_a_path_is_that_of_brute_force()
    {
        var random = new Random(1);
        foreach (var count in new[] { 1, 32, 33, 65, 1000, 4097 })
        {
            var at = default(Place);
            Place[] path =
            [
                .. Enumerable.Range(0, count).Select(_ => at = new(at.X + random.NextDouble() - 0.5, at.Y + random.NextDouble() - 0.5)),
            ];
            var nearest = new NearestPoint([.. path, .. path]);

            Assert.All(Enumerable.Range(0, 50).Select(_ => new Place(20 * random.NextDouble() - 10, 20 * random.NextDouble() - 10)), from =>
                Assert.Equal(path.Min(from.DistanceTo), nearest.Distance(from), 1e-12)
            );
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Agrees_with_an_independent_scorer_in_NumPy(int seed)
    {
        var (python, random) = (Needs.Python(), new Random(seed));
        using var scratch = new Scratch();
        string Table(string name, double step, double noise, int targets) =>
            scratch.Write(
                name,
                "t,id,x,y\n"
                    + string.Concat(
                        from index in Enumerable.Range(0, (int)(20 / step))
                        from target in Enumerable.Range(1, targets)
                        let time = index * step + noise
                        where random.NextDouble() > noise && Math.Sin(time * target) < 1.1 - noise
                        select $"{time:F5},{target + (noise > 0 && time > 9 ? 5 : 0)},{target * Math.Cos(time / target) + 3 * noise * random.NextDouble():F5},{Math.Sin(time / target):F5}\n"
                    )
            );
        void Compare(string module, string tracks, string truth, params string[] options)
        {
            var environment = new Dictionary<string, string>
            {
                ["PYTHONPATH"] = Repository.PathOf("tests/Python"),
                ["PYTHONDONTWRITEBYTECODE"] = "1",
            };
            var theirs = JObject.Parse(
                Command.Run(python, ["-m", module, tracks, truth, .. options], environment: environment).Succeeded().Output
            );
            var ours = JObject.Parse(Command.Wavegraph(["score", tracks, truth, "--json", .. options]).Succeeded().Output);

            // That scorer counts every change of the best pairing as a switch, which CLEAR MOT does not.
            theirs.Remove("switches");
            Assert.All(theirs.Properties(), figure => Assert.Equal((double)figure.Value, (double)ours[figure.Name]!, 6e-4));
        }

        Compare(
            "yardstick.score",
            Table("tracks.csv", 0.05 * seed, 0.25, 4),
            Table("truth.csv", 0.02, 0, 3),
            "--skip",
            $"{seed - 1}",
            "--body-radius",
            "0.1",
            "--gate",
            "0.7"
        );
        Compare(
            "yardstick.route",
            Table("one.csv", 0.16, 0.1 * seed, 1),
            scratch.Write("route.csv", "x,y\n1,0\n0,1\n-1,0\n0,-1\n0,-1\n1,0\n")
        );
    }

    private static double[] Figures(NodeTestResult result, params string[] names) =>
        Array.ConvertAll(names, name => (double)result.Findings[name]);

    private static IEnumerable<Timed<Tracks>> Every(double step, int count, Func<double, Track[]> targets) =>
        Enumerable.Range(0, count).Select(index => new Timed<Tracks>(index * step, new(targets(index * step))));

    private static NodeTestResult Run(
        Score node,
        IEnumerable<Timed<Tracks>> tracks,
        StreamHeader header,
        IEnumerable<Timed<Tracks>> truth
    ) => new NodeTest(node).Feed(node.Tracks, StreamHeader.Empty, tracks).Feed(node.Truth, header, truth).Run();
}
