namespace Wavegraph.RoundTrip.Devices;

/// <summary>
/// Gives cycles their times, from 0. Reports arrive with the network's jitter, so the time comes from the askers' own clocks, which
/// are tied to each other wherever they meet in a cycle. Arrival only says whether a clock can be believed.
/// </summary>
internal sealed class CycleClock(int devices)
{
    // A clock that gains more seconds than this on arrival was reset.
    private const double MostGain = 2;

    private readonly Mark?[] marks = new Mark?[devices];
    private double latest = double.NaN,
        latestArrival;

    /// <summary>The time of a cycle in which each device read its clock so, or did not.</summary>
    public double TimeOf(ReadOnlySpan<uint?> readings, double arrival, double nominalStep)
    {
        double? time = null;
        for (var device = 0; device < readings.Length && time is null; device++)
        {
            if (readings[device] is not { } reading || marks[device] is not { } mark)
                continue;
            var elapsed = 1e-6 * (reading - mark.Reading);
            if (mark.Time + elapsed > latest && elapsed < arrival - mark.Arrival + MostGain)
                time = mark.Time + elapsed;
        }

        latest = time ?? (double.IsNaN(latest) ? 0 : latest + Math.Max(arrival - latestArrival, nominalStep));
        latestArrival = arrival;
        for (var device = 0; device < readings.Length; device++)
        {
            if (readings[device] is { } reading)
                marks[device] = new(reading, latest, arrival);
        }

        return latest;
    }

    private readonly record struct Mark(uint Reading, double Time, double Arrival);
}
