using System.Text.Json;

namespace Wavegraph.Evaluation.Scoring;

/// <summary>Scores tracks against truth, or against a route that has no times, and writes metrics.json.</summary>
/// <remarks>
/// It gives error percentiles, RMSE, coverage, false tracks, CLEAR MOT's switches and MOTA, IDF1, OSPA (Schuhmacher et al.)
/// and GOSPA (Rahmathullah et al.). With no truth it does nothing. It keeps every position until the run ends.
/// </remarks>
[Node("evaluation.score")]
public sealed class Score : Node, IDisposable
{
    // Loggers are started by hand, so a little of the tracks always lies outside the truth.
    private const double MostOutside = 0.1;

    private readonly Trajectories estimated = new(),
        actual = new();
    private readonly Dictionary<int, string> names = [];
    private Route? route;
    private Stream? file;

    /// <summary>The tracks to judge.</summary>
    public Input<Tracks> Tracks { get; } = new();

    /// <summary>Where the targets really were.</summary>
    [Port(Optional = true)]
    public Input<Tracks> Truth { get; } = new();

    /// <summary>Each target's error every 0.1 s, or the track's distance to the route. They are sent when the run ends.</summary>
    public Output<Metrics> Errors { get; } = new();

    /// <summary>How much is left out after the first target appears, while a filter finds its target. A route is always scored whole.</summary>
    [Parameter(Unit = "s", Min = 0)]
    public double Skip { get; init; }

    /// <summary>Errors are measured to a circle of this radius round the true position. OSPA and GOSPA ignore it.</summary>
    [Parameter(Unit = "m", Min = 0)]
    public double BodyRadius { get; init; }

    /// <summary>A track and a target this far apart are no pair. It is also the cut-off of OSPA and GOSPA.</summary>
    [Parameter(Unit = "m", Min = 0.001)]
    public double Gate { get; init; } = 1;

    /// <summary>The file's name in the output folder.</summary>
    [Parameter]
    public string File { get; init; } = "metrics.json";

    public void Dispose() => file?.Dispose();

    protected override void Open()
    {
        if (!Truth.IsPresent)
        {
            Errors.Omit("The input has no truth, so there are no errors to give. Add --truth FILE.");
            return;
        }

        route = Truth.Header.FindPart<Route>();
        Errors.Header = StreamHeader.Empty;
        file = Context.CreateFile(File);
        Truth.OnMessage(truth => actual.Add(Time, truth, keepsUnknown: true));
        Tracks.OnMessage(tracks => estimated.Add(Time, tracks, keepsUnknown: false));
    }

    protected override void Finish()
    {
        if (Truth.IsPresent)
            Publish([.. double.IsNaN(actual.Start) ? [] : AgainstTruth(), .. route is null ? [] : AgainstRoute(route)]);
    }

    private IEnumerable<Figure> AgainstTruth()
    {
        if (actual.Count > 0 && actual[0].Time + Skip >= actual.End)
        {
            Context.Warn(
                $"The truth lasts {actual.End - actual[0].Time:0.##} s, which leaves nothing to score after skipping {Skip} s. Lower 'skip'."
            );
            return [];
        }

        var score = new TruthScore(BodyRadius, Gate) { OnErrors = Errors.IsWired ? SendErrors : null };
        score.Run(estimated, actual, Skip);
        if (score.Outside == 1)
            Context.Warn(
                $"The tracks run from {estimated.Start:0.#} to {estimated.End:0.#} s and the truth from {actual.Start:0.#} to {actual.End:0.#} s. "
                    + "Put them on one clock, in seconds: \"truthOffset\" in site.json shifts the truth."
            );
        else if (score.Outside > MostOutside)
            Context.Warn(
                $"{100 * score.Outside:0}% of the tracks lie outside the truth's span, from {actual.Start:0.#} to {actual.End:0.#} s, and are not scored. "
                    + "If nobody was there, add a row with only the time at that end of the truth, and a column 'id'."
            );
        if (actual.Count == 0 && estimated.Count > 0)
            Context.Warn("The truth has no target at any time, so every track is false.");
        else if (actual.Count > 0)
            Describe(score);
        return score.Figures();
    }

    private void Describe(TruthScore score)
    {
        Context.Note(
            score.Coverage > 0
                ? $"Error against truth: median {score.Percentile(50):0.000} m, 90% within {score.Percentile(90):0.000} m, coverage {100 * score.Coverage:0}%."
                : $"No track came within {Gate} m of a true target, so there is no error to give."
        );
        var skipped = Skip > 0 ? $"the first {Skip} s are skipped" : "no seconds are skipped";
        var body = BodyRadius > 0 ? $" Errors are measured to a body of {BodyRadius} m radius." : "";
        Context.Note($"A track counts as a target's within a gate of {Gate} m, and {skipped}.{body}");
    }

    private void SendErrors(double time, List<(int Target, double Metres)> errors)
    {
        var byName = new Dictionary<string, double>(errors.Count);
        foreach (var (target, metres) in errors)
            byName[names.GetValueOrDefault(target) ?? (names[target] = $"target {target}")] = metres;
        Errors.Send(new("error (m)", byName), time);
    }

    private IEnumerable<Figure> AgainstRoute(Route walked)
    {
        var score = estimated.Count > 0 ? new RouteScore(estimated, walked) : null;
        if (score is not null && actual.Count == 0 && Errors.IsWired)
        {
            foreach (var (row, distance) in estimated.Rows.Zip(score.Distances))
                Errors.Send(new("distance to the route (m)", new Dictionary<string, double> { ["track"] = distance }), row.Time);
        }

        if (score is not null)
            Context.Note($"Error against the route: median {score.ToRoute:0.000} m to it and {score.FromRoute:0.000} m from it.");
        return
        [
            new("toRoute", score?.ToRoute ?? double.NaN, "m", new("The median distance from the track to the route.", Better.Lower)),
            new("fromRoute", score?.FromRoute ?? double.NaN, "m", new("The median distance from the route to the track.", Better.Lower)),
            new(
                "lap",
                score is { WentRound: true } ? 1 : 0,
                "",
                new("Whether the track goes round the way of the route.", Better.Higher),
                IsFlag: true
            ),
        ];
    }

    private void Publish(List<Figure> figures)
    {
        using (var json = new Utf8JsonWriter(file!, new() { Indented = true, NewLine = "\n" }))
        {
            json.WriteStartObject();
            foreach (var (name, exact, unit, meaning, isFlag) in figures)
            {
                var value = Math.Round(exact, 5);
                if (isFlag)
                {
                    json.WriteBoolean(name, value != 0);
                    Context.Report(name, value != 0, meaning);
                }
                else
                {
                    if (double.IsFinite(value))
                        json.WriteNumber(name, value);
                    Context.Report(name, value, unit, meaning);
                }
            }

            json.WriteEndObject();
        }

        file!.WriteByte((byte)'\n');
    }
}
