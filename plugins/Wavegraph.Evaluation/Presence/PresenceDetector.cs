using Wavegraph.Formats;

namespace Wavegraph.Evaluation.Presence;

/// <summary>Says four times a second whether someone moves, and writes presence.csv. It needs no site and no calibration.</summary>
/// <remarks>
/// It takes the magnitudes of any number of links, at 10 packets a second or more, and the link that shows most decides. The figures
/// are 'moving' and 'present', which are 1 or 0, and left out where no link can tell.
/// </remarks>
[Node("evaluation.presence")]
public sealed class PresenceDetector : Transform<CsiFrame, Metrics>, IDisposable
{
    private const int FewestSubcarriers = 8;

    // In seconds: between rows, the longest lull within one spell, and the longest silence that gets rows.
    private const double Hop = 0.25,
        Lull = 1,
        LongestSilence = 86_400;

    private readonly List<Verdict> undecided = [];
    private readonly Dictionary<string, long> unknown = [];
    private (LinkMotion Motion, RoomNoise Noise)[] links = [];
    private TableLog? table;
    private double due = double.NaN,
        lastPacket,
        stirred = double.NegativeInfinity,
        moved = double.NegativeInfinity;
    private bool isMoving;
    private long rows,
        moving;

    /// <summary>How long motion must last to count, which a door or a dropped thing does not. Its start is reported so much later.</summary>
    [Parameter(Unit = "s", Min = 0, Max = 600)]
    public double Shortest { get; init; } = 2;

    /// <summary>For how long someone counts as present after they last moved.</summary>
    [Parameter(Unit = "s", Min = 0, Max = 1e6)]
    public double MaxStay { get; init; } = 120;

    /// <summary>The score above which a link shows motion.</summary>
    [Parameter(Min = 0.1, Max = 100)]
    public double Threshold { get; init; } = 1;

    /// <summary>The file's name in the output folder.</summary>
    [Parameter]
    public string File { get; init; } = "presence.csv";

    public void Dispose() => table?.Dispose();

    protected override StreamHeader Open(StreamHeader input)
    {
        var (count, subcarriers) = input.GetFrameShape();
        if (subcarriers < FewestSubcarriers)
            throw new InputException(
                $"Presence needs {FewestSubcarriers} subcarriers or more, and the frames have {subcarriers}. Give it the whole band."
            );
        links = [.. Enumerable.Range(0, count).Select(_ => (new LinkMotion(), new RoomNoise()))];
        table = new(Context, File, "t,moving,present,score,links,reason");
        return input with { Rate = 1 / Hop, Axes = [] };
    }

    protected override void Process(CsiFrame message, Output<Metrics> output)
    {
        JudgeUntil(Time);
        due = double.IsNaN(due) || due < Time ? Time + LinkMotion.Window : due;
        lastPacket = Time;
        foreach (var (link, (motion, _)) in links.Index())
            motion.Add(Time, message, link);
    }

    protected override void Advance(double time)
    {
        if (double.IsFinite(time))
            JudgeUntil(time);
    }

    protected override void Finish()
    {
        Settle(asMotion: false);
        var lacking = unknown.Values.Sum();
        Context.Report("movingDuration", moving * Hop, "s", new("How long someone moved."));
        if (2 * lacking >= rows)
            Context.Warn(
                $"For most of the time presence is unknown: {(lacking > 0 ? unknown.MaxBy(reason => reason.Value).Key : "too few packets")}. "
                    + "Send 10 packets a second or more, from a transmitter that is heard clearly."
            );
        Context.Note(
            $"Someone moved for {moving * Hop:0.#} of {rows * Hop:0.#} s{(lacking > 0 ? $", and {lacking * Hop:0.#} s are unknown" : "")}: see {table!.Name}."
        );
    }

    private void JudgeUntil(double time)
    {
        for (; due < time && due - lastPacket < LongestSilence && due + Hop > due; due += Hop)
        {
            var judged = links.Select(link => (link.Noise, Result: link.Motion.Judge(due))).ToList();
            var scores = judged.Where(link => link.Result.WhyNot is null).Select(link => link.Noise.Weigh(due, link.Result.Score)).ToList();
            Take(
                new(
                    due - LinkMotion.Window / 2,
                    scores.DefaultIfEmpty(double.NaN).Max(),
                    scores.Count,
                    scores.Count > 0 ? "" : judged[0].Result.WhyNot!
                )
            );
        }
    }

    private void Take(Verdict verdict)
    {
        stirred = verdict.Score > Threshold ? verdict.Time : stirred;
        undecided.Add(verdict);
        if (verdict.Time - stirred > Lull)
            Settle(asMotion: false);
        else if (isMoving || stirred - undecided[0].Time >= Shortest)
            Settle(asMotion: true);
    }

    private void Settle(bool asMotion)
    {
        isMoving = asMotion;
        foreach (var (time, score, heard, reason) in undecided)
        {
            moved = asMotion ? time : moved;
            var state =
                heard == 0 ? double.NaN
                : asMotion ? 1
                : 0;
            var present = time - moved <= MaxStay ? 1 : state;
            (rows, moving) = (rows + 1, moving + (state == 1 ? 1 : 0));
            if (heard == 0)
                unknown[reason] = unknown.GetValueOrDefault(reason) + 1;
            table!.Cell(time).Cell(state).Cell(present).Cell(score, "0.##").Cell(heard).Cell(reason).EndRow();
            (string Name, double Value)[] figures = [("moving", state), ("present", present)];
            Out.Send(new("presence", figures.Where(figure => double.IsFinite(figure.Value)).ToDictionary()), time);
        }

        table!.Commit();
        undecided.Clear();
    }

    private readonly record struct Verdict(double Time, double Score, int Links, string Reason);
}
