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

    [Theory]
    [InlineData("view", "{}", HttpStatusCode.OK)]
    [InlineData("fly", "{}", HttpStatusCode.NotFound)]
    [InlineData("edit", "{}", HttpStatusCode.BadRequest)]
    [InlineData("copy", "{ 'nodes': 3 }", HttpStatusCode.BadRequest)]
    [InlineData("file", "{ 'name': 'tracks.csv' }", HttpStatusCode.UnprocessableEntity)]
    public async Task The_status_says_how_a_call_went(string action, string details, HttpStatusCode expected)
    {
        using var request = Request(action, JObject.Parse(details));
        using var response = await client.SendAsync(request, TestContext.Current.CancellationToken);

        var answer = JObject.Parse(await response.Content.ReadAsStringAsync(TestContext.Current.CancellationToken));
        Assert.Equal((expected, expected != HttpStatusCode.OK), (response.StatusCode, answer.ContainsKey("error")));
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
    public async Task A_live_input_is_waited_for_heard_and_stopped_and_neither_a_pause_nor_a_past_silence_is_held_against_it()
    {
        var port = Loopback.Free(1)[0];
        using var sender = Loopback.Socket();
        var explore = JObject.Parse(await Call("new", new() { ["name"] = "explore" }));
        document = (string)explore["value"]!["id"]!;
        await Call("settings", new() { ["settings"] = new JObject { ["input"] = $"udp://{port}" } });
        await Call("run", []);
        await Until(run => (bool)run["isOpening"]!);
        var packet = 0;

        Task<JToken> SendUntil(Func<JToken, bool> holds) => Until(run => sender.Send(VendorFiles.Nexmon(packet++), port) > 0 && holds(run));

        await SendUntil(run => (double)run["signalSeconds"]! > 0.5);
        await Until(run => $"{run["warnings"]}".Contains("No CSI has come"));
        var back = await SendUntil(run => $"{run["announcement"]}".Contains("is back") && !run["warnings"]!.HasValues);
        await Call("steer", new() { ["name"] = "pause" });
        var clock = System.Diagnostics.Stopwatch.StartNew();
        await SendUntil(_ => clock.Elapsed.TotalSeconds > 5.5);
        await Call("steer", new() { ["name"] = "resume" });
        var resumed = await SendUntil(run => (double)run["signalSeconds"]! > (double)back["signalSeconds"]! + 1);
        Assert.DoesNotContain("behind", $"{resumed["warnings"]}");
        await Call("steer", new() { ["name"] = "stop" });

        await Until(run => (string?)run["state"] == "done" && !(bool)run["isOpening"]!);
    }

    [Theory]
    [InlineData("highpass", "cutoff", "3", "Restarted highpass. ", 1.5)]
    [InlineData("doppler", "window", "512", "Restarted doppler, tracker, checks. ", 2)]
    [InlineData("doppler", "interval", "0.08", "Restarted doppler, tracker, checks, results. ", 1.5)]
    [InlineData("tracker", "survivors", "900", "Restarted tracker. ", 1.5)]
    public async Task After_a_change_during_a_run_the_tracks_cover_all_of_it_and_replay_repeats_them(
        string node,
        string name,
        string text,
        string notice,
        double secondsToRefill
    )
    {
        var answer = await ChangeOnTheWay(node, name, text);

        Assert.Contains(notice, answer);
        Assert.Matches($"{node}.{name} became {text} at .*wavegraph replay run.json", await Call("export", []));
        var times = (await Exported("tracks.csv")).Split('\n')[1..^1].Select(row => double.Parse(row.Split(',')[0])).ToList();
        Assert.InRange(times[0], 0, 1);
        Assert.InRange(times[^1], 19, 20);
        Assert.All(times.Zip(times.Skip(1), (earlier, later) => later - earlier), step => Assert.InRange(step, 0.01, secondsToRefill));
        var receipt = await Exported("run.json");
        Assert.Equal(double.Parse(text), (double)JObject.Parse(receipt).SelectToken($"changes[0].parameters.{node}.{name}")!);
        Assert.Contains(
            "identical: metrics.json, tracks.csv",
            Command.Wavegraph("replay", elsewhere.Write("run.json", receipt)).Succeeded().Output
        );
    }

    [Fact]
    public async Task A_script_that_hangs_while_it_loads_is_stopped_with_its_process()
    {
        Needs.Python();
        home.Write(
            "hang.py",
            $"import os, time\nwith open(r'{home["pid"]}', 'w') as file: file.write(str(os.getpid()))\ntime.sleep(600)\n"
        );
        home.Write(
            "hang.json",
            """
            { "nodes": { "source": { "type": "io.source", "parameters": { "example": "scenes/wifi-walk.json" } },
              "script": { "type": "script.python", "inputs": { "in": "source.frames" }, "parameters": { "script": "hang.py" } } } }
            """
        );
        document = (string)JObject.Parse(await Call("open", new() { ["name"] = "hang.json" }))["value"]!["id"]!;
        await Call("run", new() { ["scripts"] = JObject.Parse(await Call("scripts", []))["value"] });
        await Until(_ => File.Exists(home["pid"]) && File.ReadAllText(home["pid"]).Length > 0);
        using var python = System.Diagnostics.Process.GetProcessById(int.Parse(File.ReadAllText(home["pid"])));

        await Call("steer", new() { ["name"] = "stop" });

        Assert.Contains("still loading", $"{(await Until(run => (string?)run["state"] == "failed"))["failures"]}");
        Assert.True(python.HasExited);
    }

    [Fact]
    public async Task A_value_that_the_signal_rules_out_changes_nothing()
    {
        var answer = await ChangeOnTheWay("highpass", "cutoff", "500");

        Assert.Matches("The cutoff of 500 Hz.*This run goes on as it was", answer);
        Command.Wavegraph("run", "wifi-doppler", "--out", elsewhere.Folder).Succeeded();
        Assert.Equal(File.ReadAllText(elsewhere["tracks.csv"]), await Exported("tracks.csv"));
    }

    [Fact]
    public async Task A_failed_run_leaves_the_last_good_one_s_files_to_export()
    {
        await Call("run", []);
        await Until(run => (string?)run["state"] == "done");
        var tracks = await Exported("tracks.csv");

        await Set("highpass", "cutoff", "500");
        for (var again = 0; again < 2; again++)
        {
            await Call("run", []);
            var failed = await Until(run => (string?)run["state"] == "failed");
            Assert.Contains("tracks.csv", failed["files"]!.Values<string>());
        }

        Assert.Equal(tracks, await Exported("tracks.csv"));
    }

    [Fact]
    public async Task A_recording_outlasts_later_runs_and_the_tool_and_repeats_its_tracks()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Needs POSIX signals.");
        using var process = Command.Start(Command.Tool, ["edit", "wifi-doppler", "--no-browser"], elsewhere.Folder);
        address = new(process.StandardOutput.ReadLine()!);
        document = address.Fragment[1..];
        await Set("source", "record", "walk.blocks");
        JToken last = new JObject();
        for (var run = 0; run < 3; run++)
        {
            await Call("run", []);
            last = await Until(status => (string?)status["state"] == "done");
        }

        var tracks = await Exported("tracks.csv");
        Command.Run("/bin/sh", ["-c", $"kill -TERM {process.Id}"]);
        Command.Finish(process).Succeeded();

        Assert.Equal(
            ["recordings/walk.blocks", "recordings/walk-2.blocks", "recordings/walk-3.blocks"],
            last["recordings"]!.Values<string>()
        );
        Assert.Contains("The recording is kept as recordings/walk-3.blocks.", last["notes"]!.Values<string>());
        Command.Wavegraph("run", "wifi-doppler", "--input", elsewhere["recordings/walk.blocks"], "--out", elsewhere["out"]).Succeeded();
        Assert.Equal(tracks, File.ReadAllText(elsewhere["out/tracks.csv"]));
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

    private async Task<string> ChangeOnTheWay(string node, string name, string text)
    {
        await Call("run", new() { ["name"] = "step" });
        await Until(run => (double)run["signalSeconds"]! >= 0.2);
        for (var step = 0; step < 20; step++)
            await Call("steer", new() { ["name"] = "step" });
        await Until(run => (double)run["signalSeconds"]! >= 4);
        var answer = await Set(node, name, text);
        await Call("steer", new() { ["name"] = "resume" });
        Assert.Empty((await Until(run => (string?)run["state"] is "done" or "failed"))["failures"]!.Select(failure => $"{failure}"));
        return answer;
    }

    private Task<string> Set(string node, string name, string text) =>
        Call(
            "edit",
            new()
            {
                ["edit"] = JObject.FromObject(
                    new
                    {
                        kind = "parameter",
                        node,
                        name,
                        text,
                    }
                ),
            }
        );

    private Task<string> Exported(string name) => Call("file", new() { ["name"] = name });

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
