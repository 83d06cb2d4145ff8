using System.Globalization;
using System.Text;
using Newtonsoft.Json.Linq;

namespace Wavegraph.Tests.Plugins;

/// <summary>The examples of docs/nodes.md, built from the packages alone and installed as a stranger's plugin.</summary>
public sealed class OutsideExamplesTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Each_example_is_under_60_lines()
    {
        var sources = Manual.Blocks("docs/nodes.md").FindAll(block => block is { Language: "csharp", File: not null });

        Assert.Equal(7, sources.Count);
        Assert.InRange(sources.Single(source => source.File == "src/RangeEvidence.cs").Text.Count('\n'), 1, 20);
        Assert.All(sources, source => Assert.InRange(source.Text.Count('\n'), 1, 59));
    }

    [Fact]
    public async Task A_tracker_a_likelihood_a_port_type_a_reader_a_node_of_two_inputs_a_fault_and_a_live_radio_all_work()
    {
        var user = new NewUser(scratch);
        user.Shell("", NewUser.Steps("docs/plugins.md", until: "Then, in a folder") + '\n' + NewUser.Steps("docs/nodes.md")).Succeeded();

        var metrics = JObject.Parse(File.ReadAllText(scratch["Acme.Kit/nearest/metrics.json"]));
        Assert.InRange((double)metrics["p50"]!, 0, 0.15);
        Assert.InRange((double)metrics["coverage"]!, 0.8, 1);

        Assert.InRange((double)JObject.Parse(File.ReadAllText(scratch["Acme.Kit/range/metrics.json"]))["p50"]!, 0, 0.4);
        Assert.Equal(100, (long)Receipts.Node(scratch["Acme.Kit/range"], "range")["sent"]!);

        // With the option the light falls below 10 lux at 2 s, and without it at 1 s.
        Assert.Equal(["2.00000", "3.00000"], File.ReadLines(scratch["Acme.Kit/night/tracks.csv"]).Skip(1).Select(row => row.Split(',')[0]));

        var schema = JObject.Parse(File.ReadAllText(scratch["Acme.Kit/schemas/scene.schema.json"]));
        Assert.Equal(1, (double)schema.SelectToken("properties.hardware.properties.hum.properties.depth.maximum")!);
        var frames = Inputs.Frames(scratch["Acme.Kit/humming"]).Messages;
        foreach (var (time, frame) in frames)
            Assert.Equal(1 + 0.3 * Math.Sin(Math.Tau * 50 * time), frame[0, 0].Magnitude / frames[0].Value[0, 0].Magnitude, 1e-4);

        await Two_radios_of_a_site_are_joined_into_frames();
    }

    private async Task Two_radios_of_a_site_are_joined_into_frames()
    {
        var radios = Loopback.Free(2);
        var site = Manual.Blocks("docs/nodes.md").Single(block => block.File == "room/site.json").Text;
        scratch.Write("room/site.json", site.Replace("0.0.0.0:6001", $"{radios[0]}").Replace("0.0.0.0:6002", $"{radios[1]}"));
        using var run = new Background(
            scratch["home/.dotnet/tools/wavegraph"],
            ["run", "explore", "--input", scratch["room"], "--save", "source.frames", "--out", scratch["live"]],
            new() { ["WAVEGRAPH_HOME"] = scratch["home/.wavegraph"] }
        ).Until("Listening");

        using var socket = Loopback.Socket();
        for (int sent = 0, afterStart = 0; afterStart < 200 && sent < 10_000; sent++)
        {
            foreach (var (radio, address) in radios.Index())
                socket.Send(
                    Encoding.ASCII.GetBytes(
                        string.Join(' ', Enumerable.Range(0, 32).Select(i => (100 * radio + i).ToString(CultureInfo.InvariantCulture)))
                    ),
                    address
                );
            afterStart += run.Said.Contains("the graph starts", StringComparison.Ordinal) ? 1 : 0;
            await Task.Delay(10, TestContext.Current.CancellationToken);
        }

        run.Stop().Succeeded();
        var whole = Inputs.Frames(scratch["live/source.frames.npz"]).Messages.FindAll(it => !it.Value.IsLost(0) && !it.Value.IsLost(1));
        Assert.InRange(whole.Count, 100, 10_000);
        Assert.All(whole, it => Assert.Equal((new(2, 3), new(130, 131)), (it.Value[0, 1], it.Value[1, 15])));
    }
}
