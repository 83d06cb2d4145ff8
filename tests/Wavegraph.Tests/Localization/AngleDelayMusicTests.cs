using System.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using Wavegraph.Estimation;
using Wavegraph.Localization.AngleDelay;

namespace Wavegraph.Tests.Localization;

public class AngleDelayMusicTests
{
    private static readonly Site Link = MmwaveLink.Site;
    private static readonly Point3 Near = new(2.5, 4, 1.2),
        Far = new(5, 6, 1.2);

    // 0.25 m of path and 5° from Near, where the band resolves 0.61 m and the array 14°.
    private static readonly Point3 Beside = new(2.8, 4.24, 1.2);

    [Fact]
    public void Echoes_closer_than_the_resolution_are_told_apart() =>
        AssertFinds(new(), Link, Window(Link, (Near, 30), (Beside, -45), (Far, 80)), Near, Beside, Far);

    [Theory]
    [InlineData(6, null, false)]
    [InlineData(null, 70, false)]
    [InlineData(7, 74, true)]
    public void Smoothing_separates_echoes_with_one_Doppler(int? subarray, int? subband, bool forwardBackward)
    {
        var window = Window(Link, (Near, 30), (Far, 30));

        Assert.Empty(Echoes(new() { MinFit = 0.8 }, Link, window));
        AssertFinds(
            new()
            {
                MinFit = 0.8,
                Subarray = subarray,
                Subband = subband,
                ForwardBackward = forwardBackward,
            },
            Link,
            window,
            Near,
            Far
        );
    }

    [Fact]
    public void Antennas_in_any_order_gaps_in_the_band_and_lost_links_are_handled()
    {
        int[] order = [0, 4, 2, 1, 6, 5, 7];
        var site = Link with
        {
            Receivers = [.. order.Select(i => Link.Receivers[i])],
            Links = [.. Link.Links.Take(7)],
            OffsetsHz = [.. Link.OffsetsHz.Where(offset => Math.Abs(offset) > 2e7).Reverse()],
        };
        var frames = Window(site, (Near, 30), (Far, -70)).Frames.ToArray();
        frames[4] = CsiFrame.Create(7, site.OffsetsHz.Count, (_, _) => Complex.NaN);

        AssertFinds(new(), site, new(frames, 1 / MmwaveLink.Rate), Near, Far);
    }

    [Theory]
    [InlineData(9)]
    [InlineData(20)]
    [InlineData(21)]
    public void The_spectrum_is_the_papers_formula_over_the_noise_subspace(int width)
    {
        var (site, size) = (Link with { OffsetsHz = [.. Link.OffsetsHz.Skip(30).Take(width)] }, 8 * width);
        var (window, node) = (
            Window(site, (Near, 30), (Far, -45)),
            new AngleDelayMusic
            {
                Prune = false,
                MaxOrder = 2,
                AngleBins = 21,
                DelayBins = 128,
            }
        );
        var snapshots = Matrix<Complex>.Build.Dense(size, 20, (i, frame) => window.Frames[frame][i / width, i % width]);
        var noise = (snapshots * snapshots.ConjugateTranspose())
            .Evd(Symmetricity.Hermitian)
            .EigenVectors.SubMatrix(0, size, 0, size - 2)
            .ConjugateTranspose();

        var result = Run(node, site, window);

        var axes = result.Header(node.Spectrum)!.Axes;
        Assert.All(result.Sent(node.Spectrum)[0].Value.Power.ToArray(), (power, cell) =>
        {
            var (length, sine) = (Direct + axes[0].Values[cell / 21], axes[1].Values[cell % 21]);
            var steering = CreateVector.Dense(size, i =>
                Sites.Tone(site.OffsetsHz[i % width], -length / Site.LightSpeed) * Sites.Tone(i / width, sine / 2)
            );
            Assert.Equal(Math.Pow((noise * steering).L2Norm(), 2) / size, 1 / power, 1e-4);
        });
    }

