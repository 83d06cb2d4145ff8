using MathNet.Numerics.Statistics;
using Newtonsoft.Json.Linq;

namespace Wavegraph.Tests.Graphs;

public sealed class WifiDopplerTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Tracks_the_measured_walks_and_warns_of_none()
    {
        var walks = Directory
            .GetDirectories(Needs.Shared("measured/wifi-walks"))
            .Order()
            .Select(
                (walk, seed) =>
                {
                    Assert.Equal("", Run("--input", walk, "--seed", $"{seed}").Error);
                    return Metrics();
                }
            )
            .ToList();

        Assert.InRange(walks.Select(walk => (double)walk["toRoute"]!).Median(), 0, 0.30);
        Assert.InRange(walks.Select(walk => (double)walk["fromRoute"]!).Median(), 0, 0.27);
        Assert.InRange(walks.Average(walk => (bool)walk["lap"]! ? 1 : 0), 0.85, 1);
    }

    [Fact]
    public void Tracks_a_simulated_walk_from_Intel_logs()
    {
        var outcome = Run("--input", Logs(keepOneIn: 1), "--truth", scratch["truth.csv"], "--set", "results.skip=4");

        Assert.Equal("", outcome.Error);
        Assert.InRange((double)Metrics()["p50"]!, 0, 0.45);
        Assert.InRange((double)Metrics()["coverage"]!, 0.9, 1);
    }

    [Fact]
    public void Warns_of_an_empty_room() =>
        Assert.Contains("Nothing moves", Run("--input", Scene(scene => scene["walkers"] = new JArray())).Error);

    [Fact]
    public void Warns_of_a_site_in_centimetres() =>
        Assert.Contains(
            "looks to be in centimetres",
            Run("--input", Logs(keepOneIn: 1), "--site", scratch.Write("cm.json", IntelLog.Site(scale: 100))).Error
        );

    [Fact]
    public void Warns_of_ten_packets_a_second() =>
        Assert.Contains("too low for walking speed: 10 a second", Run("--input", Logs(keepOneIn: 40)).Error);

    [Fact]
    public void Warns_of_swapped_receivers()
    {
        var swapped = IntelLog.Site().Replace("rx0", "spare").Replace("rx2", "rx0").Replace("spare", "rx2");

        Assert.Contains("do not fit the track", Run("--input", Logs(keepOneIn: 1), "--site", scratch.Write("swapped.json", swapped)).Error);
    }

    [Fact]
    public void Warns_of_too_few_links() =>
        Assert.Contains("too few links", Run("--input", Scene(scene => scene["site"]!["radios"]!.Last!.Remove())).Error);

    [Fact]
    public void The_back_half_on_a_saved_wire_gives_the_same_tracks()
    {
        var backHalf = scratch.Write(
            "back.json",
            """
            { "nodes": {
                "source": { "type": "io.source" },
                "tracker": { "type": "tracking.doppler-particle-filter", "inputs": { "in": "source.spectra" }, "parameters": { "confine": true, "survivors": 400, "positionNoise": 0.03 } },
                "results": { "type": "parts/results.json", "inputs": { "tracks": "tracker" } } } }
            """
        );
        Run("--save", "doppler.out", "--save", "highpass.out", "--seed", "5");
        var whole = File.ReadAllText(scratch["out/tracks.csv"]);

        Command.Wavegraph("run", backHalf, "--input", scratch["out/doppler.out.npz"], "--out", scratch["back"], "--seed", "5").Succeeded();
        Run(
            "--input",
            scratch["out/highpass.out.npz"],
            "--seed",
            "5",
            "--set",
            "quotient.bypass=true",
            "--set",
            "resample.bypass=true",
            "--set",
            "highpass.bypass=true"
        );

        Assert.Equal(whole, File.ReadAllText(scratch["back/tracks.csv"]));
        Assert.Equal(whole, File.ReadAllText(scratch["out/tracks.csv"]));
    }

    [Fact]
    public void Raw_CSI_into_the_Doppler_nodes_is_caught_before_the_run() =>
        Command
            .Wavegraph("validate", "wifi-doppler", "--set", "quotient.bypass=true", "--input", Logs(keepOneIn: 40))
            .WasRefused("node 'resample'", "coherent-over-time", "calibration.antenna-quotient");

    private Outcome Run(params string[] arguments) =>
        Command.Wavegraph(["run", "wifi-doppler", "--out", scratch["out"], .. arguments]).Succeeded();

    private JObject Metrics() => JObject.Parse(File.ReadAllText(scratch["out/metrics.json"]));

    private string Scene(Action<JObject> change)
    {
        var scene = JObject.Parse(File.ReadAllText(Repository.PathOf("graphs/scenes/wifi-walk.json")));
        change(scene);
        return scratch.Write("scene.json", scene.ToString());
    }

    /// <summary>The example walk as three cards would have logged it, and its truth.</summary>
    private string Logs(int keepOneIn)
    {
        var (scene, site) = (Scene(scene => scene["hardware"]!["loss"] = null), scratch.Write("logs/site.json", IntelLog.Site()));
        var frames = Inputs.Frames(scene, site).Messages.Where((_, index) => index % keepOneIn == 0).ToList();
        for (var radio = 0; radio < 3; radio++)
        {
            var gain = 80 / Enumerable.Range(0, 90).Max(i => frames[0].Value[3 * radio + i / 30, i % 30].Magnitude);
            scratch.Write(
                $"logs/rx{radio}.dat",
                [
                    .. frames.SelectMany(frame =>
                        IntelLog.Record((uint)(1e6 * frame.Time), (antenna, _, subcarrier) =>
                            gain * frame.Value[3 * radio + antenna, subcarrier]
                        )
                    ),
                ]
            );
        }

        var truth = Inputs
            .Read<Tracks>("truth", scene, site)
            .Messages.Select(instant => $"{instant.Time},1,{instant.Value.Items[0].X},{instant.Value.Items[0].Y}\n");
        scratch.Write("truth.csv", "t,id,x,y\n" + string.Concat(truth));
        return scratch["logs"];
    }
}
