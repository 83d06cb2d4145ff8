using Newtonsoft.Json.Linq;
using Wavegraph.Editor.Editing;
using Wavegraph.Report.Drawing;
using Wavegraph.Report.Page;
using Wavegraph.Report.Recording;
using Wavegraph.Runtime.Execution;
using Wavegraph.Runtime.Planning;

namespace Wavegraph.Editor.Running;

/// <summary>One document's settings, its latest run, and the last one before that succeeded, to compare with.</summary>
internal sealed class Runs(string folder) : IAsyncDisposable
{
    private readonly List<string> earlierRecordings = [];
    private readonly Dictionary<EditorRun, Recipe> recipes = [];
    private (object? Key, bool IsOutdated) judged;
    private int count;

    public RunSettings Settings { get; set; } = new();

    /// <summary>The wires whose probes are open. The next run records them in more detail.</summary>
    public List<string> Probes { get; } = [];

    /// <summary>What the user has agreed to run for this document, as <see cref="Scripts.Of"/> words it.</summary>
    public HashSet<string> AllowedScripts { get; } = [];

    public EditorRun? Latest { get; private set; }

    public EditorRun? Before { get; private set; }

    /// <summary>The last run that succeeded, whose files can be exported.</summary>
    public EditorRun? LastGood => Latest is { State: "done" } ? Latest : Before;

    /// <summary>What all its runs have recorded.</summary>
    public IEnumerable<string> Recordings => earlierRecordings.Concat(Latest?.Recordings ?? []);

    /// <summary>Recordings as figures for the page, which moves them through time with the report's own script.</summary>
    public static object Draw(List<Recorded> recorded, string whyEmpty = "")
    {
        var drawings = Renderer.Draw(recorded, isNarrow: true);

        // This puts a link's amplitude and phase next to each other.
        drawings = drawings with { Figures = [.. drawings.Figures.OrderBy(figure => figure.Title, StringComparer.Ordinal)] };
        return new
        {
            drawings.Start,
            drawings.End,
            Figures = drawings.Figures.Select(figure => new { figure.Title, figure.Svg }),
            WhyEmpty = whyEmpty,
            Motion = new JRaw(PageData.Of(drawings)),
        };
    }

    public async Task Start(Workspace workspace, Document document, bool isStepping)
    {
        if (Latest is { IsActive: true })
            throw new InputException("The graph is running. Stop it first.");
        var plan = Settings.Plan(workspace, document);
        if (!plan.Problems.HasErrors && Scripts.Of(plan).Except(AllowedScripts).FirstOrDefault() is { } script)
            throw new InputException($"The graph runs {script}, which you have not allowed. Press Run again to decide.");
        var next = new EditorRun(
            plan,
            Settings,
            Path.Combine(folder, $"{++count}"),
            Settings.Command(workspace, document),
            workspace.Folders,
            isStepping,
            Probes,
            allowScripts: true
        );
        recipes[next] = Settings.Recipe(workspace, document);
        earlierRecordings.AddRange(Latest?.Recordings ?? []);
        var dropped = Latest is { State: "done" } ? Before : Latest;
        (Before, Latest) = (Latest is { State: "done" } ? Latest : Before, next);
        if (dropped is not null && recipes.Remove(dropped))
            await dropped.DisposeAsync();
    }

    /// <summary>What has changed since a run started.</summary>
    public List<string> ChangesSince(EditorRun run, Workspace workspace, Document document) =>
        Settings.Recipe(workspace, document).ChangesFrom(recipes[run]);

    /// <summary>What differs between the last two runs.</summary>
    public List<string> Differences() =>
        Before is null || Latest is null
            ? []
            :
            [
                .. recipes[Latest].ChangesFrom(recipes[Before]),
                .. Before.Interventions.Select(line => $"before: {line}"),
                .. Latest.Interventions.Select(line => $"after: {line}"),
            ];

    /// <summary>Whether the latest run has ended and is no longer what Run would do, so that its complaints may have been mended.</summary>
    public bool IsOutdated(Workspace workspace, Document document)
    {
        if (Latest is not { IsActive: false } latest)
            return false;
        var key = (latest, Settings, workspace.Plugins.Revision, workspace.Documents.Sum(other => other.Revision));
        if (!key.Equals(judged.Key))
            judged = (key, latest.Run.Plan.Catalog != workspace.Catalog || ChangesSince(latest, workspace, document).Count > 0);
        return judged.IsOutdated;
    }

    public object? Status(bool isOutdated)
    {
        if (Latest is not { Run: var run } latest)
            return null;
        var (warnings, notes) = latest.News.Of(run);
        return new
        {
            Number = count,
            latest.State,
            latest.IsOpening,
            IsOutdated = isOutdated,
            Announcement = latest.IsActive ? latest.News.Announcement : null,
            run.Progress,
            run.SignalSeconds,
            Files = LastGood?.Files ?? [],
            Recordings,
            Failures = latest.Failures.Select(GraphView.Problem),
            Warnings = warnings.Select(warning => warning with { Text = Wording.ForPage(warning.Text) }),
            Notes = notes
                .Select(note => Wording.ForPage(note.Text))
                .Concat(latest.Recordings.Select(path => $"The recording is kept as {path}.")),
            Findings = Findings(run),
            Before = Before is null ? null : Findings(Before.Run),
            Nodes = Counters(run),
        };
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var run in new[] { Latest, Before }.OfType<EditorRun>())
            await run.DisposeAsync();
    }

    private static Dictionary<string, string> Findings(GraphRun run) =>
        run
            .Findings.Where(finding => finding.Value is not string)
            .DistinctBy(finding => finding.Name)
            .ToDictionary(finding => finding.Name, finding => finding.Text);

    private static Dictionary<string, object> Counters(GraphRun run)
    {
        var records = run.Records.ToDictionary(record => record.Node);
        return run
            .Records.Where(record => !record.Node.IsTap)
            .ToDictionary(
                record => record.Node.Name,
                object (record) =>
                    new
                    {
                        Messages = record.Node.Inputs.Count > 0 ? record.Received : record.Sent,
                        record.Seconds,
                        record.Dropped,
                        Queue = record
                            .Node.Wires.Select(wire => Math.Max(records[wire.Node].Ticks - record.Ticks, 0))
                            .DefaultIfEmpty()
                            .Min(),
                    }
            );
    }
}
