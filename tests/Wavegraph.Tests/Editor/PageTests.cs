using static Microsoft.Playwright.Assertions;
using static Wavegraph.Tests.Support.EditorSession;

namespace Wavegraph.Tests.Editor;

public sealed class PageTests : BrowserTest
{
    [Fact]
    public async Task Wifi_doppler_is_built_on_an_empty_canvas_run_saved_and_run_again_from_the_command_line()
    {
        await Open();
        await Page.SetViewportSizeAsync(1600, 950);
        await Card("New graph").ClickAsync();
        await Expect(Page.Locator("#crumbs")).ToContainTextAsync("untitled");
        await Page.Locator("#search").FillAsync("io.source");
        await Editor.Drag(await Middle(Page.Locator("#kinds [data-type='io.source']")), (340, 120));
        await Page.Locator("#inspector").GetByLabel("example", new() { Exact = true }).FillAsync("scenes/wifi-walk.json");
        await Expect(Editor.Node("source").Locator("footer")).ToContainTextAsync("wifi-walk");

        // A wire that is dropped on the canvas offers the nodes that fit.
        (string From, string Search, string Name, int X, int Y)[] chain =
        [
            ("source.frames", "antenna-quotient", "antenna-quotient", 500, 150),
            ("antenna-quotient.out", "high-pass", "high-pass", 1050, 150),
            ("high-pass.out", "signal.doppler-spectra", "doppler-spectra", 300, 480),
            ("doppler-spectra.out", "tracking.doppler", "doppler-particle-filter", 560, 480),
        ];
        foreach (var (from, search, name, x, y) in chain)
        {
            await Editor.Drag(await Middle(Editor.Socket(from, "out")), (x, y));
            await Expect(Page.Locator("dialog [data-type='io.write-tracks']")).ToHaveCountAsync(0);
            await Page.Keyboard.TypeAsync(search);
            await Page.Keyboard.PressAsync("Enter");
            await Expect(Editor.Node(name)).ToBeVisibleAsync();
        }

        // The example's packets are not evenly spaced, and the editor offers the cure.
        await Editor.Node("high-pass").Locator("header").ClickAsync();
        await Button("Insert signal.resample").ClickAsync();
        await Expect(Page.Locator(".wire[data-to='resample.in']")).ToHaveCountAsync(1);

        await Page.Locator("#search").FillAsync("results");
        await Editor.Drag(await Middle(Page.Locator("#kinds [data-type='parts/results.json']")), (950, 440));
        await Expect(Editor.Node("results")).ToBeVisibleAsync();
        await Editor.Drag(
            await Middle(Editor.Socket("doppler-particle-filter.out", "out")),
            await Middle(Editor.Socket("results.tracks", "in"))
        );
        await Expect(Page.Locator(".wire")).ToHaveCountAsync(6);
        await Editor.Drag(await Middle(Editor.Socket("source.truth", "out")), await Middle(Editor.Socket("results.truth", "in")));
        await Expect(Page.Locator(".wire")).ToHaveCountAsync(7);

        await Run();
        await Expect(Page.Locator("[data-probe=''] .walker")).ToBeVisibleAsync();
        await Page.Keyboard.PressAsync("Control+s");
        await Page.Keyboard.TypeAsync("mine");
        await Page.Keyboard.PressAsync("Enter");
        await Expect(Page.Locator("#crumbs")).ToHaveTextAsync("mine.json");
        await Button("Export").ClickAsync();
        await Expect(Page.Locator("#command")).ToHaveTextAsync("wavegraph run mine.json");
        var download = await Editor.Download("tracks.csv");

        Command.Run(Command.Tool, ["run", "mine.json"], Scratch.Folder).Succeeded();
        Assert.InRange(File.ReadAllLines(Scratch["out/tracks.csv"]).Length, 90, 110);
        Assert.Equal(File.ReadAllText(Scratch["out/tracks.csv"]), download);
    }

