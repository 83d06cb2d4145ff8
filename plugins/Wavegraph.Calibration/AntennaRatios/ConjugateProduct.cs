using System.Numerics;
using Wavegraph.Numerics;

namespace Wavegraph.Calibration.AntennaRatios;

/// <summary>Cancels each radio's oscillator by multiplying its other antennas by the conjugate of one of them.</summary>
/// <remarks>The reference's own links are left out. With no site, all links count as one radio's.</remarks>
[
    Node("calibration.conjugate-product", Prompt = true, Stateless = true),
    Gives(Facts.CoherentOverTime),
    Lacks(Facts.CoherentAcrossAntennas, Facts.CoherentWithinRadios)
]
public sealed class ConjugateProduct : Transform<CsiFrame, CsiFrame>
{
    private (int Link, int Reference)[] pairs = [];

    /// <summary>Which of each radio's antennas is the reference, with 0 for A.</summary>
    [Parameter(Min = 0)]
    public int Reference { get; init; }

    protected override StreamHeader Open(StreamHeader input)
    {
        var site = input.FindPart<Site>();
        IReadOnlyList<int>[] radios = site is null
            ?
            [
                [.. Enumerable.Range(0, input.GetFrameShape().Links)],
            ]
            : [.. AntennaPair.OfRadios(site).Select(pair => pair.Links)];
        if (radios.Min(links => links.Count) is var fewest && fewest < Math.Max(2, Reference + 1))
            throw new InputException(
                $"A radio has {fewest} of the {Math.Max(2, Reference + 1)} antennas that this needs. Lower 'reference', or use calibration.remove-linear-phase."
            );
        pairs = [.. radios.SelectMany(links => links.Where(link => link != links[Reference]).Select(link => (link, links[Reference])))];
        return site is null
            ? input with
            {
                Axes = [Axis.Counting("link", pairs.Length), input.Axes[^1]],
            }
            : input.WithFramesOf(site with { Links = [.. pairs.Select(pair => site.Links[pair.Link])] });
    }

    protected override void Process(CsiFrame message, Output<CsiFrame> output) =>
        output.Send(
            CsiFrame
                .Create(pairs.Length, message.Subcarriers, (row, bin) =>
                    message[pairs[row].Link, bin] * Complex.Conjugate(message[pairs[row].Reference, bin])
                )
                .WithoutOverflow(Context)
        );
}
