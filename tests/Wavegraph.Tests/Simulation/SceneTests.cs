using System.Numerics;
using MathNet.Numerics.Statistics;

namespace Wavegraph.Tests.Simulation;

public sealed class SceneTests : IDisposable
{
    private const string FreeSpace = "\"room\": { \"wallReflection\": 0, \"floorReflection\": 0, \"furniture\": 0 }";
    private const double Carrier = 5e9;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_still_room_is_the_sum_of_its_paths()
    {
        var frame = Frames(
            """
            "room": { "walls": { "x": [-1, 6], "y": [-2, 7] }, "height": 3, "wallReflection": 0.5, "floorReflection": 0.25, "furniture": 0,
                      "scatterers": [[2, 1.5, 1]], "furnitureCrossSection": 2 }
            """
        )[0].Value;

        (double Length, double Amplitude)[] paths =
        [
            (4, 0.25),
            (6, -0.5 / 6),
            (8, -0.5 / 8),
            (Math.Sqrt(32), -0.5 / Math.Sqrt(32)),
            (Math.Sqrt(212), -0.5 / Math.Sqrt(212)),
            (Math.Sqrt(20), -0.25 / Math.Sqrt(20)),
            (Math.Sqrt(32), -0.25 / Math.Sqrt(32)),
            (5, Math.Sqrt(2 / (4 * Math.PI)) / 6.25),
        ];
        Assert.All([(0, -2e8), (1, 0), (2, 3e8)], subcarrier =>
            Assert.Equal(
                0,
                (
                    frame[0, subcarrier.Item1]
                    - paths
                        .Select(path => path.Amplitude * Sites.Tone(-Carrier - subcarrier.Item2, path.Length / Site.LightSpeed))
                        .Aggregate(Complex.Add)
                ).Magnitude,
                1e-5
            )
        );
    }

    [Fact]
    public void A_walker_s_echo_turns_at_minus_the_rate_of_its_path_over_the_wavelength()
    {
        var frames = Frames($"{FreeSpace}, \"walkers\": [{{ \"waypoints\": [[2, 30], [2, 20]], \"speed\": 1 }}]", seconds: 2);

        var echo = frames.Select(frame => frame.Value[0, 1] - 0.25 * Sites.Tone(-Carrier, 4 / Site.LightSpeed)).ToList();
        var turns = echo.Zip(echo.Skip(1), (before, after) => (after / before).Phase).Sum() / Math.Tau;
        var shortening = 2 * (Math.Sqrt(4 + 30 * 30) - Math.Sqrt(4 + 28 * 28));
        Assert.Equal(1, turns / (shortening * Carrier / Site.LightSpeed), 0.1);
    }

    [Fact]
    public void The_truth_follows_the_waypoints_at_speed_and_pauses()
    {
        var path = Write(
            "\"walkers\": [{ \"waypoints\": [[1, 1], [4, 1]], \"speed\": 0.5, \"start\": 1, \"pauses\": [[2, 1]] }]",
            seconds: 10
        );

        var truth = Inputs
            .Read<Tracks>("truth", path)
            .Messages.Where(instant => instant.Value.Items.Count > 0)
            .ToDictionary(instant => instant.Time, instant => instant.Value.Items[0]);

        Assert.Equal((1, 8), (truth.Keys.Min(), Math.Round(truth.Keys.Max(), 1)));
        Assert.Equal((1.25, 0.5), (Math.Round(truth[1.5].X, 6), Math.Round(truth[1.5].Vx, 6)));
        Assert.Equal((0, 2.5), (truth[2.8].Vx, Math.Round(truth[5].X, 6)));
    }

