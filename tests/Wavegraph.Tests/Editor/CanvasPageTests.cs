using static Microsoft.Playwright.Assertions;
using static Wavegraph.Tests.Support.EditorSession;

namespace Wavegraph.Tests.Editor;

public sealed class CanvasPageTests : BrowserTest
{
    [Theory]
    [MemberData(nameof(Browsers))]
    public async Task A_graph_is_built_wired_run_and_closed_with_the_keyboard_alone(string browser)
    {
        await OpenIn(browser);
        await Expect(Card("New graph")).ToBeVisibleAsync();
        await Press("Tab", "Enter");
        await Expect(Page.Locator("#canvas")).ToBeFocusedAsync();
        await Press("?");
        await Expect(Page.Locator("dialog")).ToContainTextAsync("Wire the node");
        await Press("Escape", "/");
        await Enter("io.source");
        await Expect(Editor.Node("source")).ToBeFocusedAsync();
        await Expect(Editor.Node("source")).ToHaveAccessibleNameAsync("source, io.source");

        await Press("Enter");
        await Expect(Page.Locator("#inspector input").First).ToBeFocusedAsync();
        await TabTo("example");
        await Enter("scenes/radar-points.json");
        await Press("Escape", "w");
        await Enter("localization.dbscan");
        await Expect(Editor.Node("dbscan")).ToBeFocusedAsync();
        await Press("/");
        await Enter("tracking.kalman");
        await Expect(Editor.Node("kalman")).ToBeFocusedAsync();
        await Press("w");
        await Enter("dbscan.out");
        await Expect(Page.Locator(".wire")).ToHaveCountAsync(2);

        await Press("ArrowLeft", "Shift+ArrowLeft");
        await Expect(Page.Locator(".selected b")).ToHaveTextAsync(["source", "dbscan"]);
        await Expect(Editor.Node("source")).ToHaveCSSAsync("outline-style", "solid");
        var before = await Editor.Node("dbscan").GetAttributeAsync("style");
        await Press("Control+ArrowDown");
        await Expect(Editor.Node("dbscan")).Not.ToHaveAttributeAsync("style", before!);
        await Press("Control+Enter");
        await Ended(1);

        await Button("Close").FocusAsync();
        await Press("Enter");
        await Expect(Button("Cancel")).ToBeFocusedAsync();
        await Press("Tab", "Enter");
        await Expect(Card("New graph")).ToBeVisibleAsync();
        await Expect(Card("untitled.json")).ToHaveCountAsync(0);
    }

    [Theory]
    [MemberData(nameof(Browsers))]
    public async Task A_group_covers_nothing_and_its_edits_are_undone_in_their_order(string browser)
    {
        await OpenIn(browser, "wifi-doppler");
        Assert.InRange((await Editor.Node("doppler").BoundingBoxAsync())!.Width / 184, 0.7, 1);
        await Select("quotient");
        await Press("Shift+ArrowRight", "Shift+ArrowRight", "Control+g");
        await Enter("clean");
        await Expect(Editor.Node("clean")).ToBeFocusedAsync();
        await Press("Control+s");
        await Enter("mine");
        await Expect(Page.Locator("#crumbs")).ToHaveTextAsync("mine.json");
        await Page.ReloadAsync();

        // A node that is dropped on another steps aside.
        await Editor.Drag(await Middle(Editor.Node("clean").Locator("header")), await Middle(Editor.Node("doppler").Locator("header")));
        await Expect(Page.Locator("#crumbs")).ToContainTextAsync("•");
        var boxes = await Task.WhenAll((await Page.Locator(".node").AllAsync()).Select(node => node.BoundingBoxAsync()));
        Assert.All(boxes, box =>
            Assert.Single(boxes, other =>
                Math.Abs(other!.X - box!.X) < box.Width && other.Y < box.Y + box.Height && box.Y < other.Y + other.Height
            )
        );

        await Select("clean");
        await Button("Step into").ClickAsync();
        await Expect(Page.Locator("#crumbs")).ToContainTextAsync("clean.json");
        var (x, y) = await Middle(Editor.Node("highpass").Locator("header"));
        await Editor.Drag((x, y), (x, y + 60), release: false);
        await Press("Escape");
        await Page.Mouse.UpAsync();
        await Field("cutoff").FillAsync("3");
        await Expect(Footer("highpass")).ToHaveTextAsync("cutoff 3");
        await Button("top").ClickAsync();
        await Select("checks");
        await Press("Delete");
        await Expect(Editor.Node("checks")).ToHaveCountAsync(0);

        await Press("Control+z");
        await Expect(Editor.Node("checks")).ToBeVisibleAsync();
        await Press("Control+z");
        await Expect(Footer("highpass")).ToHaveTextAsync("cutoff 2");

        // The subgraph is edited here and on disk.
        await Press("Control+y");
        await Expect(Footer("highpass")).ToHaveTextAsync("cutoff 3");
        await Button("top").ClickAsync();
        File.AppendAllText(Scratch["clean.json"], "// Theirs.");
        await Button("Save").ClickAsync();
        await Expect(Page.Locator("#banner")).ToContainTextAsync("clean.json has changed on disk");
        await Button("Overwrite it with mine").ClickAsync();
        await Expect(Page.Locator("#banner")).ToBeHiddenAsync();
        Assert.Contains("\"cutoff\": 3", File.ReadAllText(Scratch["clean.json"]));
    }

