using System.Runtime.CompilerServices;
using Wavegraph.Numerics;

namespace Wavegraph.RoundTrip.Cancellation;

/// <summary>Estimates each link at the carrier itself, where WiFi sends nothing and a packet's timing error turns no phase.</summary>
/// <remarks>
/// It takes the RMS magnitude and the mean unwrapped phase of the nearest subcarriers on both sides. Clocks and carrier offsets
/// pass through. After Shi et al., ML-Track, Eq. 7.
/// </remarks>
[Node("round-trip.centre-subcarrier", Prompt = true)]
public sealed class CentreSubcarrier : Transform<CsiFrame, CsiFrame>
{
    private CentreEstimator estimator = null!;

    /// <summary>How many subcarriers are used on each side of the carrier.</summary>
    [Parameter(Unit = "subcarriers", Min = 1, Max = 1024)]
    public int Reach { get; init; } = 5;

    protected override StreamHeader Open(StreamHeader input)
    {
        var site = input.GetSite();
        var ascending = Enumerable.Range(0, site.OffsetsHz.Count).OrderBy(column => site.OffsetsHz[column]).ToList();
        var (below, above) = (
            ascending.FindAll(column => site.OffsetsHz[column] < 0),
            ascending.FindAll(column => site.OffsetsHz[column] > 0)
        );
        if (Math.Min(below.Count, above.Count) < Reach)
        {
            throw new InputException(
                $"'reach' is {Reach}, and the input has {below.Count} subcarriers below the carrier and {above.Count} above. "
                    + "Lower it, or correct \"subcarriers\" in the site."
            );
        }

        estimator = new([.. below[^Reach..], .. above[..Reach]], site.Links.Count, site.OffsetsHz.Count);
        return input.WithFramesOf(site with { OffsetsHz = [0] });
    }

    [MethodImpl(Simd.Hot)]
    protected override void Process(CsiFrame message, Output<CsiFrame> output)
    {
        var centre = CsiFrame.Create(message.Links, 1, out var real, out var imaginary).WithReadingsOf(message);
        estimator.Estimate(message, real, imaginary);
        output.Send(centre.WithoutOverflow(Context));
    }
}
