using Newtonsoft.Json;
using Wavegraph.Editor.Editing;
using Wavegraph.Editor.Text;

namespace Wavegraph.Editor.Serving;

/// <summary>The calls that show or change a document.</summary>
internal sealed class DocumentRoutes(Workspace workspace, Sessions sessions)
{
    public void AddTo(Routes routes)
    {
        routes.Add("view", (DocumentRequest request) => sessions.Of(request).View());
        routes.Add("stepInto", (NamedRequest node) => workspace.StepInto(sessions.Of(node).Document, node.Name).Id);
        routes.Add("copy", (CopyRequest request) => Copy(sessions.Of(request), request.Nodes));
        routes.Add("edit", (EditRequest request) => Apply(sessions.Of(request), request.Edit));
        routes.Add("undo", (DocumentRequest request) => Travel(sessions.Of(request), history => history.Undo()));
        routes.Add("redo", (DocumentRequest request) => Travel(sessions.Of(request), history => history.Redo()));
        routes.Add("save", (NamedRequest name) =>
            Change(name, session => workspace.Save(session.Root, name.Name is "" ? null : name.Name))
        );
        routes.Add("reload", (NamedRequest file) => Change(file, _ => workspace[file.Name].Reload()));
        routes.Add("overwrite", (NamedRequest file) => Change(file, _ => Overwrite(workspace[file.Name])));
        routes.Add("edited", (DocumentRequest request) => Edited(sessions.Of(request)));
        routes.AddAsync<DocumentRequest>("close", Close);
    }

    private IEnumerable<string> Edited(Session session) =>
        sessions.Own(session.Root).Where(document => document.IsEdited).Select(document => Path.GetFileName(document.Path));

    private void Overwrite(Document document) => workspace.Save(document, overwrite: true);

    private async Task<object?> Close(DocumentRequest request)
    {
        await sessions.Close(sessions.Of(request).Root);
        return true;
    }

    private string Copy(Session session, IReadOnlyList<string> nodes)
    {
        var document = session.Document;
        if (workspace.Plan(document).Top is not { } scope)
            return "";
        var copy = Clipboard.Copy(new JsonText(document.Text), nodes, Arrangement.Of(document, scope));
        FilePaths.MakeFull(workspace, copy, document.Path);
        foreach (var name in copy.Keys("parameters"))
        {
            if (GivenParameter.Find(session.Owners, name) is { } given)
                copy.Set(["parameters", name], given.Value);
        }

        return copy.Text;
    }

    private Changed Apply(Session session, Edit edit)
    {
        var given = edit.Kind == "graphParameter" ? GivenParameter.Find(session.Owners, edit.Name) : null;
        var (document, asked) = given is null ? (session.Document, edit) : (given.Graph, given.Edit with { Text = edit.Text });
        return After(session, session.History.Edit(() => GraphEditor.Apply(workspace, document, asked)));
    }

    /// <summary>Undoes or redoes, and takes the page to the graph in which that happened.</summary>
    private Changed Travel(Session session, Func<History, List<Document>> travel)
    {
        var changed = travel(session.History);
        var (document, owners) = changed
            .Append(changed.Count == 0 ? session.Document : session.Root)
            .Select(document => (Document: document, Owners: workspace.WayTo(session.Root, document)))
            .OrderByDescending(way =>
                (way.Document == session.Document && way.Owners is not null && changed.Contains(way.Document), way.Owners?.Count ?? -1)
            )
            .First();
        return owners is null
            ? After(session, selection: null)
            : After(session with { Document = document, Owners = owners }, selection: null) with
            {
                Trail =
                [
                    .. owners
                        .Select(owner => owner.Graph)
                        .Append(document)
                        .Select((graph, i) => new TrailStep(graph.Id, i > 0 ? owners[i - 1].Node : "")),
                ],
            };
    }

    private Changed Change(DocumentRequest request, Action<Session> change)
    {
        var session = sessions.Of(request);
        change(session);
        return After(session, selection: null);
    }

    /// <summary>Lets a run that is under way follow the change.</summary>
    private Changed After(Session session, IReadOnlyList<string>? selection)
    {
        var notice = session.Runs.Latest is { IsActive: true } active ? active.Follow(active.Settings.Plan(workspace, session.Root)) : null;
        return new(session.View(), session.RunStatus(), selection, notice);
    }

    private sealed record Changed(object Graph, object? Run, IReadOnlyList<string>? Selection, string? Notice)
    {
        public IReadOnlyList<TrailStep>? Trail { get; init; }
    }

    private sealed record EditRequest([property: JsonRequired] Edit Edit) : DocumentRequest;

    private sealed record CopyRequest([property: JsonRequired] IReadOnlyList<string> Nodes) : DocumentRequest;
}
