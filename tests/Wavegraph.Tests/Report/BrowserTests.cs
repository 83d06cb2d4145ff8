using System.Xml.Linq;
using Microsoft.Playwright;

namespace Wavegraph.Tests.Report;

public sealed class BrowserTests : IDisposable
{
    private const string Hostile = "<script>broken(1)&<img src>";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task The_report_works_offline_and_keeps_names_as_text()
    {
        var chromium = Needs.Program("chromium", "chromium-browser", "google-chrome");
        var graph = File.ReadAllText(Repository.PathOf("graphs/wifi-doppler.json"))
            .Replace("\"doppler\"", $"\"{Hostile}\"")
            .Replace("Tracks one person", "</script><script>window.broken=1</script>");
        Command.Wavegraph("run", scratch.Write("graph.json", graph), "--out", scratch["it's out"]).Succeeded();
        var address = new Uri(scratch["it's out/report.html"]).AbsoluteUri;

        using var playwright = await Playwright.CreateAsync();
        await using var browser = await playwright.Chromium.LaunchAsync(new() { ExecutablePath = chromium });
        var page = await browser.NewPageAsync(
            new()
            {
                ViewportSize = new() { Width = 1280, Height = 900 },
            }
        );
        page.SetDefaultTimeout(120_000);
        var (complaints, requests) = (new List<string>(), new List<string>());
        page.Console += (_, message) => complaints.Add(message.Text);
        page.PageError += (_, error) => complaints.Add(error);
        page.Request += (_, request) => requests.Add(request.Url);
        await page.GotoAsync(address);

        // The slider, by mouse and by key, and then the replay, move the walker.
        Task<string?> Walker() => page.Locator(".full .walker").GetAttributeAsync("cx");
        var places = new HashSet<string?> { await Walker() };
        await page.Locator("#time")
            .ClickAsync(
                new()
                {
                    Position = new() { X = 200, Y = 8 },
                }
            );
        places.Add(await Walker());
        await page.Keyboard.PressAsync("End");
        places.Add(await Walker());
        Assert.Equal(3, places.Count);
        await page.Locator("#play").ClickAsync();
        await page.WaitForFunctionAsync(
            "() => { const time = document.getElementById('time').valueAsNumber; return time > 0.6 && time < 15; }"
        );

        // A click on a plot moves a replay that is under way, here back to the first seconds.
        await page.WaitForFunctionAsync("() => document.getElementById('time').valueAsNumber > 4.5");
        await page.Locator(".wide .full svg")
            .First.ClickAsync(
                new()
                {
                    Position = new() { X = 190, Y = 60 },
                    Delay = 100,
                }
            );
        await page.WaitForFunctionAsync("() => document.getElementById('time').valueAsNumber < 4.5", null, new() { Timeout = 2000 });
        await page.Locator("#play", new() { HasText = "Pause" }).ClickAsync();
        Assert.DoesNotContain(await Walker(), places);

        var headings = await page.Locator("figure h2").AllTextContentsAsync();
        Assert.Equal(
            [
                "Floor plan",
                "Error over time",
                "Error: distribution",
                $"{Hostile}: link 0",
                $"{Hostile}: link 1",
                $"{Hostile}: link 2",
                "Graph",
            ],
            headings
        );
        var saved = new List<(string Name, string Title, string Width)>();
        foreach (var button in await page.Locator(".save").AllAsync())
        {
            // Chromium drops downloads beyond ten a second.
            var download = await page.RunAndWaitForDownloadAsync(() => button.ClickAsync(new() { Delay = 150 }));
            var svg = XDocument.Load(await download.PathAsync()).Root!;
            saved.Add((download.SuggestedFilename, svg.Element(svg.Name.Namespace + "title")!.Value, svg.Attribute("width")!.Value));
        }

        Assert.Equal(headings, saved.Select(file => file.Title).Distinct());
        Assert.Distinct(saved.Select(file => file.Name));
        Assert.Contains(("floor-plan-column.svg", "Floor plan", "88mm"), saved);
        Assert.EndsWith(@"it'\''s out'", await page.Locator("#command").TextContentAsync());
        Assert.False(await page.EvaluateAsync<bool>("'broken' in window"));
        Assert.Empty(complaints);
        Assert.StartsWith("file:", Assert.Single(requests, url => !url.StartsWith("data:", StringComparison.Ordinal)));
    }
}