    [Fact]
    public async Task The_form_follows_the_graph_while_it_is_typed_in_and_loses_no_click()
    {
        await Open("wifi-doppler");
        await Select("doppler");
        await Field("window").ClickAsync();
        await Press("Control+a");
        await Page.Keyboard.TypeAsync("128");
        await Button("Bypass").ClickAsync(new() { Delay = 600 });
        await Expect(Editor.Node("doppler")).ToContainClassAsync("bypassed");
        await Expect(Button("Use")).ToBeFocusedAsync();
        await Press("Backspace", "Enter");
        await Expect(Footer("doppler")).ToHaveTextAsync("window 128 · interval 0.16");

        await Field("interval").ClickAsync();
        var other = await Page.Context.NewPageAsync();
        await other.GotoAsync(Editor.Address);
        await other.Locator("[data-node='doppler'] header").ClickAsync();
        await other.GetByLabel("window", new() { Exact = true }).FillAsync("64");
        await other.Locator("#input").ClickAsync();
        await other.GetByText("ring-walk", new() { Exact = true }).ClickAsync();
        await other.GetByText("Use", new() { Exact = true }).ClickAsync();
        await Expect(Field("window")).ToHaveValueAsync("64");
        await Expect(Page.Locator("#input")).ToHaveTextAsync("Input: ring-walk.json");
        await Expect(Field("interval")).ToBeFocusedAsync();
        await other.CloseAsync();

        await Select("tracker");
        await Press("Control+g");
        await Enter("inner");
        await Expect(Editor.Node("inner")).ToBeFocusedAsync();
        await Press("Shift+Enter");
        await Expect(Page.Locator("#crumbs")).ToContainTextAsync("inner.json");
        await Field("particles").FillAsync("1234");
        await Button("top").ClickAsync();
        await Expect(Page.Locator("#crumbs")).ToContainTextAsync("my-wifi-doppler.json");
        await Expect(Field("particles")).ToHaveValueAsync("1234");
    }

    [Fact]
    public async Task Two_sources_get_their_own_inputs_and_meet_in_one_port_through_a_converter()
    {
        Scratch.Write("near.csv", "t,x,y\n0,1,1\n0.1,1,1.1\n0.2,1,1.2\n");
        Scratch.Write("far.csv", "t,id,x,y\n0,1,4,4\n0.1,1,4,4.1\n0.2,1,4,4.2\n");
        await Open(
            Scratch.Write(
                "two.json",
                """
                { "nodes": { "near": { "type": "io.source" }, "far": { "type": "io.source" },
                  "clusters": { "type": "localization.dbscan", "parameters": { "minPoints": 1 } },
                  "both": { "type": "flow.merge", "inputs": { "in": "near.detections" } },
                  "table": { "type": "flow.write-table", "inputs": { "in": "both" }, "parameters": { "file": "both.csv" } } } }
                """
            )
        );
        await Editor.Drag(await Middle(Editor.Socket("far.tracks", "out")), await Middle(Editor.Socket("clusters.in", "in")));
        await Expect(Page.Locator("dialog")).ToContainTextAsync("takes detections, not tracks. Put flow.to-detections between them");
        await Press("Enter");
        await Expect(Page.Locator(".wire[data-to='clusters.in']")).ToHaveCountAsync(1);
        await Button("Arrange").ClickAsync();
        await Select("clusters");
        await Press("w");
        await Enter("clusters.out both");
        await Expect(Page.Locator(".wire[data-to='both.in']")).ToHaveCountAsync(2);
        await Select("both");
        await Button("Remove the wire from near.detections").ClickAsync();
        await Expect(Page.Locator(".wire[data-to='both.in']")).ToHaveCountAsync(1);
        await Editor.Drag(await Middle(Editor.Socket("near.detections", "out")), await Middle(Editor.Socket("both.in", "in")));
        await Expect(Page.Locator(".wire[data-to='both.in']")).ToHaveCountAsync(2);

        await Page.Locator("#input").ClickAsync();
        await Field("input of near").FillAsync("near.csv");
        await Field("input of far").ClickAsync();
        await Button("far.csv").ClickAsync();
        await Field("offset of far").ClickAsync();
        await Enter("0.01");
        await Expect(Page.Locator("#input")).ToHaveTextAsync("Input: near.csv, far.csv");
        await Run();
        await Button("Export").ClickAsync();
        await Expect(Page.Locator("#command"))
            .ToHaveTextAsync("wavegraph run two.json --input near=near.csv --input far=far.csv --offset far=0.01");
        var download = await Editor.Download("both.csv");
        Assert.Equal(7, download.Trim().Split('\n').Length);
    }

    private async Task TabTo(string name)
    {
        for (var stops = 0; stops < 40 && await Page.EvaluateAsync<string?>("document.activeElement.ariaLabel") != name; stops++)
            await Press("Tab");
        await Expect(Field(name)).ToBeFocusedAsync();
    }
}
