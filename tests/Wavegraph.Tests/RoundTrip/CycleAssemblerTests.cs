using Wavegraph.RoundTrip.Devices;
using static Wavegraph.Tests.RoundTrip.Rings;

namespace Wavegraph.Tests.RoundTrip;

public class CycleAssemblerTests
{
    private const double Period = 0.004;

    private readonly CycleAssembler assembler = new(Ring);

    [Fact]
    public void Jumbled_reports_are_joined_across_the_wraps_and_timed_by_the_devices_clocks()
    {
        var random = new Random(1);
        var reports = Enumerable
            .Range(0, 800)
            .Select(i => (Cycle: i / 4, Exchange: i % 4, Arrival: i / 4 * Period + 0.03 * random.NextDouble()));
        foreach (
            var (cycle, exchange, arrival) in reports
                .Where(report => report.Cycle % 7 != 3 || report.Exchange > 0)
                .OrderBy(report => report.Arrival)
        )
            Add(cycle, exchange, arrival);
        var frames = Finish();

        Assert.Equal((200, 0, 0), (frames.Length, assembler.Late, assembler.Repeated));
        Assert.All(frames, (frame, cycle) =>
        {
            Assert.Equal(cycle * Period, frame.Time, 1e-9);
            Assert.Equal((cycle % 7 == 3, cycle % 7 == 3), (frame.Value.IsLost(0), frame.Value.IsLost(1)));
            Assert.Equal((cycle, -cycle), (frame.Value[6, 0].Real, frame.Value[7, 55].Real));
            Assert.Equal(cycle * Period, frame.Value.Clocks[7] - frames[0].Value.Clocks[7], 1e-9);
            Assert.Equal((2 * 2298, -2 * 2298), (frame.Value.CarrierOffsets[2], frame.Value.CarrierOffsets[3]));
        });
    }

    [Fact]
    public void Repeats_latecomers_and_a_wild_number_are_counted_and_change_nothing()
    {
        for (var cycle = 0; cycle < 100; cycle++)
        {
            Add(cycle, 0, cycle * Period);
            if (cycle != 60)
                continue;
            Add(60, 0, cycle * Period);
            Add(2, 1, cycle * Period);
            Add(20_000, 1, cycle * Period);
        }

        var frames = Finish();
        Assert.Equal((100, 1, 2), (frames.Length, assembler.Repeated, assembler.Late));
        Assert.All(frames, frame => Assert.True(frame.Value.IsLost(2)));
    }

    [Theory]
    [InlineData(15)]
    [InlineData(100)]
    [InlineData(40_000)]
    [InlineData(70_000)]
    public void An_outage_of_any_length_keeps_its_time(int cycles)
    {
        Add(0, 0, 0);
        Add(cycles, 0, cycles * Period + 0.02);

        Assert.Equal(cycles * Period, Finish()[1].Time, 1e-9);
    }

    [Fact]
    public void An_initiator_that_starts_anew_is_followed_by_arrival()
    {
        Add(5000, 0, 0);
        Add(0, 0, 3);
        Add(1, 0, 3.01);

        Assert.Equal([0, 3, 3.004], Finish().Select(frame => Math.Round(frame.Time, 6)));
    }

    [Fact]
    public void A_host_that_stalls_inside_a_cycle_loses_no_time()
    {
        for (var report = 0; report < 40; report++)
        {
            var arrival = report < 18 ? report / 4 * Period : 1.5;
            assembler.WaitUntil(arrival);
            Add(report / 4, report % 4, arrival);
        }

        Assert.Equal(Enumerable.Range(0, 10), Finish().Select(frame => (int)Math.Round(frame.Time / Period)));
    }

    [Fact]
    public void Silence_closes_the_cycles_that_wait()
    {
        Add(0, 0, 0);
        assembler.WaitUntil(0.1);
        Assert.Empty(assembler.Frames);
        assembler.WaitUntil(1);
        Assert.Single(assembler.Frames);
    }

    // Sequence numbers wrap at cycle 36, and each device's clock at another cycle.
    private void Add(int cycle, int exchange, double arrival)
    {
        uint Clock(int device) => (uint)(-100_000L * (device + 1) + 4000L * cycle + 500 * exchange);
        var (asker, responder) = Ring.Exchanges[exchange];
        var response = new Response(
            Protocol.Ring,
            Macs[responder],
            Macs[asker],
            (ushort)(65_500 + cycle),
            Measured(Clock(responder), cycle, 2)
        );
        assembler.Add(exchange, response, Measured(Clock(asker), -cycle, -2), arrival);
    }

    private Timed<CsiFrame>[] Finish()
    {
        assembler.WaitUntil(double.PositiveInfinity);
        return [.. assembler.Frames];
    }
}
