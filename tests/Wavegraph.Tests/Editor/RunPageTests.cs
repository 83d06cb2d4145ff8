using static Microsoft.Playwright.Assertions;

namespace Wavegraph.Tests.Editor;

public sealed class RunPageTests : BrowserTest
{
    [Theory]
    [MemberData(nameof(Browsers))]
    public async Task Runs_say_what_differs_what_failed_and_whether_the_command_repeats_them(string browser)
    {
        await OpenIn(browser, "wifi-doppler");
        await Run();
        Assert.InRange((await Page.Locator("#inspector").BoundingBoxAsync())!.Height, 600, 720);
        await Expect(Page.Locator("[data-probe=''] .walker")).ToBeVisibleAsync();
        await Page.Locator("#time").ClickAsync();
        await Button("Back to the present").ClickAsync();
        await Expect(Page.Locator("#now")).ToContainTextAsync("19.");
        await Page.Locator("#time").ClickAsync();
        await Export("It repeats the run");

        await Select("highpass");
        await Field("cutoff").FillAsync("500");
        await Export("highpass.cutoff: 2 → 500");
        await Select("tracker");
        await Run(2, "failed");
        await Expect(Page.Locator("#news")).ToContainTextAsync("highpass: The cutoff of 500 Hz");
        await Select("highpass");
        await Field("cutoff").FillAsync("3");
        await Expect(Page.Locator("#news")).ToBeHiddenAsync();
        await Expect(Page.Locator(".faulty")).ToHaveCountAsync(0);

        await Run(3);
        await Expect(Page.Locator("#now")).ToContainTextAsync("19.");
        await Button("Before and after").ClickAsync();
        await Expect(Page.Locator("#differences")).ToHaveTextAsync("highpass.cutoff: 2 → 3");
        await Press("Escape");

        await Button("Step").ClickAsync();
        await Ended(4, "paused, 0.2 s");
        await Button("Stop").ClickAsync();
        await Ended(4);
        await Export("it was stopped at 0.2 s");
    }

    [Fact]
    public async Task Probes_show_a_route_and_an_unwired_output_and_outlast_a_reload_but_the_page_not_a_restart()
    {
        Scratch.Write("route.csv", "x,y\n1,1\n4,1\n4,4\n");
        await Open("wifi-doppler");
        await Page.Locator("#input").ClickAsync();
        await Field("truth").ClickAsync();
        await Enter("route.csv");
        await Run();
        await Editor.Socket("source.truth", "out").ClickAsync();
        await Expect(Page.Locator("[data-probe='source.truth'] svg")).ToContainTextAsync("route");
        await Editor.Socket("tracker.particles", "out").ClickAsync();
        await Expect(Page.Locator("[data-probe='tracker.particles']")).ToContainTextAsync("The next one will");

        await Page.ReloadAsync();
        await Expect(Page.Locator("[data-probe='source.truth'] svg")).ToBeVisibleAsync();
        await Run(2);
        await Expect(Page.Locator("[data-probe='tracker.particles'] svg")).ToContainTextAsync("tracker.particles");

        Assert.Empty(Editor.Complaints);
        await Editor.Restart(() => Expect(Page.Locator("#banner")).ToContainTextAsync("cannot be reached"));
        await Expect(Page.Locator("#banner")).ToContainTextAsync("Open the address that it printed");
        Editor.Complaints.RemoveAll(line => line.StartsWith("Failed to load resource", StringComparison.Ordinal));
    }

    private async Task Export(string words)
    {
        await Button("Export").ClickAsync();
        await Expect(Page.Locator("dialog")).ToContainTextAsync(words);
        await Press("Escape");
    }
}
