using System.Text;
using Newtonsoft.Json.Linq;
using Wavegraph.Evaluation;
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
            ("switches", 1),
            ("ospa", 0.65),
            ("gospa", 0.3 + 0.5 + 0.2 * 0.5),
        ];
        Assert.All(expected, figure => Assert.Equal(figure.Item2, (double)figures[figure.Item1], 1e-5));
    }

    [Theory]
    [InlineData(0.4, false)]
    [InlineData(1.0, true)]
    public void Truth_whose_gaps_are_not_bridged_is_warned_of(double step, bool isWarned)
    {
        var result = Run(
            new(),
            Every(step, 20, time => [new(1, time, 0.3)]),
            StreamHeader.Empty,
            Every(step, 20, time => [new(1, time, 0)])
        );

        Assert.Equal(0.3, (double)result.Findings["p50"], 1e-5);
        Assert.Equal(isWarned, (double)result.Findings["ospa"] < 0.29);
        Assert.Equal(isWarned, result.Warnings.Any(warning => warning.Contains("rows are 1 s apart", StringComparison.Ordinal)));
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
            var at = default(Sample);
            Sample[] path =
            [
                .. Enumerable.Range(0, count).Select(_ => at = new(0, at.X + random.NextDouble() - 0.5, at.Y + random.NextDouble() - 0.5)),
            ];
            var nearest = new NearestPoint(path);

            Assert.All(
                Enumerable.Range(0, 50).Select(_ => new Sample(0, 20 * random.NextDouble() - 10, 20 * random.NextDouble() - 10)),
                from => Assert.Equal(path.Min(from.DistanceTo), nearest.Distance(from), 1e-12)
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

    private static IEnumerable<Timed<Tracks>> Every(double step, int count, Func<double, Track[]> targets) =>
        Enumerable.Range(0, count).Select(index => new Timed<Tracks>(index * step, new(targets(index * step))));

    private static NodeTestResult Run(
        Score node,
        IEnumerable<Timed<Tracks>> tracks,
        StreamHeader header,
        IEnumerable<Timed<Tracks>> truth
    ) => new NodeTest(node).Feed(node.Tracks, StreamHeader.Empty, tracks).Feed(node.Truth, header, truth).Run();
}
