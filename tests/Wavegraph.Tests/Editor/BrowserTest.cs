using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Wavegraph.Tests.Editor;

/// <summary>A test of the editor's page, which fails on any error in the browser's console.</summary>
public abstract class BrowserTest : IAsyncDisposable
{
    static BrowserTest() => SetDefaultExpectTimeout(120_000);

    public static TheoryData<string> Browsers => ["chromium", "firefox"];

    protected Scratch Scratch { get; } = new();

    protected EditorSession Editor { get; private set; } = null!;

    protected IPage Page => Editor.Page;

    public async ValueTask DisposeAsync()
    {
        if (Editor is not null)
            await Editor.DisposeAsync();
        Scratch.Dispose();
        GC.SuppressFinalize(this);
        Assert.Empty(Editor?.Complaints ?? []);
    }

    protected ILocator Button(string name) => Page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true });

    protected ILocator Card(string title) => Page.Locator(".card b").GetByText(title, new() { Exact = true });

    protected ILocator Field(string name) => Page.Locator($"input[aria-label='{name}']");

    protected ILocator Footer(string node) => Editor.Node(node).Locator("footer");

    protected Task Select(string node) => Editor.Node(node).Locator("header").ClickAsync();

    protected async Task Press(params string[] keys)
    {
        foreach (var key in keys)
            await Page.Keyboard.PressAsync(key);
    }

    /// <summary>Types a line, and presses Enter.</summary>
    protected async Task Enter(string text)
    {
        await Page.Keyboard.TypeAsync(text);
        await Press("Enter");
    }

    protected async Task Run(int number = 1, string outcome = "done")
    {
        await Button("Run").ClickAsync();
        await Ended(number, outcome);
    }

    protected async Task Ended(int number, string outcome = "done")
    {
        await Expect(Page.Locator("#state")).ToHaveAttributeAsync("data-run", $"{number}");
        await Expect(Page.Locator("#state")).ToContainTextAsync(outcome);
    }

    protected Task Open(params string[] arguments) => OpenIn("chromium", arguments);

    protected async Task OpenIn(string browser, params string[] arguments)
    {
        var program =
            browser == "firefox" ? Needs.Program("firefox-esr", "firefox") : Needs.Program("chromium", "chromium-browser", "google-chrome");
        Editor = await EditorSession.Start(program, Scratch.Folder, arguments);
        await Page.GotoAsync(Editor.Address);
    }
}
