using Newtonsoft.Json.Linq;

namespace Wavegraph.Tests.Graphs;

public sealed class WifiAmplitudeTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("wifi-amplitude", 100, 0.4)]
    [InlineData("wifi-amplitude", 400, 0.4)]
    public void Tracks_a_simulated_walk_from_ESP32_logs_of_which_one_falls_silent(string graph, int rate, double median)
    {
        string[] input = ["--input", Logs(rate), "--truth", scratch["truth.csv"]];

        Command.Wavegraph(["run", graph, .. input, "--out", scratch["out"], "--set", "results.skip=4"]).Succeeded();

        var metrics = JObject.Parse(File.ReadAllText(scratch["out/metrics.json"]));
        Assert.InRange((double)metrics["p50"]!, 0, median);
        Assert.InRange((double)metrics["coverage"]!, 0.9, 1);
    }

    /// <summary>The example walk as three boards would have printed it, and its truth. The last board is silent from 9 to 11 s.</summary>
    private string Logs(int rate)
    {
        var scene = JObject.Parse(File.ReadAllText(Repository.PathOf("graphs/scenes/single-antennas.json")));
        var site = (JObject)scene["site"]!;
        site["frameRateHz"] = rate;
        site["subcarriers"]!["count"] = 64;
        var path = scratch.Write("scene.json", scene.ToString());
        var (frames, random) = (Inputs.Frames(path).Messages, new Random(rate));
        for (var radio = 0; radio < 3; radio++)
        {
            var heard = frames.Where(frame => !frame.Value.IsLost(radio) && !(radio == 2 && frame.Time is > 9 and < 11)).ToList();
            var gain = 40 / Enumerable.Range(0, 64).Max(bin => heard[0].Value[radio, bin].Magnitude);
            var lines = heard.Select(
                (frame, packet) =>
                    VendorFiles.Esp32Line(packet, frame.Time + 0.2 * random.NextDouble() / rate, bin => gain * frame.Value[radio, bin + 32])
            );
            scratch.Write($"logs/rx{radio}.csv", string.Concat(lines));
            site["radios"]![radio]!["capture"] = $"rx{radio}.csv";
        }

        site.Remove("subcarriers");
        scratch.Write("logs/site.json", site.ToString());
        var truth = Inputs.Read<Tracks>("truth", path).Messages.Select(at => $"{at.Time},1,{at.Value.Items[0].X},{at.Value.Items[0].Y}\n");
        scratch.Write("truth.csv", "t,id,x,y\n" + string.Concat(truth));
        return scratch["logs"];
    }
}