    [Fact]
    public void The_profile_is_the_power_of_the_impulse_response_also_where_windows_overlap()
    {
        var (first, node) = (Window(Link, (Near, 30), (Far, -45)), new AngleDelayMusic());
        var second = first with { Frames = [.. first.Frames.Skip(7), .. Window(Link, (Beside, 10)).Frames.Take(7)] };

        var result = Run(node, Link, first, second);

        var paths = result.Header(node.Profile)!.Axes[0].Values;
        Assert.All(result.Sent(node.Profile)[1].Value.Power.ToArray(), (power, bin) =>
        {
            Complex[] turns = [.. Link.OffsetsHz.Select(offset => Sites.Tone(offset, (Direct + paths[bin]) / Site.LightSpeed))];
            double Power(CsiFrame frame, int link) =>
                Math.Pow(turns.Select((turn, i) => turn * frame[link, i]).Aggregate(Complex.Add).Magnitude, 2);
            Assert.Equal(second.Frames.Sum(frame => Enumerable.Range(0, 8).Sum(link => Power(frame, link))), power, 2.0);
        });
    }

    [Theory]
    [InlineData(2, 2)]
    [InlineData(3, 33)]
    [InlineData(11, 10)]
    public void The_profile_holds_for_any_number_of_antennas_and_subcarriers(int antennas, int width)
    {
        static EvenGrid Grid(int count) => new(0, 1, count, [.. Enumerable.Range(0, count)]);
        var (profile, random) = (new DelayProfile(new(Grid(antennas), Grid(width)), 1, 128, 0), new Random(width));
        var frame = CsiFrame.Create(antennas, width, (_, _) => new(random.NextDouble() - 0.5, random.NextDouble() - 0.5));

        profile.Measure([frame]);

        Complex Response(int link, int bin) =>
            Enumerable.Range(0, width).Select(i => frame[link, i] * Sites.Tone(i, bin / 128.0)).Aggregate(Complex.Add);
        Assert.All(profile.Power.ToArray(), (power, bin) =>
            Assert.Equal(Enumerable.Range(0, antennas).Sum(link => Math.Pow(Response(link, bin).Magnitude, 2)), power, 1e-3)
        );
    }

    [Theory]
    [InlineData(0.02)]
    [InlineData(0.2)]
    [InlineData(0.9)]
    public void The_echoes_are_every_maximum_of_the_whole_spectrum_that_fits_well_enough(double minFit)
    {
        var node = new AngleDelayMusic { MinFit = minFit, Prune = false };

        var result = Run(node, Link, Window(Link, (Near, 30), (Beside, 30), (new(6, 3, 1.2), 30), (Far, -45)));

        var spectrum = result.Sent(node.Spectrum)[0].Value;
        float Fit(int delay, int angle) => 1 - 1 / spectrum.Row(delay)[angle];
        var maxima =
            from delay in Enumerable.Range(1, spectrum.Shape[0] - 2)
            from angle in Enumerable.Range(1, spectrum.Shape[1] - 2)
            let fit = Fit(delay, angle)
            where fit > minFit && Enumerable.Range(0, 9).All(cell => fit >= Fit(delay + cell / 3 - 1, angle + cell % 3 - 1))
            select (double)fit;
        Assert.NotEmpty(maxima);
        Assert.Equal(maxima, result.Sent(node.Out)[0].Value.Items.Select(echo => echo.Weight), (a, b) => Math.Abs(a - b) < 1e-5);
    }

    [Fact]
    public void Spectra_may_come_less_often_than_echoes()
    {
        var (window, node) = (Window(Link, (Near, 30)), new AngleDelayMusic { SpectrumInterval = 0.25 });

        var result = Run(node, Link, [.. Enumerable.Repeat(window, 20)]);

        Assert.Equal(20, result.Sent(node.Out).Count);
        Assert.Equal([0, 0.28, 0.52, 0.76], result.Sent(node.Spectrum).Select(spectrum => Math.Round(spectrum.Time, 6)));
        Assert.Equal(4, result.Header(node.Profile)!.Rate);
    }

