using Wavegraph.Estimation;

namespace Wavegraph.Shadowing.Tomography;

/// <summary>Gives the evidence of the signal strength on many links for where one person is, whether they move or not.</summary>
/// <remarks>
/// Radio tomography, after Wilson and Patwari, as a likelihood. A frame holds amplitudes, on one channel or several, and NaN is a missed
/// reading. It learns the empty room by itself. Give it about two frames a second.
/// </remarks>
[Node("evidence.shadows", Prompt = true)]
public sealed class ShadowEvidence : Transform<CsiFrame, Evidence>
{
    private const int FewestLinks = 10;
    private const double MostCells = 10_000,
        ShortestLink = 0.5;

    // The frames over which the strength of the room's echoes is averaged.
    private const int EchoFrames = 200;

    // A link is disturbed by a change of so many times its noise. Someone is there while this share of the links are, or half of it.
    private const double Disturbed = 3,
        LeastShare = 0.2;

    // In seconds: how long that share and the latest maps are averaged, and how long an empty room is remembered.
    private const double Smoothing = 1.5,
        EmptyMemory = 40;

    private FloorGrid grid = null!;
    private (int Index, EmptyLink Usual, LinkMap Map)[] links = [];
    private float[] lately = [];
    private double? last;
    private double disturbed,
        echoes;
    private int frames;
    private bool isThere,
        wasEverThere;

    /// <summary>For how long the room is remembered while someone is there. One who stays in one place for several times this fades.</summary>
    [Parameter(Unit = "s", Min = 1, Max = 1e6)]
    public double Memory { get; init; } = 600;

    /// <summary>The factor on the log-likelihood. Links share their errors, and so do successive frames.</summary>
    [Parameter(Min = 0.001, Max = 1)]
    public double Trust { get; init; } = 0.06;

    protected override StreamHeader Open(StreamHeader input)
    {
        var site = input.GetSite();
        var ends = (
            from link in site.Links.Index()
            where link.Item.Transmitter is not null
            let path = (From: site.Transmitters[link.Item.Transmitter!.Value], To: site.Receivers[link.Item.Receiver])
            where path.From.DistanceTo(path.To) > ShortestLink
            select (link.Index, path.From, path.To)
        ).ToList();
        if (ends.DistinctBy(link => (link.From, link.To)).Count() < FewestLinks)
            throw new InputException(
                $"Shadows need {FewestLinks} or more links that cross the area. Use more radios, which hear each other."
            );
        grid = new(site.Area, Math.Max(0.15, Math.Sqrt(site.Area.Width * site.Area.Depth / MostCells)));
        Point3[] cells = [.. Enumerable.Range(0, grid.Count).Select(cell => new Point3(grid.X(cell), grid.Y(cell), site.TargetHeight))];
        links = [.. ends.Select(link => (link.Index, new EmptyLink(site.OffsetsHz.Count), new LinkMap(link.From, link.To, cells)))];
        lately = new float[grid.Count];
        return input with { Axes = grid.Axes };
    }

    protected override void Process(CsiFrame message, Output<Evidence> output)
    {
        var seconds = Math.Min(Time - last ?? 0, Smoothing);
        last = Time;
        var share = seconds / (isThere ? Memory : EmptyMemory);
        var heard = (
            from link in links
            let reading = link.Usual.Add(message, link.Index, share)
            where reading is not null
            select (link.Usual.Noise, link.Map, Reading: reading.Value)
        ).ToList();
        if (heard.Count > 0)
            disturbed = double.Lerp(
                disturbed,
                heard.Average(link => link.Reading.Change > Disturbed * link.Noise ? 1 : 0),
                seconds / Smoothing
            );
        wasEverThere |= isThere = disturbed > (isThere ? LeastShare / 2 : LeastShare);
        output.Send(
            isThere && heard.Count > 0
                ? Judge([.. heard.Select(link => (link.Map, link.Reading))], (float)(seconds / Smoothing))
                : Evidence.Nothing
        );
    }

    protected override void Finish()
    {
        if (!wasEverThere)
            Context.Note("Too few links ever changed for someone to be there. The room is empty, or they stood still from the start.");
    }

    private Evidence Judge(List<(LinkMap Map, Reading Reading)> heard, float renewal)
    {
        var (logs, level) = (new float[grid.Count], heard.Average(link => link.Reading.LevelDb));
        heard = heard.ConvertAll(link => (link.Map, link.Reading with { LevelDb = link.Reading.LevelDb - level }));
        echoes += (heard.Average(link => link.Map.Excess(link.Reading)) - echoes) / (frames = Math.Min(frames + 1, EchoFrames));
        heard.ForEach(link => link.Map.AddTo(logs, link.Reading, echoes));
        for (var cell = 0; cell < logs.Length; cell++)
            lately[cell] = float.Lerp(lately[cell], logs[cell], renewal);
        var likeliest = Array.IndexOf(lately, lately.Max());
        heard.ForEach(link => link.Map.Learn(link.Reading, echoes, likeliest));
        return Evidence.OfPlace((x, y) => grid.Area.Contains(x, y) ? Trust * logs[grid.CellAt(x, y)] : double.NaN);
    }
}
