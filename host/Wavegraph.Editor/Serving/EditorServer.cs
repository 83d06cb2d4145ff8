using System.Net;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Newtonsoft.Json;
using Wavegraph.Report.Page;
using Wavegraph.Runtime.Execution;
using Wavegraph.Runtime.Graphs;

namespace Wavegraph.Editor.Serving;

/// <summary>Serves the page and its calls on loopback, to whoever has the token and to no other site's page.</summary>
internal sealed class EditorServer : IAsyncDisposable
{
    private const string Policy =
        "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; img-src data:; connect-src 'self'; frame-ancestors 'none'";

    private readonly string token = RandomNumberGenerator.GetHexString(32, lowercase: true);
    private readonly SemaphoreSlim turn = new(1);
    private readonly WebApplication app;
    private readonly Routes routes;
    private readonly Sessions sessions;

    private EditorServer(Workspace workspace, int port)
    {
        // An empty builder reads no settings from the environment, which could otherwise add addresses to listen on.
        var builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, port));
        builder.Services.AddSingleton<IHostLifetime, NoSignals>();
        (app, sessions) = (builder.Build(), new(workspace));
        routes = new(workspace, sessions);
        app.Run(Serve);
    }

    public static async Task<EditorServer> StartAsync(Workspace workspace, int port)
    {
        var server = new EditorServer(workspace, port);
        try
        {
            await server.app.StartAsync();
            return server;
        }
        catch (Exception error) when (error is IOException or System.Net.Sockets.SocketException)
        {
            await server.DisposeAsync();
            throw new InputException($"Port {port} is in use or not allowed. Give another --port, or none.", error);
        }
    }

    public string AddressOf(Document? document) =>
        $"{app.Urls.Single()}/?token={token}"
        + (document is not null && sessions.Open(document) is var (id, isRoom) ? $"#{id}{(isRoom ? "+room" : "")}" : "");

    public async ValueTask DisposeAsync()
    {
        await app.StopAsync(new CancellationToken(canceled: true));
        await app.DisposeAsync();
        await sessions.DisposeAsync();
        turn.Dispose();
    }

    private static Task Send(HttpResponse response, int status, string type, string text)
    {
        (response.StatusCode, response.ContentType) = (status, $"{type}; charset=utf-8");
        return response.WriteAsync(text);
    }

    private static Task SendJson(HttpResponse response, int status, object answer) =>
        Send(response, status, "application/json", JsonConvert.SerializeObject(answer, Routes.Json));

    private static (int Status, string Message) Refusal(Exception error) =>
        error switch
        {
            BadRequestException => (StatusCodes.Status400BadRequest, error.Message),
            GraphException { Problems: [var first, ..] } => (
                StatusCodes.Status422UnprocessableEntity,
                $"The graph cannot run yet. {first.Node}{(first.Node is null ? "" : ": ")}{first.Message}"
            ),
            InputException or IOException or UnauthorizedAccessException or NodeFailedException => (
                StatusCodes.Status422UnprocessableEntity,
                error.Message
            ),
            _ => (StatusCodes.Status500InternalServerError, $"The editor failed at that, and your graph is still open. {error.Message}"),
        };

    private static string? Asset(string name)
    {
        // The page imports the report's script by its path in the source, where the type checker finds it.
        if (name == "Wavegraph.Report/Page/figures.js")
            return Html.Resource("figures.js");
        using var stream = typeof(EditorServer).Assembly.GetManifestResourceStream(name);
        return stream is null ? null : new StreamReader(stream).ReadToEnd();
    }

    private bool IsToken(string? given) =>
        CryptographicOperations.FixedTimeEquals(Encoding.UTF8.GetBytes(given ?? ""), Encoding.UTF8.GetBytes(token));

    private Task Serve(HttpContext context)
    {
        var (request, response, path) = (context.Request, context.Response, context.Request.Path.Value?.TrimStart('/') ?? "");
        (response.Headers.ContentSecurityPolicy, response.Headers.CacheControl, response.Headers.XContentTypeOptions) = (
            Policy,
            "no-store",
            "nosniff"
        );
        response.Headers["Referrer-Policy"] = "same-origin";

        // Any port passes, since a tunnel may change it. Another name means a site that has pointed its own at this machine.
        if (
            request.Host.Host is not ("127.0.0.1" or "localhost")
            || (request.Headers.Origin is [var origin] && origin != $"http://{request.Host}")
        )
            return Send(response, 403, "text/plain", "The editor answers its own page only.");
        if (Path.GetExtension(path) is ".js" or ".css" && Asset(path) is { } asset)
            return Send(response, 200, path.EndsWith(".js", StringComparison.Ordinal) ? "text/javascript" : "text/css", asset);
        if (path == "" && IsToken(request.Query["token"]))
            return Send(response, 200, "text/html", Asset("index.html")!);
        return
            path.StartsWith("api/", StringComparison.Ordinal) && HttpMethods.IsPost(request.Method) && IsToken(request.Headers["X-Token"])
            ? Answer(path["api/".Length..], request, response)
            : Send(response, 403, "text/plain", "Open the whole address that 'wavegraph edit' printed, with its token.");
    }

    private async Task Answer(string action, HttpRequest request, HttpResponse response)
    {
        if (!routes.Has(action))
        {
            await SendJson(response, StatusCodes.Status404NotFound, new { Error = $"The editor has no call '{action}'. Reload the page." });
            return;
        }

        using var body = new StreamReader(request.Body);
        var text = await body.ReadToEndAsync();
        await turn.WaitAsync();
        try
        {
            var answer = await routes.Answer(action, text);
            if (answer is FileInfo file)
                await response.SendFileAsync(file.FullName);
            else
                await SendJson(response, StatusCodes.Status200OK, new { Value = answer });
        }
        catch (Exception error) when (!response.HasStarted)
        {
            var (status, message) = Refusal(error);
            await SendJson(response, status, new { Error = Wording.ForPage(message) });
        }
        finally
        {
            turn.Release();
        }
    }

    /// <summary>Leaves Ctrl+C to the command line.</summary>
    private sealed class NoSignals : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
