using Wavegraph.Editor.Editing;
using Wavegraph.Editor.Running;
using Wavegraph.Report.Page;
using Wavegraph.Runtime.Execution;
using Wavegraph.Runtime.Graphs;
using Wavegraph.Runtime.Planning;

namespace Wavegraph.Editor.Serving;

/// <summary>The calls that check, run and watch a document.</summary>
internal sealed class RunRoutes(Workspace workspace, Sessions sessions)
{
    public void AddTo(Routes routes)
    {
        routes.Add("settings", (SettingsRequest request) => Settle(sessions.Of(request).Runs, request.Settings));
        routes.Add("check", (DocumentRequest request) => Check(sessions.Of(request)).Select(GraphView.Problem));
        routes.Add("scripts", (DocumentRequest request) => ScriptsToAllow(sessions.Of(request)));
        routes.AddAsync<RunRequest>("run", Run);
        routes.Add("steer", (NamedRequest button) => Steer(sessions.Of(button).Runs, button.Name));
        routes.Add("status", (DocumentRequest request) => Status(sessions.Of(request)));
        routes.Add("probe", (NamedRequest wire) => Probe(sessions.Of(wire).Runs, wire.Name));
        routes.Add("floor", (NamedRequest which) => Floor(sessions.Of(which).Runs, isEarlier: which.Name == "before"));
        routes.Add("command", (DocumentRequest request) => Command(sessions.Of(request)));
        routes.Add("file", (NamedRequest file) => File(sessions.Of(file).Runs, file.Name));
    }

    private static RunSettings Settle(Runs runs, RunSettings? chosen) =>
        runs.Settings = (chosen ?? runs.Settings) with { Probed = runs.Settings.Probed };

    private static object? Steer(Runs runs, string button)
    {
        runs.Latest?.Steer(button);
        return runs.Status();
    }

    private static object Probe(Runs runs, string wire)
    {
        runs.Settings.Probed.Add(wire);
        return Runs.Draw(runs.Latest?.Recording(wire) ?? []);
    }

    private static object Floor(Runs runs, bool isEarlier) => Runs.Draw((isEarlier ? runs.Before : runs.Latest)?.Floor() ?? []);

    private IEnumerable<string> ScriptsToAllow(Session session) =>
        Scripts.Of(session.Runs.Settings.Plan(workspace, session.Root)).Except(session.Runs.AllowedScripts);

    private async Task<object?> Run(RunRequest request)
    {
        var (_, document, root, runs) = sessions.Of(request);
        document.EndGesture();
        runs.AllowedScripts.UnionWith(request.Scripts ?? []);
        await runs.Start(workspace, root, isStepping: request.Name == "step");
        return runs.Status();
    }

    private object Status(Session session)
    {
        session.Document.Watch();
        return new
        {
            session.Document.Revision,
            Plugins = workspace.Plugins.Revision,
            HasConflict = session.Document.ChangedOnDisk,
            Run = session.Runs.Status(),
        };
    }

    private string Command(Session session) =>
        ReportPage.CommandLine((session.Runs.Latest?.Settings ?? session.Runs.Settings).Command(workspace, session.Root));

    private FileInfo File(Runs runs, string name) =>
        runs.LastGood is { } good && good.Files.Contains(name) ? new(Path.Combine(good.Folder, name))
        : runs.Recordings.Contains(name) ? new(workspace.Folders.Full(name))
        : throw new InputException($"No run has made a file called {name}. Run the graph, and export again.");

    /// <summary>
    /// The problems that only opening the input shows, as <c>validate --input</c> finds them. A live address is left alone, and so
    /// is a graph with scripts, which would start with nobody having asked for a run.
    /// </summary>
    private IReadOnlyList<Problem> Check(Session session)
    {
        var (document, settings) = (session.Root, session.Runs.Settings);
        var plan = workspace.Plan(document, new());
        if (plan.Problems.HasErrors || Scripts.Of(plan).Count > 0 || Address.Is(settings.Input))
            return [];
        try
        {
            // Stopped from the start, so that no node waits for a radio or a broker.
            var options = new RunOptions { Guard = workspace.Folders.DemandReadable, Drain = new(canceled: true) };
            using var run = new GraphRun(settings.Plan(workspace, document), options);
            run.Open();
            return [];
        }
        catch (NodeFailedException error) when (error.GetBaseException() is OperationCanceledException)
        {
            return [];
        }
        catch (Exception error) when (error is GraphException or NodeFailedException)
        {
            return EditorRun.ProblemsOf(error);
        }
    }

    private sealed record SettingsRequest(RunSettings? Settings) : DocumentRequest;

    /// <param name="Name">"step" starts it paused.</param>
    /// <param name="Scripts">The scripts that the user has been shown, and has agreed to run.</param>
    private sealed record RunRequest(string? Name, IReadOnlyList<string>? Scripts) : DocumentRequest;
}
