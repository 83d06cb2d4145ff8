using Newtonsoft.Json;
using Newtonsoft.Json.Linq;
using Wavegraph.Editor.Text;
using Wavegraph.Runtime.Graphs;

namespace Wavegraph.Editor.Rooms;

/// <summary>One change to a room's JSON. With no value it removes what the path names, and with <c>Adds</c> it puts an item at that place of a list.</summary>
internal sealed record RoomChange([property: JsonRequired] string[] Path, JToken? Value, bool Adds, bool IsWalk);

/// <summary>
/// A site, and beside it the scene of a walk that tries it with a graph. They are edited as JSON, with a graph's care for what
/// was typed. What their keys mean is the page's to know.
/// </summary>
internal sealed class Room
{
    /// <summary>The graph with which a room opens that has none.</summary>
    public const string FirstGraph = "wifi-doppler";

    public const string SiteName = "site.json";

    private const string Empty = "{\n  \"version\": 1\n}\n";

    private readonly Workspace workspace;
    private readonly string? example;

    public Room(Workspace workspace, Document graph, string sitePath)
    {
        (this.workspace, example) = (workspace, Placement.ExampleOf(workspace.Plan(graph)));
        Site = workspace.Open(sitePath, Empty);
        if (Array.Exists(["nodes", "walkers"], key => Content(Site.Text)?.GetValue(key, StringComparison.OrdinalIgnoreCase) is not null))
            throw new InputException($"{Path.GetFileName(sitePath)} is a graph or a scene, and no site. Choose another file.");
        Walk = workspace.Open(WalkBeside(sitePath), Empty);
    }

    public Document Site { get; }

    public Document Walk { get; }

    public IReadOnlyCollection<Document> Documents => [Site, Walk];

    public History History => new(Documents);

    /// <summary>Differs after any change, and from that of any other room.</summary>
    public string Revision => $"{Site.Id} {History.Revision}";

    /// <summary>The path of the site that a document is, or whose walk it is. Null for a graph.</summary>
    public static string? SiteOf(Document document)
    {
        if (Content(document.Text) is not { } content)
            return null;
        JToken? Key(string key) => content.GetValue(key, StringComparison.OrdinalIgnoreCase);
        return Key("nodes") is not null ? null
            : Key("siteFile") is JValue { Value: string site } ? Path.GetFullPath(site, Path.GetDirectoryName(document.Path)!)
            : (Key("carrierHz") ?? Key("area") ?? Key("receivers")) is not null ? document.Path
            : null;
    }

    /// <summary>A text with changes made in it.</summary>
    public static string Changed(string text, IEnumerable<RoomChange> changes)
    {
        var json = new JsonText(text);
        foreach (var (path, value, adds, _) in changes)
        {
            if (value is null or { Type: JTokenType.Null })
                json.RemoveWithComments(path);
            else if (adds)
                json.Insert(path, value);
            else
                json.Update(path, value);
        }

        return json.Text;
    }

    /// <summary>Makes changes as one step.</summary>
    public void Apply(IReadOnlyList<RoomChange> changes, string? gesture)
    {
        if (Documents.FirstOrDefault(document => Content(document.Text) is null) is { } broken)
            throw new InputException($"{Path.GetFileName(broken.Path)} is not JSON that can be read. Mend it in a text editor.");
        var (site, walk) = (
            Changed(Site.Text, changes.Where(change => !change.IsWalk)),
            Changed(Walk.Text, changes.Where(change => change.IsWalk))
        );
        var isInSite = site != Site.Text;
        walk = walk == Walk.Text ? walk : Naming(walk, Site.Path);
        History.Edit(() =>
        {
            (isInSite ? Site : Walk).Change(isInSite ? site : walk, gesture);
            Walk.ChangeAlong(walk);
            return true;
        });
    }

    /// <summary>Saves the site, perhaps under another name, and the walk if one has been drawn. A refusal writes neither.</summary>
    public void Save(string? name)
    {
        var path = name is null ? Site.Path : Saving.PathFor(name, Site);
        var (hasWalk, walkPath) = (Walk.Text != Empty || Walk.IsOnDisk, WalkBeside(path));
        if (hasWalk)
            Walk.DemandRoomAt(walkPath);
        workspace.Save(Site, name);
        if (!hasWalk)
            return;
        Walk.ChangeAlong(Naming(Walk.Text, path));
        workspace.Save(Walk, Path.GetFileName(walkPath));
    }

    /// <summary>room-model.js describes this shape.</summary>
    public object View()
    {
        var problems = new Problems();
        JToken? Read(Document document) =>
            WrittenJson.Parse(document.Text, Path.GetFileName(document.Path), "a site's or a scene's", problems);
        return new
        {
            Revision,
            Name = Path.GetFileName(Site.Path),
            Path = workspace.Folders.Short(Site.Path),
            WalkPath = workspace.Folders.Short(Walk.Path),
            IsSaved = Site.IsSaved && !Walk.IsEdited,
            IsNew = !Site.IsOnDisk,
            HasEdits = Site.IsEdited || Walk.IsEdited,
            History.CanUndo,
            History.CanRedo,
            Site = Read(Site),
            Walk = Read(Walk),
            Example = Example(),
            Problems = problems.All.Select(problem => problem.ToString()),
        };
    }

    private static JObject? Content(string text) => WrittenJson.Parse(text, "", "", new()) as JObject;

    private static string Naming(string walk, string sitePath) =>
        Changed(walk, [new(["siteFile"], Path.GetFileName(sitePath), false, true)]);

    // Each kind of radio has its own faults, so a walk is named after the scene whose hardware it has.
    private string WalkBeside(string sitePath) =>
        Path.ChangeExtension(sitePath, null) + $"-{Path.GetFileNameWithoutExtension(example ?? "walk")}.json";

    /// <summary>The graph's example scene with its site in it, from which a new room takes its radios' kind.</summary>
    private JObject? Example()
    {
        JObject? Load(string path)
        {
            workspace.Folders.DemandReadable(path);
            return File.Exists(path) && Path.GetExtension(path) == ".json" ? Content(WrittenJson.ReadText(path)) : null;
        }

        var scene = example is null ? null : Load(example);
        if (scene?["siteFile"] is JValue { Value: string site })
            scene["site"] = Load(Path.GetFullPath(site, Path.GetDirectoryName(example)!));
        return scene;
    }
}
