using System.Numerics;
using MathNet.Numerics.Statistics;

namespace Wavegraph.RoundTrip.Cancellation;

/// <summary>Gives round trips the carrier offset that their radios did not report, from how fast the two clocks part.</summary>
/// <remarks>
/// One crystal drives a device's clock and its carrier. The drift is the median slope between stamps that are half a window apart. A change in
/// how long responses wait shifts that by some kilohertz, so the nearby offset that leaves the steadiest phase is taken. The first window is held back to learn it. Frames that have offsets pass at once.
/// </remarks>
[Node("round-trip.offset-from-drift"), Needs(RoundTripFacts.Product)]
public sealed class OffsetFromDrift : Transform<CsiFrame, CsiFrame>
{
    // How often the drift is worked out in the time of a window.
    private const int Updates = 2;

    // The offsets that are tried about the drift's: so many each way, so many hertz apart.
    private const int Tried = 120;
    private const double Step = 250;

    private readonly Queue<Timed<CsiFrame>> recent = new();
    private float[]? offsets;
    private double next = double.NaN;

    /// <summary>The time over which the drift is measured.</summary>
    [Parameter(Unit = "s", Min = 0.1, Max = 3600)]
    public double Window { get; init; } = 10;

    protected override void Process(CsiFrame message, Output<CsiFrame> output)
    {
        if (recent.Count == 0 && (message.HasReadings() || message.Clocks.IsEmpty))
        {
            output.Send(message);
            return;
        }

        recent.Enqueue(new(Time, message));
        next = double.IsNaN(next) ? Time + Window : next;
        if (offsets is not null)
            Send(message, Time);
        if (Time >= next)
            Learn();
    }

    protected override void Finish()
    {
        if (offsets is null && recent.Count > 0)
            Learn();
        if (offsets is not null)
            Context.Note(
                $"The clocks' drift gives carrier offsets of {string.Join(", ", offsets.Select(hertz => $"{hertz / 1000:0.0}"))} kHz."
            );
    }

    private void Learn()
    {
        var (isFirst, carrier) = (offsets is null, In.Header.GetSite().CarrierHz);
        offsets = [.. Enumerable.Range(0, recent.Peek().Value.Links).Select(link => (float)Steadiest(link, -carrier * Drift(link)))];
        foreach (var (time, frame) in isFirst ? recent : [])
            Send(frame, time);
        while (recent.Count > 1 && recent.Peek().Time < Time - Window)
            recent.Dequeue();
        next = Time + Window / Updates;
    }

    private double Drift(int link)
    {
        var lags = recent
            .Select(frame => (frame.Time, Lag: frame.Value.Clocks.IsEmpty ? double.NaN : frame.Value.Clocks[link]))
            .Where(stamp => double.IsFinite(stamp.Lag))
            .ToList();
        return lags.Zip(lags.Skip((lags.Count + 1) / 2), (early, late) => (late.Lag - early.Lag) / (late.Time - early.Time))
            .Where(double.IsFinite)
            .Median();
    }

    private double Steadiest(int link, double about)
    {
        var heard = recent
            .Select(frame => frame.Value)
            .Where(frame => !frame.Clocks.IsEmpty && double.IsFinite(frame.Clocks[link] + frame[link, 0].Real))
            .ToList();
        var sums = new Complex[2 * Tried + 1];
        foreach (var (before, after) in heard.Zip(heard.Skip(1)))
        {
            var wait = Math.Tau * (after.Clocks[link] - before.Clocks[link]);
            var (turn, next) = (
                Complex.FromPolarCoordinates(1, after[link, 0].Phase - before[link, 0].Phase - (about - Tried * Step) * wait),
                Complex.FromPolarCoordinates(1, -Step * wait)
            );
            for (var i = 0; i < sums.Length; i++, turn *= next)
                sums[i] += turn;
        }

        return about + Step * Enumerable.Range(-Tried, sums.Length).OrderBy(Math.Abs).MaxBy(i => sums[Tried + i].Magnitude);
    }

    private void Send(CsiFrame frame, double time) =>
        Out.Send(frame.Clocks.IsEmpty ? frame : frame.WithReadings(frame.Clocks.ToArray(), offsets), time);
}
