using Newtonsoft.Json.Linq;
using Wavegraph.Editor;
using Wavegraph.Editor.Rooms;

namespace Wavegraph.Tests.Editor;

public sealed class RoomTests : IDisposable
{
    private const string Site = "{\r\n  \"carrierHz\": 5e9, // Mine.\r\n  \"receivers\": [[1, 2]]\r\n}";

    private readonly Scratch scratch = new();
    private Workspace workspace = null!;

    public RoomTests() => scratch.Write("site.json", Site);

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_change_to_the_site_and_its_walk_is_one_step()
    {
        var room = Edited();

        room.History.Undo();

        Assert.Equal((Site, false), (room.Site.Text, room.Walk.IsEdited));
    }

    [Fact]
    public void Save_as_leaves_the_first_site_and_takes_the_walk_along_and_a_refusal_writes_neither()
    {
        var room = Edited();
        scratch.Write("taken-wifi-walk.json", "{}");

        Assert.Throws<InputException>(() => room.Save("taken"));
        room.Save("other");

        Assert.Equal((Site, false), (File.ReadAllText(scratch["site.json"]), File.Exists(scratch["taken.json"])));
        Assert.Equal(Site.Replace("[1, 2]", "[1, 3]"), File.ReadAllText(scratch["other.json"]));
        Assert.Equal("other.json", (string?)JObject.Parse(File.ReadAllText(scratch["other-wifi-walk.json"]))["siteFile"]);
    }

    [Fact]
    public void An_unsaved_room_is_rescued_and_comes_back_as_a_room()
    {
        var before = Edited();
        workspace.RescueUnsaved();

        var after = Opened();
        Assert.All(workspace.Rescued(), rescued => Assert.Equal(after.Site.Path, Room.SiteOf(workspace.Restore(rescued))));

        Assert.Equal((before.Site.Text, before.Walk.Text), (after.Site.Text, after.Walk.Text));
    }

    private Room Opened()
    {
        workspace = new(new([Path.Combine(Command.ToolFolder, "plugins")]), new([scratch.Folder], Repository.PathOf("graphs")));
        return new(workspace, workspace.CopyShipped("wifi-doppler"), scratch["site.json"]);
    }

    private Room Edited()
    {
        var room = Opened();
        room.Apply(
            [new(["receivers", "0"], new JArray(1, 3), Adds: false, IsWalk: false), new(["seconds"], 5, Adds: false, IsWalk: true)],
            gesture: null
        );
        return room;
    }
}
