using System.Net;
using Newtonsoft.Json.Linq;
using Wavegraph.Editor;
using Wavegraph.Editor.Serving;

namespace Wavegraph.Tests.Editor;

public sealed class ServerTests : IAsyncLifetime
{
    private readonly Scratch home = new(),
        elsewhere = new();
    private readonly HttpClient client = new(new SocketsHttpHandler { UseProxy = false });
    private EditorServer server = null!;
    private Uri address = null!;
    private string document = "";

    private string Token => address.Query["?token=".Length..];

    public async ValueTask InitializeAsync()
    {
        var workspace = new Workspace(new([Path.Combine(Command.ToolFolder, "plugins")]), new([home.Folder], Repository.PathOf("graphs")));
        server = await EditorServer.StartAsync(workspace, port: 0);
        (address, document) = (new(server.AddressOf(null)), workspace.CopyShipped("wifi-doppler").Id);
    }

    public async ValueTask DisposeAsync()
    {
        await server.DisposeAsync();
        Assert.Empty(Directory.GetDirectories(home.Folder, ".wavegraph*"));
        client.Dispose();
        home.Dispose();
        elsewhere.Dispose();
    }

    [Theory]
    [InlineData("X-Token", null, HttpStatusCode.OK)]
    [InlineData("X-Token", "guess", HttpStatusCode.Forbidden)]
    [InlineData("Host", "other.example", HttpStatusCode.Forbidden)]
    [InlineData("Origin", "http://other.example", HttpStatusCode.Forbidden)]
    [InlineData("Origin", "null", HttpStatusCode.Forbidden)]
    public async Task A_call_needs_the_token_and_the_editor_s_own_host_and_origin(string header, string? value, HttpStatusCode expected)
    {
        using var request = Request("catalog", new());
        if (value is not null)
        {
            request.Headers.Remove(header);
            request.Headers.Add(header, value);
        }

        Assert.Equal(
            ("127.0.0.1", expected),
            (address.Host, (await client.SendAsync(request, TestContext.Current.CancellationToken)).StatusCode)
        );
    }

    [Fact]
    public async Task The_page_needs_the_token() =>
        Assert.Equal(
            HttpStatusCode.Forbidden,
            (await client.GetAsync(new Uri(address, "/"), TestContext.Current.CancellationToken)).StatusCode
        );

    [Fact]
    public async Task Nothing_outside_its_folders_is_listed_opened_run_or_written()
    {
        const string Outside = "outside the editor's folders";
        var graph = elsewhere.Write("graph.json", Workspace.EmptyGraph);
        Directory.CreateSymbolicLink(home["link"], elsewhere.Folder);
        home.Write(
            "walk/site.json",
            IntelLog.Site().Replace("rx0.dat", elsewhere.Write("rx0.dat", IntelLog.Numbered(0, 9)).Replace('\\', '/'))
        );

        foreach (var (action, name) in new[] { ("browse", ".."), ("browse", "link"), ("open", graph), ("open", "link/graph.json") })
            Assert.Contains(Outside, await Call(action, new() { ["name"] = name }));
        Assert.Contains("no graph", await Call("new", new() { ["name"] = graph }));
        Assert.Contains("not a plain file name", await Call("save", new() { ["name"] = "../graph.json" }));
        foreach (var input in new[] { elsewhere.Folder, "walk" })
        {
            await Call("settings", new() { ["settings"] = new JObject { ["input"] = input } });
            Assert.Contains(Outside, await Call("check", []));
        }

        // It looks like an address, and opens as a path.
        var disguised = $"{home.Folder}/x://../../{Path.GetFileName(elsewhere.Folder)}/site.json";
        elsewhere.Write("site.json", IntelLog.Site());
        await Call("settings", new() { ["settings"] = new JObject { ["site"] = disguised } });
        Assert.Contains(Outside, await Call("check", []));

        Assert.Contains(
            Outside,
            await Call(
                "edit",
                new()
                {
                    ["edit"] = new JObject { ["kind"] = "add", ["text"] = graph },
                }
            )
        );
    }

