using System.Numerics;
using Wavegraph.Calibration.AntennaArrays;

namespace Wavegraph.Tests.Calibration;

public class ArrayCalibrationTests
{
    private readonly Random random = new(1);

    [Theory]
    [InlineData(1, true)]
    [InlineData(4, true)]
    [InlineData(100, true)]
    [InlineData(100, false)]
    public void It_undoes_the_hardware_whatever_each_frames_common_phase_and_missing_antennas(int subcarriers, bool regression)
    {
        var site = CircularArray.Of(12, subcarriers);
        var points = Visit(site, (link, i) => random.NextDouble() < 0.2 && i == 0 ? Complex.NaN : Hardware(link, i));

        var (calibration, result) = Fit(site, points, new() { Regression = regression });

        Assert.InRange(WorstError(site, calibration), 0, 0.01);
        Assert.InRange((double)result.Findings["calibrationResidual"], 0, 0.005);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void The_regression_averages_noise_over_the_band()
    {
        var site = CircularArray.Of(8, 100);
        var points = Visit(site, (link, i) => Hardware(link, i) + 0.4 * random.Noise());

        var (smooth, result) = Fit(site, points, new());

        Assert.InRange(WorstError(site, smooth), 0, 0.5 * WorstError(site, Fit(site, points, new() { Regression = false }).Calibration));

        // Noise of 0.4 turns a phase by 0.4/√2 rad, whose mean size is √(2/π) of that.
        Assert.Equal(0.4 / Math.Sqrt(Math.PI), (double)result.Findings["calibrationResidual"], 0.02);
    }

    [Fact]
    public void A_steep_phase_is_followed_across_a_gap_in_an_unsorted_band()
    {
        int[] numbers = [.. Enumerable.Range(5, 30), .. Enumerable.Range(-34, 30)];
        var curve = new PhaseCurve([.. numbers.Select(n => n * 312.5e3)]);

        var fitted = curve.Fit([.. numbers.Select(n => n == 20 ? 0 : Complex.FromPolarCoordinates(1, 1.1 * n + 0.3))]);

        Assert.All(numbers.Zip(fitted), pair => Assert.Equal(0, Math.IEEERemainder(pair.Second - 1.1 * pair.First - 0.3, Math.Tau), 0.01));
    }

    [Fact]
    public void Silent_and_erratic_antennas_are_named_and_their_links_are_lost()
    {
        var site = CircularArray.Of(12, 8);
        var points = Visit(site, (link, i) => link switch
            {
                2 => 0,
                5 => Complex.NaN,
                7 => random.Noise(),
                _ => Hardware(link, i),
            });

        var (calibration, result) = Fit(site, points, new());

        Assert.Contains("2 (silent), 5 (silent), 7 (erratic)", Assert.Single(result.Warnings));
        var stored = ArrayCalibration.FromArrays(calibration.ToArrays());
        Assert.Equal(calibration.Antennas, stored.Antennas);
        var (frames, applied) = Apply(site, site, stored, site.From(0.3, 0.3));
        Assert.Equal([2, 5, 7], Enumerable.Range(0, 12).Where(frames[0].IsLost));
        Assert.Empty(applied.Warnings);
        var table = Assert.IsType<TableView>(stored.Show(site.Header(1)));
        Assert.Equal(["2 silent", "5 silent", "7 erratic", "0 good"], table.Rows.Take(4).Select(row => $"{row[0]} {row[1]}"));
    }

    [Fact]
    public void The_wrong_sign_of_phase_is_refused_with_the_remedy()
    {
        var site = CircularArray.Of(32, 8);
        var points = Visit(site, Hardware, count: 100)
            .ConvertAll(point => point with { Frame = site.Frame((link, i) => Complex.Conjugate(point.Frame[link, i])) });

        Assert.Contains("conjugate the CSI", Assert.Throws<InputException>(() => Fit(site, points, new())).Message);
    }

    [Fact]
    public void A_recording_of_nothing_is_refused() =>
        Assert.Contains(
            "zero or NaN",
            Assert.Throws<InputException>(() => Fit(CircularArray.Of(), Visit(CircularArray.Of(), (_, _) => 0), new())).Message
        );

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_calibration_serves_any_part_of_its_antennas_and_band(bool average)
    {
        var whole = CircularArray.Of(12, 40);
        var part = whole with { Links = [whole.Links[9], whole.Links[3]], OffsetsHz = [.. whole.OffsetsHz.Skip(7).Take(19)] };
        var factors = whole.Frame((_, _) => random.Noise());
        var frame = part.Frame((_, _) => random.Noise());

        var (frames, _) = Apply(part, whole, new(factors, new AntennaFit[12]), frame, average);

        for (var link = 0; link < 2; link++)
        {
            var products = Enumerable.Range(0, 19).Select(i => frame[link, i] * factors[part.Links[link].Receiver, 7 + i]).ToList();
            List<Complex> expected = average ? [products.Aggregate(Complex.Add) / 19] : products;
            Assert.Equal(expected.Count, frames[0].Subcarriers);
            Assert.All(expected.Index(), value => Assert.Equal(0, (frames[0][link, value.Index] - value.Item).Magnitude, 1e-5));
        }
    }

    [Fact]
    public void An_antenna_that_has_died_since_is_named()
    {
        var site = CircularArray.Of(8);

        var (_, result) = Apply(
            site,
            site,
            Identity(site),
            site.Frame(
                (link, _) =>
                    link == 3 ? 0.01
                    : link == 6 ? Complex.NaN
                    : 1
            )
        );

        Assert.Contains("3, 6", Assert.Single(result.Warnings));
    }

    [Fact]
    public void Another_arrays_calibration_is_refused()
    {
        var site = CircularArray.Of(8);
        string Refusal(Site other) => Assert.Throws<InputException>(() => Apply(site, other, Identity(other), site.From(0, 0))).Message;

        Assert.Contains("is for 9", Refusal(CircularArray.Of(9)));
        Assert.Contains("2610 MHz", Refusal(site with { CarrierHz = 3.5e9 }));
    }

    private static Complex Hardware(int link, int subcarrier)
    {
        var (n, timing) = (subcarrier + 1, 0.015 + 0.001 * link);
        var imbalance = Math.Atan2((0.55 + 0.03 * link) * Math.Sin(n * timing + 0.02 * (link - 5)), Math.Cos(n * timing));
        return Complex.FromPolarCoordinates(1, imbalance + n * 0.03 * (link - 6) + 2.1 * link);
    }

    private static ArrayCalibration Identity(Site site) => new(site.Frame((_, _) => 1), new AntennaFit[site.Links.Count]);

    /// <summary>The greatest phase that is left of the hardware, but for the one that all values share.</summary>
    private static double WorstError(Site site, ArrayCalibration calibration)
    {
        var left = site
            .Links.SelectMany(link =>
                site.OffsetsHz.Select((_, i) => calibration.Correction[link.Receiver, i] * Hardware(link.Receiver, i))
            )
            .ToList();
        var common = left.Aggregate(Complex.Add);
        return left.Max(value => Math.Abs((value / common).Phase));
    }

    private static (ArrayCalibration Calibration, NodeTestResult Result) Fit(Site site, IEnumerable<ReferencePoint> points, FitArray node)
    {
        var result = new NodeTest(node).Feed(node.In, site.Header(1), points).Run();
        return (Assert.Single(result.Sent(node.Out)).Value, result);
    }

    private static (CsiFrame[] Frames, NodeTestResult Result) Apply(
        Site site,
        Site calibrated,
        ArrayCalibration calibration,
        CsiFrame frame,
        bool average = false
    )
    {
        var node = new ApplyCalibration { Average = average };
        var result = new NodeTest(node)
            .Feed(node.In, site.Header(100), [frame])
            .Feed(node.Calibration, calibrated.Header(1), [calibration])
            .Run();
        return ([.. result.Sent(node.Out).Select(sent => sent.Value)], result);
    }

    /// <summary>Frames from random places, each with a phase of its own. A link whose first value is NaN is lost.</summary>
    private List<ReferencePoint> Visit(Site site, Func<int, int, Complex> hardware, int count = 30) =>
        [
            .. Enumerable
                .Range(0, count)
                .Select(_ =>
                {
                    var (x, y, common) = (1.2 * random.NextDouble(), 0.9 * random.NextDouble(), random.Noise());
                    var heard = site.Frame((link, i) => common * hardware(link, i) * site.Path(link, i, x, y));
                    return new ReferencePoint(
                        site.Frame((link, i) => heard.IsLost(link) ? Complex.NaN : heard[link, i]),
                        new(x, y, site.TargetHeight)
                    );
                }),
        ];
}
