using Wavegraph.Editor.Editing;
using Wavegraph.Editor.Running;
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
        routes.Add("sources", (DocumentRequest request) => RunSettings.Sources(workspace, sessions.Of(request).Root));
        routes.Add("check", (DocumentRequest request) => Check(sessions.Of(request)).Select(GraphView.Problem));
        routes.Add("scripts", (DocumentRequest request) => ScriptsToAllow(sessions.Of(request)));
        routes.AddAsync<RunRequest>("run", Run);
        routes.Add("steer", (NamedRequest button) => Steer(sessions.Of(button), button.Name));
        routes.Add("status", (DocumentRequest request) => Status(sessions.Of(request)));
        routes.Add("probe", (NamedRequest wire) => Probe(sessions.Of(wire).Runs, wire.Name));
        routes.Add("probes", (DocumentRequest request) => sessions.Of(request).Runs.Probes);
        routes.Add("closeProbe", (NamedRequest wire) => sessions.Of(wire).Runs.Probes.Remove(wire.Name));
        routes.Add("differences", (DocumentRequest request) => sessions.Of(request).Runs.Differences());
        routes.Add("floor", (NamedRequest which) => Floor(sessions.Of(which).Runs, isEarlier: which.Name == "before"));
        routes.Add("export", (DocumentRequest request) => ExportOf(sessions.Of(request)));
        routes.Add("file", (NamedRequest file) => File(sessions.Of(file).Runs, file.Name));
    }

    private static RunSettings Settle(Runs runs, RunSettings? chosen) => runs.Settings = chosen ?? runs.Settings;

    private static object? Steer(Session session, string button)
    {
        session.Runs.Latest?.Steer(button);
        return session.RunStatus();
    }

    private static object Probe(Runs runs, string wire)
    {
        if (!runs.Probes.Contains(wire))
            runs.Probes.Add(wire);
        return runs.Latest is not { } latest ? Runs.Draw([], "Run the graph to see what flows here.")
            : latest.Recording(wire) is { } recorded ? Runs.Draw(recorded, $"Nothing has flowed here{(latest.IsActive ? " yet" : "")}.")
            : Runs.Draw([], "This run did not read this output. The next one will, now that it is probed.");
    }

    private static object Floor(Runs runs, bool isEarlier) => Runs.Draw((isEarlier ? runs.Before : runs.Latest)?.Floor() ?? []);

    private IEnumerable<string> ScriptsToAllow(Session session) =>
        Scripts.Of(session.Runs.Settings.Plan(workspace, session.Root)).Except(session.Runs.AllowedScripts);

    private async Task<object?> Run(RunRequest request)
    {
        var (_, _, root, _, runs) = sessions.Of(request);
        workspace.Steps.EndGesture();
        runs.AllowedScripts.UnionWith(request.Scripts ?? []);
        await runs.Start(workspace, root, isStepping: request.Name == "step");
        return runs.Status(isOutdated: false);
    }

    private object Status(Session session)
    {
        var room = sessions.Rooms.GetValueOrDefault(session.Root);
        List<Document> watched = [.. session.Root.Visited, .. room?.Documents ?? []];
        watched.ForEach(document => document.Watch());
        return new
        {
            session.History.Revision,
            Room = room?.Revision,
            Plugins = workspace.Plugins.Revision,
            Conflicts = watched
                .Where(document => document.ChangedOnDisk)
                .Select(document => new { document.Id, Name = Path.GetFileName(document.Path) }),
            session.Runs.Settings,
            Run = session.RunStatus(),
        };
    }

    private Export ExportOf(Session session) => Export.Of(workspace, session.Root, session.Runs);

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
        if (plan.Problems.HasErrors || Scripts.Of(plan).Count > 0 || settings.OfSources.Values.Append(settings.Input).Any(Address.Is))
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