    [Fact]
    public void Pruning_finds_the_same_echoes_in_fewer_delays_and_searches_none_in_noise()
    {
        var window = Window(Link, (Near, 30), (Far, -45));
        AngleDelayMusic pruned = new() { PruneOverNoise = 300 },
            full = new() { Prune = false };

        var (few, all) = (Run(pruned, Link, window), Run(full, Link, window));

        Assert.Equal(all.Sent(full.Out)[0].Value.Items, few.Sent(pruned.Out)[0].Value.Items);
        Assert.InRange(few.Counts["delaysSearched"], 30, all.Counts["delaysSearched"] / 2);
        Assert.Equal(few.Counts["delaysSearched"] * 91, few.Sent(pruned.Spectrum)[0].Value.Power.ToArray().Count(float.IsFinite));
        Assert.Equal(0, Run(new(), Link, Window(Link)).Counts.GetValueOrDefault("delaysSearched"));
        Assert.Empty(Echoes(full, Link, Window(Link)));
    }

    [Fact]
    public void Smoothing_that_cannot_work_is_refused()
    {
        static string Refusal(AngleDelayMusic node, Site site) => Assert.Throws<InputException>(() => Run(node, site)).Message;

        Assert.Contains("no larger", Refusal(new() { Subarray = 9 }, Link));
        Assert.Contains(
            "no gaps",
            Refusal(new() { Subband = 9 }, Link with { OffsetsHz = [.. Link.OffsetsHz.Where(offset => offset != 0)] })
        );
        Assert.Contains("too many", Refusal(new() { Subband = 500 }, Link with { OffsetsHz = Axis.Even("", "", 0, 1e5, 1000).Values }));
    }

    [Fact]
    public void Ambiguous_angles_and_delays_are_warned_of()
    {
        Assert.Contains("several angles", Assert.Single(Run(new(), Link with { CarrierHz = 52e9 }).Warnings));
        Assert.Contains("repeat every 46.3 m", Assert.Single(Run(new(), Link with { Area = new(0, 30, 2, 30) }).Warnings));
    }

    private static double Direct => Link.Transmitters[0].DistanceTo(MmwaveLink.Centre);

    private static void AssertFinds(AngleDelayMusic node, Site site, CsiWindow window, params Point3[] places)
    {
        var echoes = Echoes(node, site, window);
        Assert.Equal(places.Length, echoes.Count);
        Assert.All(places, (place, i) =>
        {
            var ray = place - MmwaveLink.Centre;
            Assert.Equal(ray.Length() + place.DistanceTo(site.Transmitters[0]) - Direct, echoes[i].ExcessPath, 0.025);
            Assert.Equal(Math.Asin(ray.X / ray.Length()), echoes[i].Angle, 0.01);
        });
    }

    private static CsiWindow Window(Site site, params (Point3 Place, double Doppler)[] targets)
    {
        var noise = new Normal(0, 0.05, new Random(1));
        var frames = Enumerable
            .Range(0, 20)
            .Select(i =>
                MmwaveLink.Frame(site, [.. targets.Select(target => (target.Place, Sites.Tone(target.Doppler, i / MmwaveLink.Rate)))])
            )
            .Select(frame =>
                CsiFrame.Create(frame.Links, frame.Subcarriers, (link, i) => frame[link, i] + new Complex(noise.Sample(), noise.Sample()))
            );
        return new([.. frames], 1 / MmwaveLink.Rate);
    }

    private static IReadOnlyList<Echo> Echoes(AngleDelayMusic node, Site site, CsiWindow window) =>
        Run(node, site, window).Sent(node.Out)[0].Value.Items;

    private static NodeTestResult Run(AngleDelayMusic node, Site site, params CsiWindow[] windows)
    {
        var header = site.Header(25);
        return new NodeTest(node).Feed(node.In, header with { Axes = [Axis.Counting("time", 20), .. header.Axes] }, windows).Run();
    }
}