    [Fact]
    public void Noise_and_loss_have_their_stated_sizes()
    {
        var frames = Frames(
            $"{FreeSpace}, \"hardware\": {{ \"noise\": {{ \"snrDb\": 20 }}, \"loss\": {{ \"chance\": 0.2 }} }}",
            seconds: 10
        );

        var heard = frames.Where(frame => !frame.Value.IsLost(0)).Select(frame => frame.Value[0, 1]).ToList();
        Assert.Equal(0.8, heard.Count / 4000.0, 0.03);
        Assert.Equal(
            20,
            10 * Math.Log10(0.25 * 0.25 / (heard.Select(z => z.Real).Variance() + heard.Select(z => z.Imaginary).Variance())),
            0.3
        );
    }

    [Fact]
    public void A_radio_s_faults_are_common_to_its_antennas_and_spoil_the_facts()
    {
        var clean = Frames(FreeSpace)[0].Value;

        var read = Inputs.Frames(
            Write(
                $"{FreeSpace}, \"hardware\": {{ \"oscillator\": {{ \"jitter\": 10 }}, \"timing\": {{ \"jitterNs\": 5 }}, \"gain\": {{}} }}"
            )
        );

        Assert.False(read.Header.Facts[Facts.CoherentOverTime]);
        Assert.All(read.Messages, frame =>
            Assert.Equal(0, (frame.Value[0, 2] / frame.Value[1, 2] - clean[0, 2] / clean[1, 2]).Magnitude, 1e-4)
        );
        Assert.InRange(read.Messages.Select(frame => frame.Value[0, 2].Phase).StandardDeviation(), 1, 3);
    }

    [Theory]
    [InlineData(80, 9)]
    [InlineData(160, -14)]
    public void The_timing_drifts_and_slips_back(int frame, double nanoseconds)
    {
        var (drifting, steady) = (
            Frames($"{FreeSpace}, \"hardware\": {{ \"timing\": {{ \"driftNsPerSecond\": 45 }} }}", seconds: 1),
            Frames(FreeSpace)
        );

        Assert.Equal(0, (drifting[frame].Value[0, 2] / steady[0].Value[0, 2] - Sites.Tone(3e8, -1e-9 * nanoseconds)).Magnitude, 1e-4);
    }

    [Fact]
    public void A_user_s_site_stands_in_and_its_antennas_are_spread()
    {
        var site = Inputs
            .Frames(Repository.PathOf("graphs/scenes/wifi-walk.json"), scratch.Write("site.json", IntelLog.Site(scale: 2)))
            .Header.GetSite();

        Assert.Equal(10, site.Area.MaxX);
        Assert.Equal(site.Wavelength, site.Receivers[0].DistanceTo(site.Receivers[2]), 1e-9);
    }

    [Theory]
    [InlineData("\"walkers\": [{ \"sped\": 1 }]", "\"walkers[0].sped\" means nothing. Did you mean 'speed'?")]
    [InlineData("\"walkers\": [{ \"waypoints\": [[1, 1], [1, 1]] }]", "a walker has no path")]
    [InlineData("\"walkers\": [{ \"shape\": \"oval\" }]", "Give one of circle, diamond, square")]
    [InlineData("\"room\": { \"walls\": { \"x\": [0, 1], \"y\": [0, 1] } }", "do not enclose")]
    public void A_mistake_in_a_scene_is_named(string section, string words) =>
        Assert.Contains(words, Assert.Throws<InputException>(() => Frames(section)).Message);

    private List<Timed<CsiFrame>> Frames(string sections, double seconds = 0.1) => Inputs.Frames(Write(sections, seconds)).Messages;

    private string Write(string sections, double seconds = 0.1) =>
        scratch.Write(
            "scene.json",
            $$"""
            {
              "seconds": {{seconds}},
              "site": { "carrierHz": {{Carrier}}, "subcarriers": { "offsetsHz": [-2e8, 0, 3e8] }, "frameRateHz": 400, "area": { "x": [0, 5], "y": [0, 5] },
                        "transmitters": [[0, 0, 1]], "receivers": [[4, 0, 1], [4, 1, 1]] },
              {{sections}}
            }
            """
        );
}
