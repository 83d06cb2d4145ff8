using System.Diagnostics;
using Microsoft.Playwright;

namespace Wavegraph.Tests.Support;

/// <summary><c>wavegraph edit</c> as a process, and its page in headless Chromium, driven by mouse and keys.</summary>
public sealed class EditorSession : IAsyncDisposable
{
    private readonly Process server;
    private IPlaywright playwright = null!;
    private IBrowser browser = null!;

    private EditorSession(string folder, string[] arguments)
    {
        server = Command.Start(Command.Tool, ["edit", "--no-browser", .. arguments], folder);
        Address = server.StandardOutput.ReadLine() ?? throw new InvalidOperationException(server.StandardError.ReadToEnd());
    }

    public string Address { get; }

    public IPage Page { get; private set; } = null!;

    /// <summary>Errors in the console, and requests to anywhere but the editor.</summary>
    public List<string> Complaints { get; } = [];

    public static async Task<EditorSession> Start(string chromium, string folder, params string[] arguments)
    {
        var session = new EditorSession(folder, arguments) { playwright = await Playwright.CreateAsync() };
        session.browser = await session.playwright.Chromium.LaunchAsync(new() { ExecutablePath = chromium });
        var context = await session.browser.NewContextAsync(
            new()
            {
                ViewportSize = new() { Width = 1600, Height = 950 },
                Permissions = ["clipboard-read", "clipboard-write"],
            }
        );
        context.SetDefaultTimeout(120_000);
        context.Console += (_, message) =>
        {
            // The browser logs a refusal, which the page shows and a test may ask for.
            if (!message.Text.Contains("status of 422", StringComparison.Ordinal))
                session.Complaints.Add(message.Text);
        };
        context.WebError += (_, error) => session.Complaints.Add(error.Error);
        context.Request += (_, request) =>
        {
            if (
                request.Url.StartsWith("http", StringComparison.Ordinal)
                && new Uri(request.Url).Authority != new Uri(session.Address).Authority
            )
                session.Complaints.Add(request.Url);
        };
        session.Page = await context.NewPageAsync();
        return session;
    }

    public ILocator Node(string name) => Page.Locator($".node[data-node='{name}']");

    /// <summary>The socket of <c>NODE.PORT</c>.</summary>
    public ILocator Socket(string port, string side) =>
        Node(port.Split('.')[0]).Locator($".port.{side}[data-port='{port.Split('.')[1]}'] .socket");

    public static async Task<(float X, float Y)> Middle(ILocator element)
    {
        // The canvas may be drawn afresh between finding an element and measuring it.
        for (var attempt = 0; attempt < 100; attempt++)
        {
            if (await element.BoundingBoxAsync() is { } box)
                return (box.X + box.Width / 2, box.Y + box.Height / 2);
        }

        throw new TimeoutException($"{element} is not drawn.");
    }

    /// <summary>A point on the wire into <c>NODE.PORT</c>.</summary>
    public async Task<(float X, float Y)> OnWire(string into)
    {
        var at = await Page.Locator($".wire[data-to='{into}'] .reach")
            .EvaluateAsync<float[]>(
                "path => { const { x, y } = path.getPointAtLength(path.getTotalLength() / 2).matrixTransform(path.getScreenCTM()); return [x, y]; }"
            );
        return (at[0], at[1]);
    }

    public async Task Drag((float X, float Y) from, (float X, float Y) to, bool release = true)
    {
        await Page.Mouse.MoveAsync(from.X, from.Y);
        await Page.Mouse.DownAsync();
        await Page.Mouse.MoveAsync(to.X, to.Y, new() { Steps = 4 });
        if (release)
            await Page.Mouse.UpAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await browser.DisposeAsync();
        playwright.Dispose();
        server.Kill();
        await server.WaitForExitAsync();
        server.Dispose();
    }
}