    [Fact]
    public async Task A_live_input_is_waited_for_heard_and_stopped()
    {
        var port = Loopback.Free(1)[0];
        using var sender = Loopback.Socket();
        var explore = JObject.Parse(await Call("new", new() { ["name"] = "explore" }));
        document = (string)explore["value"]!["id"]!;
        await Call("settings", new() { ["settings"] = new JObject { ["input"] = $"udp://{port}" } });
        await Call("run", []);
        await Until(run => (bool)run["isOpening"]!);
        var packet = 0;

        await Until(run =>
        {
            sender.Send(VendorFiles.Nexmon(packet++), port);
            return (double)run["signalSeconds"]! > 0.5;
        });
        await Call("steer", new() { ["name"] = "stop" });

        await Until(run => (string?)run["state"] == "done" && !(bool)run["isOpening"]!);
    }

    [Fact]
    public async Task A_parameter_changed_during_a_run_restarts_its_node_and_those_after_it()
    {
        await Call("run", new() { ["name"] = "step" });
        await Until(run => (double)run["signalSeconds"]! >= 0.2);

        var answer = await Call(
            "edit",
            new()
            {
                ["edit"] = new JObject
                {
                    ["kind"] = "parameter",
                    ["node"] = "doppler",
                    ["name"] = "window",
                    ["text"] = "128",
                },
            }
        );
        await Call("steer", new() { ["name"] = "resume" });
        await Until(run => (string?)run["state"] == "done");

        var receipt = JObject.Parse(await Call("file", new() { ["name"] = "run.json" }));
        Assert.Contains("Restarted doppler, tracker, checks, results. The source keeps running.", answer);
        Assert.Equal(
            (128, 8000),
            ((int)receipt.SelectToken("graph.nodes.doppler.parameters.window")!, (int)receipt.SelectToken("nodes.quotient.received")!)
        );
        Assert.StartsWith("t,id,x,y,vx,vy\n0.16", await Call("file", new() { ["name"] = "tracks.csv" }));
    }

    [Fact]
    public async Task A_value_that_the_signal_rules_out_does_not_end_the_run()
    {
        await Call("run", new() { ["name"] = "step" });
        await Until(run => (double)run["signalSeconds"]! >= 0.2);

        await Call(
            "edit",
            new()
            {
                ["edit"] = new JObject
                {
                    ["kind"] = "parameter",
                    ["node"] = "highpass",
                    ["name"] = "cutoff",
                    ["text"] = "300",
                },
            }
        );
        await Call("steer", new() { ["name"] = "resume" });
        var ended = await Until(run => (string?)run["state"] is "done" or "failed");

        Assert.Equal("done", (string?)ended["state"]);
        Assert.Contains("The change was not taken up. The cutoff of 300 Hz", ended["warnings"]!.ToString());
    }

    [Fact]
    public void Unsaved_work_outlasts_a_closed_terminal()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Needs POSIX signals.");
        using var process = Command.Start(Command.Tool, ["edit", "wifi-doppler", "--no-browser"], elsewhere.Folder);
        address = new(process.StandardOutput.ReadLine()!);
        document = address.Fragment[1..];
        using var request = Request(
            "edit",
            new()
            {
                ["edit"] = new JObject { ["kind"] = "describe", ["text"] = "precious" },
            }
        );
        client.Send(request, TestContext.Current.CancellationToken).Dispose();

        // A runner under nohup passes its deafness to SIGHUP on, and then the second signal does the same work.
        Command.Run("/bin/sh", ["-c", $"kill -HUP {process.Id}"]).Succeeded();
        if (!process.WaitForExit(TimeSpan.FromSeconds(10)))
            Command.Run("/bin/sh", ["-c", $"kill -TERM {process.Id}"]);

        Command.Finish(process).Succeeded();
        Assert.Contains("precious", File.ReadAllText(elsewhere["my-wifi-doppler.unsaved.json"]));
    }

    private async Task<JToken> Until(Func<JToken, bool> holds)
    {
        for (var attempt = 0; ; attempt++)
        {
            var run = JObject.Parse(await Call("status", []))["value"]!["run"]!;
            if (holds(run))
                return run;
            Assert.True(attempt < 2400, run.ToString());
            await Task.Delay(50, TestContext.Current.CancellationToken);
        }
    }

    private async Task<string> Call(string action, JObject details)
    {
        using var request = Request(action, details);
        return await (await client.SendAsync(request, TestContext.Current.CancellationToken)).Content.ReadAsStringAsync(
            TestContext.Current.CancellationToken
        );
    }

    private HttpRequestMessage Request(string action, JObject details)
    {
        details["document"] = document;
        return new(HttpMethod.Post, new Uri(address, $"/api/{action}"))
        {
            Content = new StringContent(details.ToString()),
            Headers = { { "X-Token", Token } },
        };
    }
}
