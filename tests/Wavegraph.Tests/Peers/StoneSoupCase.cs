using Newtonsoft.Json.Linq;
using Wavegraph.Evaluation.Scoring;
using Wavegraph.Tracking.Kalman;
using Wavegraph.Tracking.Phd;

namespace Wavegraph.Tests.Peers;

/// <summary>What tests/Python/stone_soup.py prints, and our nodes set up as it sets up Stone Soup's.</summary>
public sealed class StoneSoupCase(string json)
{
    private readonly JObject all = JObject.Parse(json);
    private int ids;

    public List<Timed<Tracks>> Truth => Scans(all["truth"]!, AsTracks);

    public List<Timed<Detections>> Detections =>
        Scans(all["detections"]!, points => new Detections([.. points.Select(point => new Detection(point[0], point[1]))]));

    public static IReadOnlyDictionary<string, object> Score(IEnumerable<Timed<Tracks>> tracks, IEnumerable<Timed<Tracks>> truth)
    {
        var score = new Score();
        return new NodeTest(score)
            .Feed(score.Tracks, StreamHeader.Empty, tracks)
            .Feed(score.Truth, StreamHeader.Empty, truth)
            .Run()
            .Findings;
    }

    public double Figure(string tracker, string name) => (double)all[tracker]![name]!;

    public List<Timed<Tracks>> Theirs(string tracker) => Scans(all[tracker]!["tracks"]!, AsTracks);

    // Stone Soup reports a track from its confirmation until it is deleted, and holds nothing back.
    public IReadOnlyList<Timed<Tracks>> Ours(string tracker, List<Timed<Detections>> detections)
    {
        Transform<Detections, Tracks> node =
            tracker == "kalman" ? new KalmanTracker { KeepHits = 5, Lag = 0 } : new GmPhdFilter { Clutter = (double)all["clutter"]! };
        return new NodeTest(node).Feed(node.In, StreamHeader.Empty, detections).Run().Sent(node.Out);
    }

    private List<Timed<T>> Scans<T>(JToken scans, Func<double[][], T> make)
        where T : class, IMessage =>
        [.. scans.Select((scan, index) => new Timed<T>(index * (double)all["step"]!, make(scan.ToObject<double[][]>()!)))];

    // Each position has an id of its own, so that scoring joins none of them up.
    private Tracks AsTracks(double[][] points) => new([.. points.Select(point => new Track(++ids, point[0], point[1]))]);
}
