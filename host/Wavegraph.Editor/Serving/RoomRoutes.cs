using Newtonsoft.Json;
using Newtonsoft.Json.Linq;
using Wavegraph.Editor.Rooms;
using Wavegraph.Editor.Running;
using Wavegraph.Runtime.Execution;
using Wavegraph.Runtime.Graphs;
using Wavegraph.Runtime.Storage;

namespace Wavegraph.Editor.Serving;

/// <summary>The calls that draw a graph's room, and judge the places of its radios.</summary>
internal sealed class RoomRoutes(Workspace workspace, Sessions sessions)
{
    private const int MostPictureBytes = 20 << 20;

    private static readonly Dictionary<string, string> PictureTypes = new(StringComparer.OrdinalIgnoreCase)
    {
        [".png"] = "image/png",
        [".jpg"] = "image/jpeg",
        [".jpeg"] = "image/jpeg",
        [".webp"] = "image/webp",
        [".gif"] = "image/gif",
        [".svg"] = "image/svg+xml",
    };

    public void AddTo(Routes routes)
    {
        routes.Add("room", (NamedRequest site) => Open(sessions.Of(site), site.Name).View());
        routes.Add("roomEdit", (RoomRequest request) => Change(request, room => room.Apply(request.Changes, request.Gesture)));
        routes.Add("roomUndo", (DocumentRequest request) => Change(request, room => room.History.Undo()));
        routes.Add("roomRedo", (DocumentRequest request) => Change(request, room => room.History.Redo()));
        routes.Add("roomSave", (NamedRequest name) => Save(sessions.Of(name), name.Name));
        routes.Add("roomDiscard", (DocumentRequest request) => Discard(sessions.Of(request)));
        routes.Add("roomNew", (DocumentRequest request) => Open(sessions.Of(request), FreeSite()).View());
        routes.Add("map", (RoomRequest request) => Map(sessions.Of(request), request.Changes));
        routes.Add("suggest", (DocumentRequest request) => Suggest(sessions.Of(request)));
        routes.Add("picture", (NamedRequest file) => Picture(Open(sessions.Of(file)), file.Name));
        routes.Add("addPicture", (PictureRequest request) => AddPicture(Open(sessions.Of(request)), request));
    }

    private static string TypeOf(string picture) =>
        PictureTypes.GetValueOrDefault(Path.GetExtension(picture))
        ?? throw new InputException(
            $"{Path.GetFileName(picture)} is no picture that a browser shows. Choose a {string.Join(", ", PictureTypes.Keys)}."
        );

    private string FreeSite() => workspace.FreePath(Path.Combine(workspace.Folders.Home, Room.SiteName));

    /// <summary>The site with this path, or else the one that is open, the one that the graph runs on, or the folder's own.</summary>
    private Room Open(Session session, string path = "")
    {
        var (folders, settings) = (workspace.Folders, session.Runs.Settings);
        if (
            path.Length == 0
            && sessions.Rooms.GetValueOrDefault(session.Root) is { } open
            && open.Documents.All(workspace.Documents.Contains)
        )
            return open;
        string[] candidates = [settings.Site, Path.Combine(settings.Input, Room.SiteName)];
        var site =
            path.Length > 0
                ? path
                : candidates.FirstOrDefault(file =>
                    file.Length > 0 && File.Exists(folders.Full(file)) && folders.Holds(folders.Full(file))
                );
        return sessions.Rooms[session.Root] = new(workspace, session.Root, folders.Full(site ?? Room.SiteName));
    }

    private object Change(DocumentRequest request, Action<Room> change)
    {
        var room = Open(sessions.Of(request));
        change(room);
        return room.View();
    }

    /// <summary>A run that was set to the room follows it to its new name.</summary>
    private object Save(Session session, string name)
    {
        var (room, folders, settings) = (Open(session), workspace.Folders, session.Runs.Settings);
        bool Names(string setting, Document document) => setting.Length > 0 && folders.Full(setting) == document.Path;
        var (usesSite, usesWalk) = (Names(settings.Site, room.Site), Names(settings.Input, room.Walk));
        room.Save(name.Length > 0 ? name : null);
        room = Open(session, room.Site.Path);
        session.Runs.Settings = settings with
        {
            Site = usesSite ? folders.Short(room.Site.Path) : settings.Site,
            Input = usesWalk ? folders.Short(room.Walk.Path) : settings.Input,
        };
        return room.View();
    }

    private object Discard(Session session)
    {
        var room = Open(session);
        workspace.Close(room.Documents);
        return Open(session, room.Site.Path).View();
    }

    /// <summary>The findings, with changes that are not yet made, as during a drag. Why there are none is no failure of the call.</summary>
    private JObject Map(Session session, IReadOnlyList<RoomChange> changes)
    {
        try
        {
            return Placement.ToJson(Ask(session, changes, suggests: false));
        }
        catch (Exception error) when (error is NodeFailedException or GraphException or JsonReaderException)
        {
            return new() { ["why"] = Wording.ForPage(EditorRun.ProblemsOf(error)[0].Message) };
        }
    }

    private object Suggest(Session session)
    {
        var (room, found) = (Open(session), Ask(session, [], suggests: true));
        room.Apply(Placement.Moves(found), gesture: null);
        return room.View();
    }

    private List<Finding> Ask(Session session, IReadOnlyList<RoomChange> changes, bool suggests)
    {
        var site = Open(session).Site;
        return Placement.Ask(
            workspace.Plan(session.Root),
            workspace.Folders.Draft("map", site.Path, Room.Changed(site.Text, changes)),
            suggests
        );
    }

    private string Picture(Room room, string name)
    {
        var file = new FileInfo(Path.GetFullPath(name, Path.GetDirectoryName(room.Site.Path)!));
        workspace.Folders.DemandReadable(file.FullName);
        return file is { Exists: true, Length: <= MostPictureBytes }
            ? $"data:{TypeOf(name)};base64,{Convert.ToBase64String(File.ReadAllBytes(file.FullName))}"
            : throw new InputException(
                $"The picture {name} is missing, or over {MostPictureBytes >> 20} MB. Choose another under Picture."
            );
    }

    /// <summary>Keeps a picture beside the site, under a name that no other has, and gives that name.</summary>
    private string AddPicture(Room room, PictureRequest picture)
    {
        TypeOf(picture.Name);
        var path = FileNames
            .Numbered(Path.Combine(Path.GetDirectoryName(room.Site.Path)!, Path.GetFileName(picture.Name)))
            .First(path => !Path.Exists(path) || (File.Exists(path) && File.ReadAllBytes(path).SequenceEqual(picture.Content)));
        workspace.Folders.DemandWritable(path);
        if (!File.Exists(path))
            WholeFile.Write(path, file => file.Write(picture.Content));
        return Path.GetFileName(path);
    }

    private sealed record RoomRequest([property: JsonRequired] IReadOnlyList<RoomChange> Changes, string? Gesture) : DocumentRequest;

    private sealed record PictureRequest([property: JsonRequired] string Name, [property: JsonRequired] byte[] Content) : DocumentRequest;
}
