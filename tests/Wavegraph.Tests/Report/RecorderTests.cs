using Wavegraph.Report;
using Wavegraph.Report.Drawing;
using Wavegraph.Report.Recording;
using Wavegraph.Runtime.Execution;
using Wavegraph.Runtime.Plugins;
using Wavegraph.Runtime.Storage;
using Wavegraph.Tests.Runtime;

namespace Wavegraph.Tests.Report;

public class RecorderTests
{
    [Fact]
    public void A_threshold_is_no_part_of_a_distribution()
    {
        static Snapshot<ValuesView> At(double time, double value) =>
            new(time, new("motion", new Dictionary<string, double> { ["correlation"] = value, ["threshold"] = 0.25 }));

        Assert.Equal([0.1, 0.7], ValuePlots.Samples([At(0, 0.7), At(1, 0.1)]));
        Assert.Equal([0.25, 0.25, 0.7, 0.7], ValuePlots.Samples([At(0, 0.7), At(1, 0.7)]));
    }

    [Fact]
    public void Snapshots_stay_evenly_spread_within_the_budget()
    {
        var recorder = new Recorder("wire", budget: 10_000);
        for (var second = 0; second < 100_000; second++)
            recorder.Offer(second, new Tracks([new(1, second, 0)]));

        var recorded = Assert.Single(recorder.Read());
        var times = recorded.Snapshots<FloorPlanView>().Select(snapshot => snapshot.Time).ToList();

        Assert.InRange(times.Count, 60, 140);
        Assert.Equal(Enumerable.Range(0, (int)(99_999 / recorded.Stride + 1)).Select(index => (double)index * recorded.Stride), times);
    }

    [Fact]
    public void A_narrow_peak_survives_shrinking_and_a_falling_axis_is_turned()
    {
        var values = new float[1000 * 3];
        values[1000 + 10] = 7;

        var map = (HeatMapView)
            Thumbnail.Of(new HeatMapView("", Axis.Even("x", "", 999, -1, 1000), Axis.Counting("y", 3), values), 200_000).View;

        var peak = map.Values.Span.IndexOf(7f);
        Assert.Equal(1, peak / map.X.Values.Count);
        Assert.Equal(989, map.X.Values[peak % map.X.Values.Count], 4.0);
    }

    [Theory]
    [InlineData(1, 20_000)]
    [InlineData(7, 3000)]
    public async Task The_report_stays_under_5_MB_whatever_is_shown_and_for_however_long(int copies, int seconds)
    {
        using var scratch = new Scratch();
        var names = Enumerable.Range(0, copies * Noisy.Forms).Select(index => $"n{index}").ToList();
        var nodes = names.Select(
            (name, index) => $"'{name}': {{ 'type': 'toy.noisy', 'parameters': {{ 'form': {index % Noisy.Forms}, 'count': {seconds} }} }}"
        );
        var plan = Toys.Planner(NodeKind.Of(typeof(Noisy)))
            .PlanText($"{{ 'nodes': {{ {string.Join(',', nodes)} }}, 'show': ['{string.Join("','", names)}'] }}", "noisy.json", new());
        var report = new RunReport(plan);
        using var folder = new OutputFolder(scratch.Folder);
        using var run = new GraphRun(plan, new());

        await run.RunAsync();
        report.Write(run, folder, []);

        Assert.InRange(Assert.Single(folder.Close()).File.Bytes, 1_000_000, 5_000_000);
    }

    /// <summary>Views that do not compress, with values that no axis can hold among them.</summary>
    [Node("toy.noisy")]
    public sealed class Noisy : Source<Noisy.Picture>
    {
        public const int Forms = 6;

        [Parameter]
        public int Form { get; init; }

        [Parameter]
        public int Count { get; init; }

        protected override Feed<Picture> Read() =>
            new(StreamHeader.Empty, Enumerable.Range(0, Count).Select(second => new Timed<Picture>(second, new(Form, second))));

        [PortType("picture")]
        public sealed record Picture(int Form, int Seed) : IMessage, IViewable
        {
            public View Show(StreamHeader header)
            {
                var (random, axis) = (new Random(Seed), Axis.Counting("<axis>\u0001", 300));
                double Any() =>
                    random.Next(200) switch
                    {
                        0 => double.NaN,
                        1 => double.PositiveInfinity,
                        2 => -1e300,
                        _ => random.NextDouble(),
                    };
                float[] Values(int count) => [.. Enumerable.Range(0, count).Select(_ => random.NextSingle())];
                return Form switch
                {
                    0 => new LinesView("", axis, [.. Enumerable.Range(0, 8).Select(line => new Line($"{line}", Values(300)))]),
                    1 => new HeatMapView("", axis, Axis.Counting("y", 100), Values(30_000)),
                    2 => new FloorPlanView { Marks = [.. Enumerable.Range(0, 20).Select(id => new Mark(Any(), Any(), id + Seed / 100))] },
                    3 => new FloorPlanView { Marks = [.. Enumerable.Range(0, 2000).Select(_ => new Mark(Any(), Any()))] },
                    4 => new ValuesView("", Enumerable.Range(0, 20).ToDictionary(line => $"{line}", _ => Any())),
                    _ => new TableView(["a", "b"], [.. Enumerable.Range(0, 100).Select(_ => new[] { new string('<', 500), $"{Any()}" })]),
                };
            }
        }
    }
}