    [Fact]
    public async Task A_wire_is_refused_with_its_reason_and_edits_are_undone_redone_and_outlast_a_reload()
    {
        await Open("wifi-doppler");
        await Editor.Drag(
            await Middle(Editor.Socket("doppler.out", "out")),
            await Middle(Editor.Socket("results.tracks", "in")),
            release: false
        );
        await Expect(Editor.Node("checks").Locator(".accepts")).ToHaveAttributeAsync("data-port", "spectra");
        await Expect(Editor.Node("results").Locator(".refuses").First).ToHaveAttributeAsync("data-why", "takes tracks, not spectra");
        await Page.Mouse.UpAsync();
        await Expect(Page.Locator("#toast")).ToContainTextAsync("Not wired");
        await Expect(Button("Undo")).ToBeDisabledAsync();

        await Editor.Node("highpass").Locator("header").ClickAsync();
        await Page.GetByLabel("cutoff").FillAsync("-1");
        await Expect(Editor.Node("highpass").Locator("footer")).ToContainTextAsync("at least 0.001 Hz");
        await Editor.Node("highpass").Locator("header").ClickAsync();
        await Page.Keyboard.PressAsync("Delete");
        await Expect(Editor.Node("doppler").Locator("footer")).ToContainTextAsync("is open");
        await Page.ReloadAsync();
        await Expect(Editor.Node("doppler").Locator("footer")).ToContainTextAsync("is open");

        await Page.Keyboard.PressAsync("Control+z");
        await Page.Keyboard.PressAsync("Control+z");
        await Expect(Editor.Node("highpass").Locator("footer")).ToHaveTextAsync("cutoff 2");
        await Page.Keyboard.PressAsync("Control+Shift+z");
        await Expect(Editor.Node("highpass")).ToContainClassAsync("faulty");
        await Page.Keyboard.PressAsync("Control+z");

        // A node from the palette is spliced into the wire that it is dropped on.
        await Expect(Page.Locator(".faulty")).ToHaveCountAsync(0);
        await Page.Locator("#search").FillAsync("moving-average");
        await Editor.Drag(await Middle(Page.Locator("#kinds [data-type='signal.moving-average']")), await Editor.OnWire("doppler.in"));
        await Expect(Page.Locator(".wire[data-to='moving-average.in']")).ToHaveCountAsync(1);
    }

    [Fact]
    public async Task One_paper_s_tracker_takes_the_place_and_the_wires_of_another_s()
    {
        await Open("point-cloud");
        await Editor.Node("tracker").Locator("header").ClickAsync();
        await Button("Replace").ClickAsync();
        await Expect(Page.Locator("dialog [data-type='tracking.kalman-smoother']")).ToHaveCountAsync(0);
        await Page.Locator("dialog [data-type='tracking.gm-phd']").ClickAsync();
        await Expect(Editor.Node("tracker")).ToContainTextAsync("tracking.gm-phd");

        await Run();
        await Button("Export").ClickAsync();
        var download = await Editor.Download("tracks.csv");

        Command.Run(Command.Tool, ["run", "point-cloud", "--set", "tracker.type=tracking.gm-phd"], Scratch.Folder).Succeeded();
        Assert.Equal(File.ReadAllText(Scratch["out/tracks.csv"]), download);
    }

    [Fact]
    public async Task A_selection_is_copied_to_another_window_grouped_stepped_into_and_ungrouped()
    {
        await Open("wifi-doppler");
        var (first, last) = (await Middle(Editor.Node("resample")), await Middle(Editor.Node("highpass")));
        await Page.Keyboard.DownAsync("Shift");
        await Editor.Drag((first.X, last.Y - 70), (last.X, first.Y - 5));
        await Page.Keyboard.UpAsync("Shift");
        await Expect(Page.Locator(".selected")).ToHaveCountAsync(2);
        await Page.Keyboard.PressAsync("Control+c");

        await Page.Keyboard.PressAsync("Control+g");
        await Page.Keyboard.TypeAsync("clean");
        await Page.Keyboard.PressAsync("Enter");
        await Editor.Node("clean").Locator("header").DblClickAsync();
        await Expect(Page.Locator(".node b")).ToHaveTextAsync(["resample", "highpass"]);
        await Page.Keyboard.PressAsync("Escape");
        await Editor.Node("clean").Locator("header").ClickAsync();
        await Button("Ungroup").ClickAsync();
        await Expect(Page.Locator(".wire[data-to='resample.in']")).ToHaveCountAsync(1);

        var other = await Page.Context.NewPageAsync();
        await other.GotoAsync(Editor.Address.Split('#')[0]);
        await other.GetByText("New graph").ClickAsync();
        await Expect(other.Locator("#crumbs")).ToContainTextAsync("untitled");
        await other.Locator("#canvas").ClickAsync();
        await other.Keyboard.PressAsync("Control+v");
        await Expect(other.Locator(".wire[data-to='highpass.in']")).ToHaveCountAsync(1);
    }

