using System.Net;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Newtonsoft.Json;
using Newtonsoft.Json.Serialization;
using Wavegraph.Report.Page;
using Wavegraph.Runtime.Graphs;

namespace Wavegraph.Editor.Serving;

/// <summary>Serves the page and its calls on loopback, to whoever has the token and to no other site's page.</summary>
internal sealed class EditorServer : IAsyncDisposable
{
    private const string Policy =
        "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; img-src data:; connect-src 'self'; frame-ancestors 'none'";

    private static readonly JsonSerializerSettings Json = new()
    {
        ContractResolver = new DefaultContractResolver { NamingStrategy = new CamelCaseNamingStrategy() },
        DateParseHandling = DateParseHandling.None,
    };

    private readonly string token = RandomNumberGenerator.GetHexString(32, lowercase: true);
    private readonly SemaphoreSlim turn = new(1);
    private readonly WebApplication app;
    private readonly Api api;

    private EditorServer(Workspace workspace, int port)
    {
        // An empty builder reads no settings from the environment, which could otherwise add addresses to listen on.
        var builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, port));
        builder.Services.AddSingleton<IHostLifetime, NoSignals>();
        (app, api) = (builder.Build(), new(workspace));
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

    public string AddressOf(Document? document) => $"{app.Urls.Single()}/?token={token}{(document is null ? "" : $"#{document.Id}")}";

    public async ValueTask DisposeAsync()
    {
        await app.StopAsync(new CancellationToken(canceled: true));
        await app.DisposeAsync();
        await api.DisposeAsync();
        turn.Dispose();
    }

    private static Task Send(HttpResponse response, int status, string type, string text)
    {
        (response.StatusCode, response.ContentType) = (status, $"{type}; charset=utf-8");
        return response.WriteAsync(text);
    }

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
        using var body = new StreamReader(request.Body);
        var text = await body.ReadToEndAsync();
        await turn.WaitAsync();
        try
        {
            var answer = await api.Answer(action, JsonConvert.DeserializeObject<Call>(text, Json) ?? new());
            if (answer is FileInfo file)
                await response.SendFileAsync(file.FullName);
            else
                await Send(response, 200, "application/json", JsonConvert.SerializeObject(new { Value = answer }, Json));
        }
        catch (Exception error) when (!response.HasStarted)
        {
            // A refusal is an answer like any other, which the page shows.
            var message = error is GraphException graph
                ? $"The graph cannot run yet. {graph.Problems[0].Node}{(graph.Problems[0].Node is null ? "" : ": ")}{graph.Problems[0].Message}"
                : error.Message;
            await Send(response, 200, "application/json", JsonConvert.SerializeObject(new { Error = message }, Json));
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
