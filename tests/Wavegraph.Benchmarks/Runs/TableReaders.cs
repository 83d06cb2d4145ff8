using Wavegraph.Formats;
using Wavegraph.Io.PointClouds;
using Wavegraph.Io.Tables;
using Wavegraph.Radios.Tables;

namespace Wavegraph.Benchmarks.Runs;

/// <summary>One pass of each reader of tables over 50 MB of synthetic text, in processor time.</summary>
public sealed class TableReaders : IWholeRun
{
    private const double Bytes = 50e6;

    public IEnumerable<Figure> Measure()
    {
        using var scratch = new Scratch();
        var random = new Random(1);
        string Each(int count, string separator, Func<int, string> cell) => string.Join(separator, Enumerable.Range(0, count).Select(cell));
        string Pairs(string separator) => Each(128, separator, _ => $"{random.Next(-40, 41)}");
        string Metres(string format) => (5 * random.NextDouble()).ToString(format, null);
        (string Name, string Header, Func<int, string> Row, Func<ReadRequest, int> Read)[] forms =
        [
            ("CSI as a quoted list", "time,rssi,csi", row => $"{row / 100.0},-50,\"[{Pairs(", ")}]\"", Packets),
            ("CSI as a bare list", "time,rssi,csi", row => $"{row / 100.0},-50,[{Pairs(",")}]", Packets),
            ("CSI as JSON lines", "", row => $$"""{"t":{{row / 100.0}},"rssi":-50,"csi":[{{Pairs(",")}}]}""", Packets),
            (
                "a column a magnitude",
                $"time,{Each(52, ",", bin => $"amp{bin}")}",
                row => $"{row / 100.0},{Each(52, ",", _ => Metres("F4"))}",
                Packets
            ),
            ("points as CSV", "t,x,y,z,doppler", row => $"{row / 20 / 16.0},{Each(4, ",", _ => Metres("F3"))}", Points),
            (
                "points as rostopic's text",
                "",
                row =>
                    $"header:\n  stamp:\n    secs: {row / 320}\n    nsecs: {row % 320 * 3_000_000}\npoint_id: {row % 20}\nx: {Metres("F9")}\ny: {Metres("F9")}\n---",
                Points
            ),
            (
                "TUM's poses",
                "# timestamp tx ty tz qx qy qz qw",
                row => $"{1.7e9 + row / 100.0:F4} {Each(7, " ", _ => Metres("F4"))}",
                Poses
            ),
        ];
        foreach (var (name, header, row, read) in forms)
        {
            var rows = 0;
            using (var file = File.CreateText(scratch["table"]))
            {
                for (file.WriteLine(header); file.BaseStream.Position < Bytes; rows++)
                    file.WriteLine(row(rows));
            }

            var seconds = double.PositiveInfinity;
            Reading.Work = context =>
            {
                var start = Environment.CpuUsage.TotalTime;
                if (read(Readers.Request(scratch["table"], null, context)) != rows)
                    throw new InvalidOperationException($"Rows of {name} were lost.");
                seconds = Math.Min(seconds, (Environment.CpuUsage.TotalTime - start).TotalSeconds);
            };
            for (var trial = 0; trial < 3; trial++)
                new NodeTest(new Reading()).Run();
            yield return new(name, Bytes / 1e6 / seconds, "MB/s", Least: 50);
        }
    }

    private static int Packets(ReadRequest request) => new CsiTableReader().TryOpen(request)!.Packets()!.Messages.Count();

    private static int Points(ReadRequest request) => new PointTable(new(request), new()).Points().Count();

    // Its first pass reads every row through.
    private static int Poses(ReadRequest request)
    {
        var places = PlaceTable.Demand(new(request), new());
        return new TrackRows(places, places.Clock()!, new(), request.Context).Count;
    }

    /// <summary>Lends its context, through which readers open their files.</summary>
    [Node("benchmark.reading")]
    public sealed class Reading : Node
    {
        public static Action<NodeContext>? Work { get; set; }

        protected override void Open() => Work!(Context);
    }
}