    [Fact]
    public async Task Probes_follow_the_timeline_and_two_runs_stand_side_by_side()
    {
        await Open("wifi-doppler");
        await Button("Step").ClickAsync();
        await Expect(Page.Locator("#state")).ToContainTextAsync("paused, 0.2 s");
        await Button("Resume").ClickAsync();
        await Expect(Page.Locator("#state")).ToContainTextAsync("done, 20.0 s");
        await Button("Fit").ClickAsync();
        foreach (
            var (into, probe, figure) in new[]
            {
                ("quotient.in", "source.frames", "phase (rad)"),
                ("tracker.in", "doppler.out", "Doppler (Hz)"),
            }
        )
        {
            var (x, y) = await Editor.OnWire(into);
            await Page.Mouse.ClickAsync(x, y);
            await Expect(Page.Locator($"[data-probe='{probe}']")).ToContainTextAsync(figure);
        }

        var (walker, cursor) = (Page.Locator("[data-probe=''] .walker"), Page.Locator("[data-probe='doppler.out'] .cursor line").First);
        var before = (await walker.GetAttributeAsync("cx"), await cursor.GetAttributeAsync("x1"));
        await Page.Locator("#time").ClickAsync();
        await Expect(walker).Not.ToHaveAttributeAsync("cx", before.Item1!);
        await Expect(cursor).Not.ToHaveAttributeAsync("x1", before.Item2!);

        await Editor.Node("doppler").Locator("header").ClickAsync();
        await Page.GetByLabel("window").FillAsync("256");
        await Run(number: 2);
        await Button("Before and after").ClickAsync();
        await Expect(Page.Locator(".comparison svg")).ToHaveCountAsync(2);
        await Expect(Page.Locator(".comparison .changed th", new() { HasText = "p50" })).ToBeVisibleAsync();
    }

    [Fact]
    public async Task A_missing_plugin_s_node_is_kept_through_a_save_and_a_changed_file_is_not_overwritten()
    {
        const string Graph = """
            {
              // Mine.
              "plugins": { "Acme.Filters": "2.1.0" },
              "description": "<img src=x onerror=alert(1)>",
              "nodes": {
                "source": { "type": "io.source" },
                "<b>theirs": { "type": "acme.filter", "inputs": { "signal": "source.frames" }, "parameters": { "taps": [1, 2] }, "colour": "red" },
              },
              "owner": "lab"
            }
            """;
        await Open(Scratch.Write("theirs.json", Graph));
        await Expect(Editor.Node("<b>theirs").Locator("footer")).ToHaveTextAsync("Needs Acme.Filters 2.1.0");

        await Editor.Node("source").Locator("header").ClickAsync();
        await Page.Keyboard.PressAsync("F2");
        await Page.Keyboard.TypeAsync("radio");
        await Page.Keyboard.PressAsync("Enter");
        await Button("Save").ClickAsync();
        await Expect(Page.Locator("#crumbs")).ToHaveTextAsync("theirs.json");
        Assert.Equal(Graph.Replace("\"source", "\"radio"), File.ReadAllText(Scratch["theirs.json"]));

        await Button("Undo").ClickAsync();
        await Expect(Editor.Node("source")).ToBeVisibleAsync();
        var elsewhere = Graph.Replace("\"source", "\"other");
        Scratch.Write("theirs.json", elsewhere);
        await Button("Save").ClickAsync();
        await Expect(Page.Locator("#toast")).ToContainTextAsync("changed on disk");
        Assert.Equal(elsewhere, File.ReadAllText(Scratch["theirs.json"]));
        await Button("Load that version").ClickAsync();
        await Expect(Editor.Node("other")).ToBeVisibleAsync();
    }
}
