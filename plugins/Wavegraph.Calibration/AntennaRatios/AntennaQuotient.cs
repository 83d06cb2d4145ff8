using System.Runtime.CompilerServices;
using Wavegraph.Numerics;

namespace Wavegraph.Calibration.AntennaRatios;

/// <summary>Cancels each radio's oscillator by dividing one of its antennas by another, and averages over subcarriers.</summary>
/// <remarks>
/// Each radio gives one link for each transmitter: the weaker of its two outer antennas over the stronger. A dead antenna is
/// passed over, and so is a subcarrier whose divisor is zero. After Wu et al., WiTraj, IEEE Trans. Mobile Computing 22(5).
/// </remarks>
[Node("calibration.antenna-quotient"), Gives(Facts.CoherentOverTime), Lacks(Facts.CoherentAcrossAntennas, Facts.CoherentWithinRadios)]
public sealed class AntennaQuotient : Transform<CsiFrame, CsiFrame>
{
    private readonly Queue<Timed<CsiFrame>> held = new();
    private AntennaPair[] pairs = [];
    private bool areChosen;

    /// <summary>How long each radio is watched before its antennas are chosen. The first frames are held back that long.</summary>
    [Parameter(Unit = "s", Min = 0, Max = 60)]
    public double Settle { get; init; } = 1;

    protected override StreamHeader Open(StreamHeader input)
    {
        var site = input.GetSite();
        pairs = AntennaPair.OfRadios(site);
        return input.WithFramesOf(site with { Links = [.. pairs.Select(pair => site.Links[pair.Links[0]])], OffsetsHz = [0] });
    }

    [MethodImpl(Simd.Hot)]
    protected override void Process(CsiFrame message, Output<CsiFrame> output)
    {
        if (areChosen)
        {
            output.Send(Divide(message));
            return;
        }

        foreach (var pair in pairs)
            pair.Watch(message, Time, Settle);
        held.Enqueue(new(Time, message));
        areChosen = Array.TrueForAll(pairs, pair => pair.IsChosen);
        Release(areChosen ? double.PositiveInfinity : Time - Settle);
    }

    protected override void Finish()
    {
        Array.ForEach(pairs, pair => pair.Choose());
        Release(double.PositiveInfinity);
        SilentRadios.Report([.. pairs.Select(pair => (pair.Radio, pair.IsChosen))], Context);
    }

    private void Release(double before)
    {
        while (held.TryPeek(out var frame) && frame.Time < before)
            Out.Send(Divide(frame.Value), held.Dequeue().Time);
    }

    [MethodImpl(Simd.Hot)]
    private CsiFrame Divide(CsiFrame frame)
    {
        var quotients = CsiFrame.Create(pairs.Length, 1, out var real, out var imaginary);
        for (var i = 0; i < pairs.Length; i++)
            (real[i], imaginary[i]) = pairs[i].Divide(frame);
        return quotients;
    }
}
