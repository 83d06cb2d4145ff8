using System.Net;
using Wavegraph.Report.Drawing;
using Wavegraph.Report.Recording;

namespace Wavegraph.Tests.Report;

public sealed class DrawingTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_person_has_one_colour_on_the_floor_and_among_the_errors_whatever_the_tracks_are_called()
    {
        // Person 7 walks along y = 0 and is followed in two pieces. Person 4 is found later, and track 3 is a ghost.
        var truth = Record("truth", time => new Tracks([new(7, time, 0), new(4, time, 5)]));
        var tracks = Record("tracks", time => new Tracks([
            new(time < 5 ? 1 : 9, time, 0.1),
            new(3, time, 9),
            .. time > 2 ? [new Track(2, time, 5.2)] : Array.Empty<Track>(),
        ]));
        var errors = Record("errors", time => new Metrics(
            "error (m)",
            time > 2 ? new Dictionary<string, double> { ["target 7"] = 0.1, ["target 4"] = 0.2 } : new() { ["target 7"] = 0.1 }
        ));

        var figures = Renderer.Draw([truth, tracks, errors]).Figures;

        string[] ColoursAt(Figure figure, double y) =>
            [
                .. figure
                    .Plot!.Layers.Where(layer => layer.Points.Any(point => point.Y == y))
                    .Select(layer => Plot.Hex(layer.Colour))
                    .Distinct(),
            ];
        string[][] floor = [ColoursAt(figures[0], 0.1), ColoursAt(figures[0], 5.2), ColoursAt(figures[0], 9)];
        Assert.Equal([ColoursAt(figures[1], 0.1), ColoursAt(figures[1], 0.2)], floor[..2]);
        Assert.Equal(3, floor.Select(Assert.Single).Distinct().Count());
    }

    [Fact]
    public void An_outlier_does_not_flatten_a_map_and_a_map_without_any_keeps_its_range()
    {
        float[] ramp = [.. Enumerable.Range(0, 1000).Select(index => index / 999f)];

        Assert.Equal(new(0, 1), ColourMap.OverMost(ramp, ColourMap.Bright).Levels);
        Assert.InRange(ColourMap.OverMost([.. ramp, 1e4f, float.NaN], ColourMap.Bright).Levels.Max, 1, 1.3);
    }

    [Fact]
    public void Gaps_are_measured_and_a_picture_with_no_values_gives_its_reason()
    {
        Recorded Spectra(float power)
        {
            var recorder = new Recorder("spectra", 1_000_000);
            foreach (var tenth in Enumerable.Range(0, 100).Where(tenth => tenth is < 20 or >= 60))
                recorder.Offer(tenth / 10.0, new Spectrum(new[] { power, 2 * power }, [2]));
            return recorder.Read()[0];
        }

        var empty = Renderer.Draw([Spectra(float.NaN)]);

        Assert.EndsWith(
            "Grey is no data: 1 gap of up to 4 s, 40% of the time.",
            Assert.Single(Renderer.Draw([Spectra(1)]).Figures).Caption
        );
        Assert.Empty(empty.Figures);
        Assert.Contains("short bursts", Assert.Single(empty.Blanks).Why);
    }

    [Fact]
    public void The_top_says_what_ran_what_was_found_and_how_far_to_trust_it()
    {
        string Top(params string[] options)
        {
            Command.Wavegraph(["run", .. options, "--out", scratch.Folder]).Succeeded();
            return WebUtility.HtmlDecode(File.ReadAllText(scratch["report.html"]));
        }

        Assert.Matches(
            "The input is radar-points.json.*It is simulated.*Found 3 targets.*median 0.0.*gate of 0.5 m, and the first 2 s are skipped",
            Top("point-cloud", "--set", "results.skip=2", "--set", "results.gate=0.5")
        );
        Assert.Matches(
            "(?s)taken to be measured.*its error is unknown.*spectrogram</h2><p>There is nothing to draw.*'spectrogram' took 20 messages and sent nothing",
            Top("explore", "--input", scratch.Write("short.dat", VendorFiles.Of("intel5300", 20)))
        );
    }

    [Fact]
    public void A_still_room_is_the_darkest_part_of_the_spectrogram()
    {
        Command.Wavegraph("run", "explore", "--save", "spectrogram", "--out", scratch.Folder).Succeeded();
        var loader = new Wavegraph.Io.Wires.WireLoader { File = scratch["spectrogram.npz"] };
        var result = new NodeTest(loader) { PluginFolders = [Path.Combine(Command.ToolFolder, "plugins")] }.Run();

        double Brightest(double from, double to) =>
            result
                .Sent(loader.Out)
                .Where(spectrum => spectrum.Time > from && spectrum.Time < to)
                .Average(spectrum =>
                    (
                        (LinesView)
                            ((Spectrum)spectrum.Value).Show(
                                StreamHeader.Empty with
                                {
                                    Axes = [Axis.Counting("link", 1), Axis.Counting("bin", 256)],
                                }
                            )
                    )
                        .Lines[0]
                        .Values.ToArray()
                        .Max()
                );

        // The example's walker stands still from 6 to 12 s.
        Assert.InRange(Brightest(1, 5) - Brightest(8, 11), 6, 60);
    }

    private static Recorded Record(string name, Func<double, IMessage> message)
    {
        var recorder = new Recorder(name, 1_000_000) { IsReference = name == "truth" };
        for (var tenth = 0; tenth < 100; tenth++)
            recorder.Offer(tenth / 10.0, message(tenth / 10.0));
        return recorder.Read()[0];
    }
}
