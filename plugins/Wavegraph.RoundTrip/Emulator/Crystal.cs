using MathNet.Numerics.Distributions;

namespace Wavegraph.RoundTrip.Emulator;

/// <summary>A device's one oscillator, which drives both its clock and its carrier.</summary>
internal sealed class Crystal(double error, double carrierHz, double wander, Random random)
{
    // Clocks start within some seconds of their wrap, so that even a short scene crosses it.
    private double clockAtZero = 1e-6 * uint.MaxValue - 20 * random.NextDouble();
    private double walked = Math.Tau * random.NextDouble(),
        walkedUntil;

    /// <summary>How far the carrier is above its nominal frequency.</summary>
    public double OffsetHz => error * carrierHz;

    public uint ClockAt(double time) => (uint)MicrosecondsAt(time);

    public long MicrosecondsAt(double time) => (long)Math.Floor(1e6 * (clockAtZero + time * (1 + error)));

    public void ResetClockAt(double time) => clockAtZero = -time * (1 + error);

    /// <summary>Lets the phase wander until this time.</summary>
    public void MoveTo(double time) =>
        (walked, walkedUntil) = (walked + Normal.Sample(random, 0, wander * Math.Sqrt(time - walkedUntil)), time);

    /// <summary>By how many radians the carrier leads a perfect one.</summary>
    public double Phase => Math.Tau * OffsetHz * walkedUntil + walked;
}
