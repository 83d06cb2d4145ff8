using System.Diagnostics;
using Microsoft.Playwright;

namespace Wavegraph.Tests.Support;

/// <summary><c>wavegraph edit</c> as a process, and its page in headless Chromium or Firefox, driven by mouse and keys.</summary>
public sealed class EditorSession : IAsyncDisposable
{
    // Neither browser may look for updates, or call anywhere else.
    private static readonly string[] QuietChromium =
    [
        "--disable-quic",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
    ];
    private static readonly Dictionary<string, object> QuietFirefox = new()
    {
        ["network.dns.disabled"] = true,
        ["network.trr.mode"] = 5,
        ["network.proxy.type"] = 0,
        ["network.captive-portal-service.enabled"] = false,
        ["network.connectivity-service.enabled"] = false,
        ["app.normandy.enabled"] = false,
        ["datareporting.policy.dataSubmissionEnabled"] = false,
        ["media.gmp-manager.updateEnabled"] = false,
    };

    private readonly Scratch downloads = new();
    private Process server;
    private IPlaywright playwright = null!;
    private IBrowser browser = null!;

    private EditorSession(string folder, string[] arguments) => (server, Address) = Serve(folder, arguments);

    public string Address { get; private set; }

    public IPage Page { get; private set; } = null!;

    /// <summary>Errors in the console, and requests to anywhere but the editor.</summary>
    public List<string> Complaints { get; } = [];

    /// <summary>Starts both, in the browser that is installed at a path, on a laptop's screen.</summary>
    public static async Task<EditorSession> Start(string program, string folder, params string[] arguments)
    {
        var session = new EditorSession(folder, arguments) { playwright = await Playwright.CreateAsync() };
        var isFirefox = Path.GetFileName(program).Contains("firefox", StringComparison.OrdinalIgnoreCase);

        // That channel drives a Firefox as it is installed, through WebDriver BiDi.
        session.browser = await (
            isFirefox
                ? session.playwright.Firefox.LaunchAsync(
                    new()
                    {
                        ExecutablePath = program,
                        Channel = "moz-firefox",
                        FirefoxUserPrefs = QuietFirefox,
                        DownloadsPath = session.downloads.Folder,
                    }
                )
                : session.playwright.Chromium.LaunchAsync(new() { ExecutablePath = program, Args = QuietChromium })
        );
        var context = await session.browser.NewContextAsync(
            new()
            {
                ViewportSize = new() { Width = 1280, Height = 720 },
                Permissions = isFirefox ? null : ["clipboard-read", "clipboard-write"],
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

    /// <summary>Ends the tool, and starts it again on the same port.</summary>
    public async Task Restart(Func<Task> meanwhile)
    {
        var folder = server.StartInfo.WorkingDirectory;
        await EndServer();
        await meanwhile();
        (server, Address) = Serve(folder, ["--port", $"{new Uri(Address).Port}"]);
    }

    /// <summary>The pixel of a place on the floor plan.</summary>
    public async Task<(float X, float Y)> OnFloor(double x, double y)
    {
        var at = await Page.EvaluateAsync<float[]>(
            """
            async ([x, y]) => {
              await new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn)));
              const [point, frame] = [(await import("/plan.js")).toScreen({ x, y }), document.getElementById("plan").getBoundingClientRect()];
              return [frame.left + point.x, frame.top + point.y];
            }
            """,
            new[] { x, y }
        );
        return (at[0], at[1]);
    }

    /// <summary>The text of the file that a button with its name downloads.</summary>
    public async Task<string> Download(string name)
    {
        var button = Page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true });
        if (browser.BrowserType.Name != "firefox")
            return File.ReadAllText(await (await Page.RunAndWaitForDownloadAsync(() => button.ClickAsync())).PathAsync());

        // Firefox does not report a download that the page made itself.
        await button.ClickAsync();
        for (var waits = 0; waits < 1200 && new FileInfo(downloads[name]) is not { Exists: true, Length: > 0 }; waits++)
            await Task.Delay(100);
        return File.ReadAllText(downloads[name]);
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

    /// <summary>A point on the wire into <c>NODE.PORT</c> at which no other covers it.</summary>
    public async Task<(float X, float Y)> OnWire(string into)
    {
        var at = await Page.Locator($".wire[data-to='{into}'] .reach")
            .EvaluateAsync<float[]>(
                """
                (path) => [0.5, 0.6, 0.7, 0.8, 0.4, 0.3]
                  .map((share) => path.getPointAtLength(share * path.getTotalLength()).matrixTransform(path.getScreenCTM()))
                  .map(({ x, y }) => [x, y])
                  .find(([x, y]) => document.elementFromPoint(x, y)?.parentElement === path.parentElement)
                """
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
        downloads.Dispose();
        await EndServer();
    }

    private static (Process, string) Serve(string folder, string[] arguments)
    {
        var server = Command.Start(Command.Tool, ["edit", "--no-browser", .. arguments], folder);
        return (server, server.StandardOutput.ReadLine() ?? throw new InvalidOperationException(server.StandardError.ReadToEnd()));
    }

    private async Task EndServer()
    {
        server.Kill();
        await server.WaitForExitAsync();
        server.Dispose();
    }
}
