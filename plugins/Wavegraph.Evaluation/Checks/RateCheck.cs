using System.Runtime.CompilerServices;
using Wavegraph.Algorithms.Numerics;

namespace Wavegraph.Evaluation.Checks;

/// <summary>Warns when a link's packets come too seldom to show the Doppler of a walk. Wire it before any resampling.</summary>
[Node("evaluation.rate-check")]
public sealed class RateCheck : Sink<CsiFrame>
{
    private (long Count, double First, double Last)[] links = [];

    /// <summary>The speed that the packets must be able to follow.</summary>
    [Parameter(Unit = "m/s", Min = 0.01)]
    public double MaxSpeed { get; init; } = 1;

    protected override void Open(StreamHeader input) => links = new (long, double, double)[input.GetSite().Links.Count];

    [MethodImpl(Simd.Hot)]
    protected override void Process(CsiFrame message)
    {
        for (var link = 0; link < links.Length; link++)
        {
            if (!message.IsLost(link))
                links[link] = (links[link].Count + 1, links[link].Count == 0 ? Time : links[link].First, Time);
        }
    }

    protected override void Finish()
    {
        // A path changes at up to twice the walker's speed, and its phase must be sampled twice a turn.
        var needed = 4 * MaxSpeed / In.Header.GetSite().Wavelength;
        var slow = links
            .Select((link, index) => (Index: index, Rate: (link.Count - 1) / (link.Last - link.First)))
            .Where(link => link.Rate is > 0 && link.Rate < needed)
            .ToList();
        if (slow.Count == 0)
            return;
        var which = slow.Count == links.Length ? "" : $" on link {string.Join(", ", slow.Select(link => link.Index))}";
        Context.Warn(
            $"The packet rate is too low for walking speed: {slow.Min(link => link.Rate):0.#} a second{which}, where {MaxSpeed} m/s needs at least {needed:0}. "
                + "The Doppler aliases, and the track means little. Make the transmitter send faster."
        );
    }
}
