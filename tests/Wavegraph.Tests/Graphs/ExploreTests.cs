using System.Numerics;
using System.Text.RegularExpressions;
using MathNet.Numerics.Statistics;
using Wavegraph.Calibration.AntennaRatios;
using Wavegraph.Calibration.Sanitising;
using Wavegraph.Evaluation.Motion;
using Wavegraph.Signal.Amplitude;
using Wavegraph.Signal.Filters;

namespace Wavegraph.Tests.Graphs;

public sealed class ExploreTests
{
    private static readonly double[] Tones = [-26, -25, -24, -23, -22, -3, -2, -1, 1, 2, 3, 22, 23, 24, 25, 26];

    [Fact]
    public void The_example_is_found_to_move_except_in_its_pause()
    {
        using var scratch = new Scratch();

        var said = Regex.Match(
            Command.Wavegraph("run", "explore", "--out", scratch.Folder).Succeeded().Output,
            @"moved from (\S+) to (\S+) s, from (\S+) to (\S+) s\."
        );

        Assert.True(said.Success);
        Assert.All(new[] { 0, 6, 12, 18 }.Index(), time => Assert.Equal(time.Item, double.Parse(said.Groups[time.Index + 1].Value), 0.75));
    }

    [Theory]
    [InlineData("intel5300/mixed_ntx_1x3_2x3_3x3.dat")]
    [InlineData("atheros/be_marker_2x3.dat")]
    [InlineData("nexmon/bcm4358_80mhz_2x2.pcap")]
    [InlineData("esp32/tool_passive_stbc.csv")]
    [InlineData("feitcsi/hesu160_5500.csi")]
    [InlineData("picoscenes/iwl5300.csi")]
    public void It_runs_on_the_most_awkward_sample_of_each_tool(string file)
    {
        using var scratch = new Scratch();

        Command.Wavegraph("run", "explore", "--input", Needs.Shared($"captures/{file}"), "--out", scratch.Folder).Succeeded();

        Assert.Contains("<svg", File.ReadAllText(scratch["report.html"]));
    }

    [Fact]
    public void Gain_and_a_steep_linear_phase_come_out_across_gaps_in_the_band()
    {
        static Complex Room(int tone) =>
            Complex.FromPolarCoordinates(1, 0.001 * (Tones[tone] * Tones[tone] - Tones.Average(index => index * index)));
        static Complex Measured(int frame, int link, int tone) =>
            Room(tone) * Complex.FromPolarCoordinates(3 + frame, 2 * frame + (0.6 * frame - 2.5) * Tones[tone]);

        var even = Run(new NormaliseGain(), 1, 9, Measured);
        var level = Run(new LinearPhaseRemoval(), 1, 9, (frame, link, tone) => even[frame][link, tone]);

        Assert.All(level, frame =>
            Assert.All(Enumerable.Range(0, Tones.Length), tone => Assert.Equal(0, (frame[0, tone] - Room(tone)).Magnitude, 1e-4))
        );
    }

    [Fact]
    public void The_conjugate_product_cancels_what_antennas_share()
    {
        var products = Run(new ConjugateProduct { Reference = 1 }, 3, 5, (frame, link, _) =>
            Complex.FromPolarCoordinates(link + 1, frame + 0.5 * link)
        );

        Assert.All(products, frame =>
            Assert.Equal(
                0,
                (frame[0, 0] - Complex.FromPolarCoordinates(2, -0.5)).Magnitude
                    + (frame[1, 0] - Complex.FromPolarCoordinates(6, 0.5)).Magnitude,
                1e-5
            )
        );
    }

    [Fact]
    public void Hampel_agrees_with_the_definition()
    {
        var random = new Random(1);
        float[] values = [.. Enumerable.Range(0, 200).Select(i => random.NextSingle() + (i % 17 == 9 ? 9 : 0))];
        float Defined(int at)
        {
            var near = values[(at - 3)..(at + 4)];
            return Math.Abs(values[at] - near.Median()) > 3 * 1.4826f * near.Select(value => Math.Abs(value - near.Median())).Median()
                ? near.Median()
                : values[at];
        }

        var cleaned = Run(new Hampel(), 1, 200, (frame, _, _) => values[frame]).ConvertAll(frame => frame.Real[9]);

        Assert.Equal(values.Select((value, at) => at is < 3 or >= 197 ? value : Defined(at)), cleaned);
        Assert.InRange(cleaned.Max(), 0, 1);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(1, 0.707)]
    [InlineData(5, 0.999)]
    [InlineData(30, 0.707)]
    public void The_band_pass_has_Butterworths_gain(double hertz, double gain)
    {
        var passed = Run(new BandPass { Low = 1, High = 30 }, 1, 600, (frame, _, _) => Sites.Tone(hertz, frame / 100.0));

        Assert.Equal(gain, passed[^1][0, 0].Magnitude, 0.003);
    }

    [Fact]
    public void Principal_components_part_two_motions_the_stronger_first()
    {
        var scores = Run(new PrincipalComponents { Count = 2 }, 1, 2000, (frame, _, tone) =>
            Sites.Tone(7, frame / 100.0) + (tone % 2 - 0.5) * Sites.Tone(-19, frame / 100.0)
        );

        Assert.Equal(4, scores[^1][0, 0].Magnitude, 0.05);
        Assert.Equal(2, scores[^1][0, 1].Magnitude, 0.05);
        Assert.Equal(Math.Tau * -19 / 100, (scores[^1][0, 1] / scores[^2][0, 1]).Phase, 0.02);
    }

    [Fact]
    public void Noise_alone_is_no_motion()
    {
        var (random, node) = (new Random(1), new MotionDetector());

        var result = new NodeTest(node).Feed(node.In, Header(1), Frames(1, 2000, (_, _, _) => 5 + random.NextDouble())).Run();

        Assert.Equal("Nothing moved.", Assert.Single(result.Notes));
        Assert.Equal(0, result.Sent(node.Out).Average(verdict => verdict.Value.Values["correlation"]), 0.02);
    }

    [Fact]
    public void A_spell_of_motion_does_not_reach_across_a_silence()
    {
        var node = new MotionDetector();
        var frames = Frames(1, 600, (frame, _, _) => 5 + Math.Sin(0.2 * frame))
            .Select((frame, index) => new Timed<CsiFrame>(index / 100.0 + (index < 300 ? 0 : 8), frame));

        var result = new NodeTest(node).Feed(node.In, Header(1), frames).Run();

        Assert.Equal("Something moved from 0.0 to 3.0 s, from 11.0 to 14.0 s.", Assert.Single(result.Notes));
    }

    private static StreamHeader Header(int links) =>
        new() { Rate = 100, Axes = [Axis.Counting("link", links), new("subcarrier offset", "Hz", Tones)] };

    private static IEnumerable<CsiFrame> Frames(int links, int count, Func<int, int, int, Complex> value) =>
        Enumerable.Range(0, count).Select(frame => CsiFrame.Create(links, Tones.Length, (link, tone) => value(frame, link, tone)));

    private static List<CsiFrame> Run(Transform<CsiFrame, CsiFrame> node, int links, int count, Func<int, int, int, Complex> value) =>
        [.. new NodeTest(node).Feed(node.In, Header(links), Frames(links, count, value)).Run().Sent(node.Out).Select(frame => frame.Value)];
}
