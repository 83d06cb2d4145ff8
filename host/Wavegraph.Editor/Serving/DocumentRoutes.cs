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
        routes.Add("stepInto", (NamedRequest node) => StepInto(sessions.Of(node), node.Name));
        routes.Add("copy", (CopyRequest request) => Copy(sessions.Of(request).Document, request.Nodes));
        routes.Add("edit", (EditRequest request) => Apply(sessions.Of(request), request.Edit));
        routes.Add("undo", (DocumentRequest request) => Change(request, session => session.Document.Undo()));
        routes.Add("redo", (DocumentRequest request) => Change(request, session => session.Document.Redo()));
        routes.Add("reload", (DocumentRequest request) => Change(request, session => session.Document.Reload()));
        routes.Add("save", (SaveRequest request) => Change(request, session => Save(session, request)));
    }

    private object StepInto(Session session, string node)
    {
        var inner = workspace.StepInto(session.Document, node);
        return GraphView.Of(workspace, inner, inner);
    }

    private string Copy(Document document, IReadOnlyList<string> nodes) =>
        workspace.Plan(document).Top is { } scope
            ? Clipboard.Copy(new JsonText(document.Text), nodes, Arrangement.Of(document, scope)).Text
            : "";

    private void Save(Session session, SaveRequest request) =>
        workspace.Save(request.Force ? session.Document : session.Root, request.Name is { Length: > 0 } path ? path : null, request.Force);

    private Changed Apply(Session session, Edit edit) => After(session, GraphEditor.Apply(workspace, session.Document, edit));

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
        return new(session.View(), selection, notice);
    }

    private sealed record Changed(object Graph, IReadOnlyList<string>? Selection, string? Notice);

    private sealed record EditRequest([property: JsonRequired] Edit Edit) : DocumentRequest;

    private sealed record CopyRequest([property: JsonRequired] IReadOnlyList<string> Nodes) : DocumentRequest;

    private sealed record SaveRequest(string? Name, bool Force) : DocumentRequest;
}
