namespace Wavegraph.Tests.Radios;

public sealed class ClockTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Captures_that_share_no_clock_are_aligned_by_their_spacing_and_kept_so_while_a_crystal_drifts()
    {
        var random = new Random(3);
        var times = Enumerable.Range(0, 16_000).Select(i => 2500.0 * i + (random.Next(100) == 0 ? random.Next(900) : 0)).ToList();
        foreach (var (radio, first, pace) in new[] { (0, 0, 1), (1, 700, 1 + 25e-6), (2, 0, 1 - 60e-6) })
        {
            var records = times
                .Index()
                .Skip(first)
                .Select(at => IntelLog.Record((uint)(1e6 * radio + at.Item * pace), (_, _, _) => at.Index % 100 + 1));
            scratch.Write($"rx{radio}.dat", [.. records.SelectMany(record => record)]);
        }

        scratch.Write("site.json", IntelLog.Site());
        var frames = Inputs.Frames(scratch.Folder).Messages;

        // Each value tells which packet it is of.
        Assert.Equal(times.Count, frames.Count);
        Assert.All(frames.Skip(700), frame => Assert.Equal((frame.Value[0, 0], frame.Value[0, 0]), (frame.Value[3, 0], frame.Value[6, 0])));
    }

    [Fact]
    public void WSR_logs_are_paired_by_their_counter_and_never_taken_for_ordinary_ones()
    {
        static byte[] Record(int sender, int counter, int value)
        {
            var plain = IntelLog.Record((uint)(8000 * counter + value), (row, _, _) => value + row);
            byte[] added =
            [
                .. BitConverter.GetBytes(1_600_000_000),
                .. BitConverter.GetBytes(8000 * counter),
                2,
                0,
                0,
                0,
                0,
                (byte)sender,
                .. BitConverter.GetBytes(counter),
            ];
            plain[1] += (byte)added.Length;
            return [.. plain[..23], .. added, .. plain[23..]];
        }

        var counters = Enumerable.Range(1, 20);
        scratch.Write("robot.dat", [.. counters.SelectMany(counter => Record(2, counter, 40).Concat(Record(1, counter, 20)))]);
        scratch.Write("a.dat", [.. counters.Where(counter => counter != 5).SelectMany(counter => Record(9, counter, 10))]);
        scratch.Write("b.dat", [.. counters.SelectMany(counter => Record(9, counter, 30))]);
        var site = """
            { "carrierHz": 5.54e9, "receivers": [[0, 0], [0, 0], [5, 0], [5, 0]], "radios": [
              { "receivers": [0], "capture": "a.dat", "mac": "02:00:00:00:00:01" }, { "receivers": [2], "capture": "b.dat", "mac": "02:00:00:00:00:02" },
              { "receivers": [1, 3], "capture": "robot.dat" }] }
            """;
        scratch.Write("site.json", site);

        var frames = Inputs.Frames(scratch.Folder).Messages;

        Assert.Equal([10, 20, 30, 40], Enumerable.Range(0, 4).Select(link => frames[7].Value[link, 3].Real));
        Assert.Equal([0.06401, 0.06402, 0.06403, 0.06404], frames[7].Value.Clocks.ToArray());
        Assert.Equal([4], frames.Index().Where(frame => frame.Item.Value.IsLost(0)).Select(frame => frame.Index));
        Assert.Matches(@"format +wsr", Command.Wavegraph("inspect", scratch["a.dat"]).Succeeded().Output);
        scratch.Write("site.json", site.Replace("00:02", "00:07"));
        Command.Wavegraph("inspect", scratch.Folder).WasRefused("Choose from 02:00:00:00:00:01, 02:00:00:00:00:02");
    }
}
