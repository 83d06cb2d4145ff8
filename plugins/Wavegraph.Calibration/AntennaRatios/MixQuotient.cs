using System.Runtime.CompilerServices;
using Wavegraph.Numerics;

namespace Wavegraph.Calibration.AntennaRatios;

/// <summary>Cancels each radio's oscillator by dividing every antenna by their strongest mix, and averages over subcarriers.</summary>
/// <remarks>
/// The mix adds the still paths in phase (maximum-ratio combining), so it fades less than any one antenna, and no antenna is wasted.
/// Each radio gives one link for each transmitter, with a column for each antenna. signal.doppler-spectra adds the columns' powers.
/// </remarks>
[Node("calibration.mix-quotient"), Gives(Facts.CoherentOverTime), Lacks(Facts.CoherentAcrossAntennas, Facts.CoherentWithinRadios)]
public sealed class MixQuotient : Transform<CsiFrame, CsiFrame>
{
    private (int Radio, AntennaMix Mix)[] mixes = [];
    private int columns;

    /// <summary>The time in which a packet's weight in the mix falls by a factor of e.</summary>
    [Parameter(Unit = "s", Min = 0.1, Max = 3600)]
    public double Memory { get; init; } = 5;

    protected override StreamHeader Open(StreamHeader input)
    {
        var site = input.GetSite();
        var groups = AntennaPair.OfRadios(site);
        mixes = [.. groups.Select(group => (group.Radio, new AntennaMix([.. group.Links], input.GetFrameShape().Subcarriers, Memory)))];
        columns = groups.Max(group => group.Links.Count);
        var header = input.WithFramesOf(
            site with
            {
                Links = [.. groups.Select(group => site.Links[group.Links[0]])],
                OffsetsHz = new double[columns],
            }
        );
        return header with { Axes = [header.Axes[0], Axis.Counting("antenna", columns)] };
    }

    [MethodImpl(Simd.Hot)]
    protected override void Process(CsiFrame message, Output<CsiFrame> output)
    {
        var frame = CsiFrame.Create(mixes.Length, columns, out var real, out var imaginary);
        for (var link = 0; link < mixes.Length; link++)
            mixes[link].Mix.Divide(message, Time, real.Slice(link * columns, columns), imaginary.Slice(link * columns, columns));
        output.Send(frame);
    }

    protected override void Finish() => SilentRadios.Report([.. mixes.Select(link => (link.Radio, link.Mix.WasHeard))], Context);
}
