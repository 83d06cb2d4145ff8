using System.Numerics;
using Wavegraph.RoundTrip.Cancellation;
using static Wavegraph.Tests.RoundTrip.Rings;

namespace Wavegraph.Tests.RoundTrip;

public class SignalNodeTests
{
    private static readonly StreamHeader Centres = Ring.Header.WithFramesOf(Ring.Site with { OffsetsHz = [0] });

    [Theory]
    [InlineData(3)]
    [InlineData(8)]
    [InlineData(67)]
    public void The_centre_is_the_value_at_the_carrier_whatever_the_timing_slope(int links)
    {
        var random = new Random(links);
        var truth = Enumerable
            .Range(0, links)
            .Select(link => link == 1 ? Complex.NaN : Complex.FromPolarCoordinates(1 + link, Math.Tau * random.NextDouble()))
            .ToArray();
        var slopes = Array.ConvertAll(truth, _ => 3 * random.NextDouble() - 1.5);

        // In FFT order, and with junk on the carrier itself.
        int[] numbers = [.. Enumerable.Range(0, 8), .. Enumerable.Range(-8, 8)];
        var site = Sites.WithLinks(links) with { OffsetsHz = [.. numbers.Select(number => number * 312.5e3)] };
        var frame = CsiFrame.Create(links, 16, (link, i) =>
            truth[link] * (i == 0 ? 99 : Complex.FromPolarCoordinates(1, slopes[link] * numbers[i]))
        );
        var node = new CentreSubcarrier();
        var centre = new NodeTest(node).Feed(node.In, site.Header(250), [frame]).Run().Sent(node.Out)[0].Value;

        Assert.True(centre.IsLost(1));
        Assert.All(Enumerable.Range(0, links).Where(link => link != 1), link =>
            Assert.Equal(0, (centre[link, 0] / truth[link] - 1).Magnitude, 1e-5)
        );
    }

    [Fact]
    public void Too_few_subcarriers_are_refused()
    {
        var node = new CentreSubcarrier();
        Assert.Contains(
            "0 subcarriers below",
            Assert.Throws<InputException>(new NodeTest(node).Feed(node.In, Centres, Array.Empty<CsiFrame>()).Run).Message
        );
    }

    [Fact]
    public void The_product_pairs_request_and_response_and_keeps_the_askers_reading()
    {
        var node = new RoundTripProduct();
        var frame = Sites
            .Frame(new(1, 2), new(3, 4), 1, Complex.NaN, 2, 3, 1, 1)
            .WithReadings([10, 17, 0, 0, 0, 0, 0, 0], [5, -6, 0, 0, 0, 0, 0, 0]);
        var result = new NodeTest(node).Feed(node.In, Centres, [frame]).Run();
        var product = result.Sent(node.Out)[0].Value;

        Assert.Equal(
            (new Complex(-5, 10), true, 7.0, -6f),
            (product[0, 0], product.IsLost(1), product.Clocks[0], product.CarrierOffsets[0])
        );
        Assert.Equal([new(0, 1), new(1, 2), new(2, 3), new(3, 0)], result.Header(node.Out)!.GetSite().Links);
    }

    [Fact]
    public void The_product_says_what_was_lost()
    {
        var node = new RoundTripProduct();
        var frames = Enumerable
            .Range(0, 1000)
            .Where(cycle => cycle % 10 != 5)
            .Select(cycle => new Timed<CsiFrame>(
                cycle / 250.0,
                Sites.Frame(1, 1, 1, 1, 1, 1, cycle is >= 250 and < 750 ? Complex.NaN : 1, 1)
            ));
        var result = new NodeTest(node).Feed(node.In, Centres, frames).Run();

        Assert.Equal(
            [
                "Exchange 3-0 was silent from 1.0 s to 3.0 s.",
                "Exchanges lost in 1000 cycles: 10% of 0-1, 10% of 1-2, 10% of 2-3, 55% of 3-0.",
            ],
            result.Notes
        );
        Assert.Equal(850, result.Counts["lostExchanges"]);
    }

    [Fact]
    public void One_way_links_are_refused()
    {
        var node = new RoundTripProduct();
        var test = new NodeTest(node).Feed(node.In, Sites.WithLinks(2).Header(250), Array.Empty<CsiFrame>());
        Assert.Contains("not round trips", Assert.Throws<InputException>(test.Run).Message);
    }

    [Theory]
    [InlineData(-13_800)]
    [InlineData(56_000)]
    public void Cancellation_leaves_only_the_rooms_doppler_even_across_gaps(double offset)
    {
        var (random, rate) = (new Random(2), offset / 5.6e9);
        var frames = Enumerable
            .Range(0, 2000)
            .Select(cycle =>
            {
                // The responder's clock runs fast by the same share as its carrier, and started long ago.
                var (time, turnaround) = (cycle / 250.0, 210e-6 + 40e-6 * random.NextDouble());
                var value = cycle % 500 > 400 ? Complex.NaN : Sites.Tone(7, time) * Sites.Tone(offset, turnaround);
                return Sites.Frame(value).WithReadings([time + turnaround - (3000 + time * (1 + rate))], [(float)offset]);
            });
        var sent = Cancel(frames)
            .Where(frame => !frame.Value.IsLost(0))
            .Select(frame => frame.Value[0, 0] / Sites.Tone(7, frame.Time))
            .ToList();

        Assert.Equal(4 * 401, sent.Count);
        Assert.All(sent, value => Assert.Equal(0, (value - sent[0]).Magnitude, 1e-4));
    }

    [Fact]
    public void Cancellation_refuses_frames_with_no_readings_and_frames_that_are_no_products()
    {
        Assert.Contains("clock.npy and cfo.npy", Assert.Throws<InputException>(() => Cancel([Sites.Frame(1)])).Message);
        var node = new PhaseNoiseCancellation();
        Assert.Contains(
            "round-trip.product",
            Assert.Throws<InputException>(new NodeTest(node).Feed(node.In, Centres, Array.Empty<CsiFrame>()).Run).Message
        );
    }

    [Fact]
    public void The_phase_error_is_measured_about_the_circular_mean()
    {
        var node = new PhaseError();
        var frames = new[] { -0.3, -0.1, 0.1, 0.3 }.Select(error =>
            Sites.Frame(Complex.FromPolarCoordinates(2 + error, Math.PI + error), Complex.NaN)
        );
        var finding = Assert.Single(new NodeTest(node).Feed(node.In, Sites.WithLinks(2).Header(250), frames).Run().Findings);

        Assert.Equal(0.2, (double)finding.Value, 2e-4);
    }

    private static IReadOnlyList<Timed<CsiFrame>> Cancel(IEnumerable<CsiFrame> frames)
    {
        var node = new PhaseNoiseCancellation();
        var header = (Sites.WithLinks(1) with { CarrierHz = 5.6e9 }).Header(250).WithFact(RoundTripFacts.Product);
        return new NodeTest(node).Feed(node.In, header, frames).Run().Sent(node.Out);
    }
}
