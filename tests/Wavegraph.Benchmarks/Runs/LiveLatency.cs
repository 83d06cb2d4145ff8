using System.Diagnostics;
using Newtonsoft.Json.Linq;
using Wavegraph.Report;
using Wavegraph.Runtime.Execution;
using Wavegraph.Runtime.Planning;
using Wavegraph.Runtime.Plugins;

namespace Wavegraph.Benchmarks.Runs;

/// <summary>
/// From the arrival of the last frame that a track needs to that track, with each graph's example fed live at its own rate. A first
/// run, one frame at a time, finds which frame that is, so a method's look-ahead is not counted. It also warms the code.
/// </summary>
public sealed class LiveLatency : IWholeRun
{
    private static readonly string[] Graphs =
    [
        "wifi-doppler",
        "wifi-amplitude",
        "round-trip",
        "massive-mimo",
        "tag-tracking",
        "mmwave",
        "direct-positioning",
    ];

    public IEnumerable<Figure> Measure()
    {
        foreach (var graph in Graphs)
        {
            var path = Repository.PathOf($"graphs/{graph}.json");
            var json = JObject.Parse(File.ReadAllText(path));
            var scene = Repository.PathOf($"graphs/{json["nodes"]!["source"]!["parameters"]!["example"]}");
            var frames = Inputs.Frames(scene);
            var points = json.ToString().Contains("source.calibration") ? Inputs.Read<ReferencePoint>("calibration", scene) : null;
            json["nodes"]!["source"] = new JObject { ["type"] = "latency.radio" };

            var needed = Run(json, path, new(frames, points, isLive: false)).Select(update => update.FramesFed).ToList();
            var radio = new Radio(frames, points, isLive: true);
            var updates = Run(json, path, radio);
            if (updates.Count != needed.Count)
                throw new InvalidOperationException($"{graph} gave {updates.Count} updates live, and {needed.Count} from a file.");

            // What comes only when the stream ends was waiting for no frame.
            var latencies = updates
                .Zip(needed)
                .Where(pair => pair.Second < frames.Messages.Count)
                .Select(pair => Stopwatch.GetElapsedTime(radio.Arrivals[pair.Second - 1], pair.First.At).TotalMilliseconds)
                .ToList();
            var what = $"{graph} at {frames.Header.Rate} frames a second, {latencies.Count} updates";
            yield return new($"{what}, median", Percentile(latencies, 0.5), "ms");
            yield return new($"{what}, 99th percentile", Percentile(latencies, 0.99), "ms", Most: 20);

            // A tracker's first updates search the whole area, which weighs more in so short a run than in a long one.
            var settled = latencies[(latencies.Count / 10)..];
            yield return new($"{what}, 99th percentile without the first tenth", Percentile(settled, 0.99), "ms", Most: 20);
        }
    }

    private static double Percentile(List<double> values, double share) =>
        values.Order().ElementAt((int)Math.Ceiling(share * values.Count) - 1);

    private static List<(long At, int FramesFed)> Run(JObject json, string path, Radio radio)
    {
        var catalog = new Catalog([Path.Combine(Command.ToolFolder, "plugins")], [NodeKind.Of(typeof(Radio), () => radio)]);
        var plan = new Planner(catalog, new(Repository.PathOf("graphs"))).PlanText(json.ToString(), path, new());
        var stamper = new Stamper(radio);
        var tracks = plan.Nodes.Single(node => node.Name == "results/write").Wires.First();
        plan.Tap(tracks, "stamp", NodeKind.Of(typeof(Stamper), () => stamper));
        _ = new RunReport(plan);
        using var run = new GraphRun(plan, radio.IsLive ? new() : new() { BatchMessages = 1, BatchesInFlight = 1 });
        run.RunAsync().GetAwaiter().GetResult();
        return stamper.Updates;
    }

    [Node("latency.radio")]
    public sealed class Radio(Played<CsiFrame>? frames, Played<ReferencePoint>? points, bool isLive) : Node
    {
        public Radio()
            : this(null, null, false) { }

        public Output<CsiFrame> Frames { get; } = new();

        [Port(ReadFirst = true)]
        public Output<ReferencePoint> Calibration { get; } = new();

        public Output<Tracks> Truth { get; } = new();

        public bool IsLive => isLive;

        public List<long> Arrivals { get; } = [];

        protected override void Open()
        {
            Frames.Play(new(frames!.Header, isLive ? Live() : frames.Messages.Select(Stamped)));
            Truth.Omit("A live radio has no truth.");
            if (points is not null)
                Calibration.Play(new(points.Header, points.Messages));
        }

        private Timed<CsiFrame> Stamped(Timed<CsiFrame> frame)
        {
            Arrivals.Add(Stopwatch.GetTimestamp());
            return frame;
        }

        private IEnumerable<Timed<CsiFrame>> Live()
        {
            var buffer = Context.CreateLiveBuffer<CsiFrame>(frames!.Messages.Count, Overflow.DropOldest);
            new Thread(() => Transmit(buffer)).Start();
            foreach (var frame in buffer.Read())
                yield return frame;
        }

        private void Transmit(LiveBuffer<CsiFrame> buffer)
        {
            // A calibration is fitted before the walk begins, and the garbage of the first run is not this one's.
            GC.Collect();
            Thread.Sleep(points is null ? 0 : 3000);
            var clock = Stopwatch.StartNew();
            foreach (var frame in frames!.Messages)
            {
                while (clock.Elapsed.TotalSeconds < frame.Time - frames.Messages[0].Time)
                    Thread.Sleep(1);
                buffer.Offer(frame.Time, Stamped(frame).Value);
            }

            buffer.Complete();
        }
    }

    [Node("latency.stamper")]
    public sealed class Stamper(Radio? radio) : Sink<Tracks>
    {
        public Stamper()
            : this(null) { }

        public List<(long At, int FramesFed)> Updates { get; } = [];

        protected override void Process(Tracks message) => Updates.Add((Stopwatch.GetTimestamp(), radio!.Arrivals.Count));
    }
}
