using Newtonsoft.Json.Linq;
using static Microsoft.Playwright.Assertions;

namespace Wavegraph.Tests.Editor;

public sealed class RoomPageTests : BrowserTest
{
    [Theory]
    [MemberData(nameof(Browsers))]
    public async Task A_room_is_drawn_on_an_empty_plan_simulated_saved_and_run_from_the_command_line(string browser)
    {
        await OpenIn(browser);
        await Card("Draw your room").ClickAsync();
        await Expect(Page.Locator("#advice")).ToContainTextAsync("Click the corners");
        await Draw("Area", "area", (0, 0), (6, 0), (6, 3), (4, 3), (4, 5), (0, 5), (0, 0));
        await Draw("Wall", "wall 0", (5, 0), (5, 3), (5, 3));
        await Draw("Door", "door 0", (1, 5), (2, 5));
        await Draw("Zone", "zone 0", (0.5, 3.5), (1.5, 3.5), (1.5, 4.5), (0.5, 3.5));
        await Field("name").FillAsync("sofa");
        await Draw("Transmitter", "transmitter 0", (0, 0));
        await Draw("Receiver", "receiver 2", (1, 0), (2, 0), (3, 0));
        await Press("Escape");
        var inLine = await Typical(other: 0);

        // The map follows while the button is still down.
        await Editor.Drag(await Editor.OnFloor(2, 0), await Editor.OnFloor(0, 4.5), release: false);
        Assert.InRange(await Typical(other: inLine), 0.1, inLine);
        await Page.Mouse.UpAsync();
        await Field("y").FillAsync("4,25");
        await Field("capture").FillAsync("rx2.dat");
        await Press("Escape");
        await Expect(Button("Run on the captures")).ToBeVisibleAsync();
        var byHand = await Typical(other: 0);
        await Button("Suggest").ClickAsync();
        Assert.InRange(await Typical(other: byHand), 0.1, byHand);
        await Press("Control+z");
        await Expect(Field("y")).ToHaveValueAsync("4.25");

        await Draw("Walk", "walk 0", (1, 1), (3.5, 1), (3.5, 3.5), (1, 3.5), (1, 1));
        await Button("Simulate").ClickAsync();
        await Ended(1);
        await Expect(Page.Locator("[data-probe=''] .walker")).ToBeVisibleAsync();
        Assert.Empty(Directory.GetFiles(Scratch.Folder));
        await Press("Control+s");
        await Enter("flat");
        await Expect(Page.Locator("#crumbs")).ToHaveTextAsync("flat.json");
        await Expect(Page.Locator("#input")).ToHaveTextAsync("Input: flat-wifi-walk.json");

        var site = JObject.Parse(File.ReadAllText(Scratch["flat.json"]));
        Assert.True(JToken.DeepEquals(JArray.Parse("[[0, 0], [6, 0], [6, 3], [4, 3], [4, 5], [0, 5]]"), site["area"]!["polygon"]));
        Assert.True(JToken.DeepEquals(JArray.Parse("[0, 4.25, 1]"), site["receivers"]![4]));
        Assert.True(JToken.DeepEquals(JObject.Parse("{ receivers: [3, 4, 5], capture: 'rx2.dat' }"), site["radios"]![1]));
        Assert.Equal("sofa", (string?)site["zones"]![0]!["name"]);
        var outcome = Command.Run(Command.Tool, ["run", "wifi-doppler", "--input", "flat-wifi-walk.json"], Scratch.Folder).Succeeded();
        Assert.DoesNotContain("means nothing", outcome.Error);
        Assert.InRange((double)JObject.Parse(File.ReadAllText(Scratch["out/metrics.json"]))["p50"]!, 0, 0.6);
        await Button("Export").ClickAsync();
        var download = await Editor.Download("tracks.csv");
        Assert.Equal(File.ReadAllText(Scratch["out/tracks.csv"]), download);
    }

    [Fact]
    public async Task A_typed_site_keeps_its_comments_and_its_indices_and_takes_a_picture_and_the_keyboard()
    {
        const string Site = """
            {
              // The lab.
              "carrierHz": 5.32e9,
              "Area": { "x": [0, 5], "y": [0, 4] },
              "transmitters": [[0, 0, 1]],
              "receivers": [
                [5, 0], // By the window.
                [0, 4, 1.50], [0, 4, 1.50], // On the shelf.
                [5, 4, 1] // By the door.
              ],
              "links": [[0, 0], [0, 2], [0, 3]],
              "radios": [{ "receivers": [0] }, { "receivers": [1, 2] }, { "receivers": [3], "capture": "door.dat" }],
              "owner": "lab"
            }
            """;
        Scratch.Write("site.json", Site);
        await Open("wifi-doppler");
        await Editor.Node("source").WaitForAsync();
        await Press("r");
        await Button("receiver 2").ClickAsync();
        await Press("Shift+ArrowRight");
        await Expect(Field("x")).ToHaveValueAsync("0.5");
        await Button("receiver 1").ClickAsync();
        await Press("Delete", "Control+s");
        await Expect(Button("receiver 3")).ToHaveCountAsync(0);
        await Expect(Page.Locator("#crumbs")).ToHaveTextAsync("site.json");
        Assert.Equal(
            Site.Replace("    [5, 0], // By the window.\n", "")
                .Replace("[0, 4, 1.50]", "[0.5, 4, 1.50]")
                .Replace("[[0, 0], [0, 2], [0, 3]]", "[[0, 1], [0, 2]]")
                .Replace(
                    "{ \"receivers\": [0] }, { \"receivers\": [1, 2] }, { \"receivers\": [3]",
                    "{ \"receivers\": [0, 1] }, { \"receivers\": [2]"
                ),
            File.ReadAllText(Scratch["site.json"])
        );

        await Button("Door").PressAsync("Enter");
        await Press("Space", "Shift+ArrowRight", "Shift+ArrowRight", "Space");
        await Expect(Field("x of corner 2")).ToHaveValueAsync("3.5");

        using var elsewhere = new Scratch();
        var picture = elsewhere.Write("flat.svg", "<svg xmlns='http://www.w3.org/2000/svg' width='400' height='200'/>");
        await (await Page.RunAndWaitForFileChooserAsync(() => Button("Picture").ClickAsync())).SetFilesAsync(picture);
        await Expect(Page.Locator("#picture")).ToBeVisibleAsync();
        await Click((1, 1), (5, 1));
        await Enter("2");
        await Expect(Field("width")).Not.ToHaveValueAsync("10");
        Assert.InRange(double.Parse(await Field("width").InputValueAsync()), 4.9, 5.1);
        Assert.True(File.Exists(Scratch["flat.svg"]));
    }

    private async Task Draw(string tool, string thing, params (double X, double Y)[] points)
    {
        await Button(tool).ClickAsync();
        await Click(points);
        await Expect(Page.Locator($".chosen[data-thing='{thing}']")).ToHaveCountAsync(1);
    }

    private async Task Click(params (double X, double Y)[] points)
    {
        foreach (var point in points)
        {
            var (x, y) = await Editor.OnFloor(point.X, point.Y);
            await Page.Mouse.ClickAsync(x, y);
        }
    }

    /// <summary>The typical error, once the map has caught up and gives another than this.</summary>
    private async Task<double> Typical(double other)
    {
        await Expect(Page.Locator("#map")).ToHaveAttributeAsync("aria-busy", "false");
        await Expect(Page.Locator("#typical")).Not.ToHaveTextAsync($"{other:0.00} m");
        return double.Parse((await Page.Locator("#typical").TextContentAsync())![..^2]);
    }
}
