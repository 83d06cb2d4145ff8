using System.Text.Json;
using Wavegraph.Evaluation.Scoring;

namespace Wavegraph.Evaluation;

/// <summary>Scores tracks against truth, or against a route that has no times, and writes metrics.json.</summary>
/// <remarks>
/// It gives error percentiles, RMSE, coverage, false tracks, identity switches, OSPA (Schuhmacher et al.) and GOSPA
/// (Rahmathullah et al.). With no truth it does nothing. It keeps every position until the run ends.
/// </remarks>
[Node("evaluation.score")]
public sealed class Score : Node
{
    private readonly Trajectories estimated = new(),
        actual = new();
    private readonly List<Sample> rows = [];
    private Route? route;

    /// <summary>The tracks to judge.</summary>
    public Input<Tracks> Tracks { get; } = new();

    /// <summary>Where the targets really were.</summary>
    [Port(Optional = true)]
    public Input<Tracks> Truth { get; } = new();

    /// <summary>Each target's error every 0.1 s, or the track's distance to the route. They are sent when the run ends.</summary>
    public Output<Metrics> Errors { get; } = new();

    /// <summary>How much of the truth's start is left out, while a filter finds its target. A route is always scored whole.</summary>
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

    protected override void Open()
    {
        if (!Truth.IsPresent)
        {
            Errors.Omit("The input has no truth, so there are no errors to give. Add --truth FILE.");
            return;
        }

        route = Truth.Header.FindPart<Route>();
        Errors.Header = StreamHeader.Empty;
        Truth.OnMessage(truth => actual.Add(Time, truth));
        Tracks.OnMessage(tracks =>
        {
            estimated.Add(Time, tracks);
            if (route is not null)
                rows.AddRange(tracks.Items.Where(Trajectories.IsFinite).Select(track => new Sample(Time, track.X, track.Y)));
        });
    }

    protected override void Finish()
    {
        var figures = new List<Figure>();
        if (!actual.IsEmpty)
            figures.AddRange(AgainstTruth());
        if (route is not null && rows.Count > 0)
            figures.AddRange(AgainstRoute(route));
        if (figures.Count > 0)
            Publish(figures);
        else if (Truth.IsPresent && route is null && !estimated.IsEmpty)
            Context.Warn("The truth has no target at any time, so every track is false.");
    }

    private IEnumerable<Figure> AgainstTruth()
    {
        if (actual.First + Skip >= actual.Last)
        {
            Context.Warn(
                $"The truth lasts {actual.Last - actual.First:0.##} s, which leaves nothing to score after skipping {Skip} s. Lower 'skip'."
            );
            return [];
        }

        if (!estimated.IsEmpty && (estimated.Last < actual.First || estimated.First > actual.Last))
        {
            Context.Warn(
                $"The tracks run from {estimated.First:0.#} to {estimated.Last:0.#} s and the truth from {actual.First:0.#} to {actual.Last:0.#} s. "
                    + "Put them on one clock, in seconds: \"truthOffset\" in site.json shifts the truth."
            );
        }
        else if (actual.UsualGap is > Trajectories.MaxGap and var gap)
        {
            Context.Warn(
                $"The truth's rows are {gap:0.##} s apart, and a target counts as absent in a gap of over {Trajectories.MaxGap} s. "
                    + "The errors hold, but 'ospa', 'gospa' and 'false' do not. Interpolate the truth if you need them."
            );
        }

        var score = new TruthScore(estimated, actual, Skip, BodyRadius, Gate);
        if (Errors.IsWired)
            SendErrors(score);
        Context.Note(
            score.Coverage > 0
                ? $"Error against truth: median {score.Percentile(50):0.000} m, 90% within {score.Percentile(90):0.000} m, coverage {100 * score.Coverage:0}%."
                : $"No track came within {Gate} m of a true target."
        );
        return score.Figures();
    }

    private void SendErrors(TruthScore score)
    {
        var names = new Dictionary<int, string>();
        foreach (var (time, errors) in score.Errors)
        {
            var byName = new Dictionary<string, double>(errors.Count);
            foreach (var (target, metres) in errors)
                byName[names.GetValueOrDefault(target) ?? (names[target] = $"target {target}")] = metres;
            Errors.Send(new("error (m)", byName), time);
        }
    }

    private IEnumerable<Figure> AgainstRoute(Route walked)
    {
        var score = new RouteScore(rows, walked);
        if (actual.IsEmpty)
        {
            foreach (var (row, distance) in rows.Zip(score.Distances))
                Errors.Send(new("distance to the route (m)", new Dictionary<string, double> { ["track"] = distance }), row.Time);
        }

        Context.Note($"Error against the route: median {score.ToRoute:0.000} m to it and {score.FromRoute:0.000} m from it.");
        return
        [
            new("toRoute", score.ToRoute, "m"),
            new("fromRoute", score.FromRoute, "m"),
            new("lap", score.WentRound ? 1 : 0, IsFlag: true),
        ];
    }

    private void Publish(List<Figure> figures)
    {
        using var file = Context.CreateFile(File);
        using (var json = new Utf8JsonWriter(file, new() { Indented = true, NewLine = "\n" }))
        {
            json.WriteStartObject();
            foreach (var (name, exact, unit, isFlag) in figures)
            {
                var value = Math.Round(exact, 5);
                if (isFlag)
                {
                    json.WriteBoolean(name, value != 0);
                    Context.Report(name, value != 0);
                }
                else
                {
                    json.WriteNumber(name, value);
                    Context.Report(name, value, unit);
                }
            }

            json.WriteEndObject();
        }

        file.WriteByte((byte)'\n');
    }
}
