using System.Numerics;

namespace Wavegraph.Radios.Doctor;

/// <summary>Whether phase holds from each packet of a sender to its next: on one antenna, and between two.</summary>
/// <param name="isComplex">Whether the format has only complex values. Tables and arrays may hold magnitudes.</param>
internal sealed class PhaseSurvey(bool isComplex)
{
    private const int Fewest = 5,
        Enough = 5000;

    // The length of the mean of unit steps in phase. Random steps give about 0, and a spread of 45 degrees gives this.
    private const double Steady = 0.7;

    private CsiPacket? previous;
    private (Complex Sum, int Count) overTime,
        acrossAntennas;

    /// <summary>Null where too few packets could be compared.</summary>
    public bool? HoldsOverTime => HasPhase ? Holds(overTime) : false;

    public bool? HoldsAcrossAntennas => HasPhase ? Holds(acrossAntennas) : false;

    /// <summary>False where the values are magnitudes.</summary>
    public bool HasPhase { get; private set; } = isComplex;

    public void Add(CsiPacket packet)
    {
        var before = previous;
        previous = packet;
        HasPhase =
            HasPhase
            || packet.Csi.Imaginary.ContainsAnyExcept(0, float.NaN)
            || packet.Csi.Real.ContainsAnyInRange(float.MinValue, -float.Epsilon);
        if (
            overTime.Count >= Enough
            || before is null
            || before.Sender != packet.Sender
            || !before.OffsetsHz.SequenceEqual(packet.OffsetsHz)
        )
            return;
        if (packet.Antennas.Intersect(before.Antennas).Order().ToList() is not [var one, ..] shared)
            return;
        var (alone, paired) = (Complex.Zero, Complex.Zero);
        for (var bin = 0; bin < packet.Csi.Subcarriers; bin++)
        {
            if (!packet.IsUsable(bin) || !before.IsUsable(bin))
                continue;
            var step = Value(packet, one, bin) * Complex.Conjugate(Value(before, one, bin));
            alone += step;
            paired += shared.Count < 2 ? 0 : step * Complex.Conjugate(Value(packet, shared[1], bin)) * Value(before, shared[1], bin);
        }

        (overTime, acrossAntennas) = (With(overTime, alone), With(acrossAntennas, paired));
    }

    private static Complex Value(CsiPacket packet, int antenna, int bin)
    {
        var row = 0;
        while (packet.Antennas[row] != antenna)
            row++;
        return packet.Csi[row * packet.Streams, bin];
    }

    private static (Complex, int) With((Complex Sum, int Count) steps, Complex step) =>
        step.Magnitude > 0 ? (steps.Sum + step / step.Magnitude, steps.Count + 1) : steps;

    private static bool? Holds((Complex Sum, int Count) steps) => steps.Count < Fewest ? null : steps.Sum.Magnitude > Steady * steps.Count;
}
