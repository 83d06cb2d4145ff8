using System.Diagnostics;
using Wavegraph.Evaluation.Scoring;
using Wavegraph.Tests.Peers;

namespace Wavegraph.Benchmarks.Runs;

/// <summary>Our trackers and scores beside Stone Soup's, on the same 2,000 scans. PYTHON names an interpreter that has it.</summary>
public sealed class BesideStoneSoup : IWholeRun
{
    private const int Scans = 2000;

    private static readonly Peer StoneSoup = new("stonesoup", "stonesoup", "stone_soup.py");

    public string? Missing => StoneSoup.Missing;

    public IEnumerable<Figure> Measure()
    {
        var peer = new StoneSoupCase(StoneSoup.Run($"{Scans}"));
        var (detections, truth, tracks) = (peer.Detections, peer.Truth, peer.Ours("kalman", peer.Detections));
        truth = truth.ConvertAll(scan => scan with { Value = new([.. scan.Value.Items.Select((person, id) => person with { Id = id })]) });
        return
        [
            .. Compare("Kalman tracker", peer.Figure("kalman", "trackingSeconds"), () => peer.Ours("kalman", detections)),
            .. Compare("GM-PHD", peer.Figure("gmPhd", "trackingSeconds"), () => peer.Ours("gmPhd", detections)),
            .. Compare("OSPA and GOSPA", peer.Figure("kalman", "scoringSeconds"), () => Score(tracks, truth)),
        ];
    }

    // The scorer alone, as for Stone Soup. A test graph round it, with its batches of seven, would take most of the time.
    private static void Score(IEnumerable<Timed<Tracks>> tracks, IEnumerable<Timed<Tracks>> truth)
    {
        static Trajectories Gathered(IEnumerable<Timed<Tracks>> scans)
        {
            var all = new Trajectories();
            foreach (var scan in scans)
                all.Add(scan.Time, scan.Value, keepsUnknown: false);
            return all;
        }

        var score = new TruthScore(bodyRadius: 0, gate: 1);
        score.Run(Gathered(tracks), Gathered(truth), skip: 0);
        _ = score.Figures();
    }

    // The best over three seconds. Our trackers run in a whole graph, from its opening to its end.
    private static Figure[] Compare(string what, double theirs, Action run)
    {
        var (best, clock) = (double.PositiveInfinity, Stopwatch.StartNew());
        while (clock.Elapsed.TotalSeconds < 3)
        {
            var began = Stopwatch.GetTimestamp();
            run();
            best = Math.Min(best, Stopwatch.GetElapsedTime(began).TotalSeconds);
        }

        return
        [
            new($"{what}, Stone Soup", 1e6 * theirs / Scans, "µs a scan"),
            new($"{what}, Wavegraph", 1e6 * best / Scans, "µs a scan"),
            new(what, theirs / best, "times as fast", Least: 100),
        ];
    }
}
