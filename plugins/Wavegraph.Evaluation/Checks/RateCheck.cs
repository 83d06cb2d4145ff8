using System.Runtime.CompilerServices;
using Wavegraph.Numerics;

namespace Wavegraph.Evaluation.Checks;

/// <summary>Warns whenever a link's packets come too seldom to show the Doppler of a walk. Wire it before any resampling.</summary>
[Node("evaluation.rate-check")]
public sealed class RateCheck : Sink<CsiFrame>
{
    // The rate is judged over stretches of so many seconds, without their outages.
    private const double Stretch = 2,
        ShortestOutage = 0.5;

    // A rate that hovers at the limit is warned of once.
    private const double Recovered = 1.2;

    private LinkRate[] links = [];
    private double needed,
        stretchStart = double.NaN;
    private bool isSlow;

    /// <summary>The speed that the packets must be able to follow.</summary>
    [Parameter(Unit = "m/s", Min = 0.01)]
    public double MaxSpeed { get; init; } = 1;

    protected override void Open(StreamHeader input)
    {
        links = [.. input.GetSite().Links.Select(_ => new LinkRate())];

        // A path changes at up to twice the walker's speed, and its phase must be sampled twice a turn.
        needed = 4 * MaxSpeed / input.GetSite().Wavelength;
    }

    [MethodImpl(Simd.Hot)]
    protected override void Process(CsiFrame message)
    {
        if (double.IsNaN(stretchStart))
            stretchStart = Time;
        for (var link = 0; link < links.Length; link++)
        {
            if (!message.IsLost(link))
                links[link].Add(Time);
        }

        if (Time - stretchStart < Stretch)
            return;
        Judge(Array.ConvertAll(links, link => link.TakeRecent()), $" from {stretchStart:0} s on");
        stretchStart = Time;
    }

    protected override void Finish() => Judge(Array.ConvertAll(links, link => link.WasJudged ? double.NaN : link.Mean), "");

    private void Judge(double[] rates, string when)
    {
        var slow = rates.Index().Where(link => link.Item > 0 && link.Item < (isSlow ? Recovered : 1) * needed).ToList();
        if (slow.Count > 0 && !isSlow)
        {
            var which = slow.Count == links.Length ? "" : $" on link {string.Join(", ", slow.Select(link => link.Index))}";
            Context.Warn(
                $"The packet rate is too low for walking speed: {slow.Min(link => link.Item):0.#} a second{which}{when}, "
                    + $"where {MaxSpeed} m/s needs at least {needed:0}. "
                    + "The Doppler aliases, and the track there means little. Make the transmitter send faster."
            );
        }

        isSlow = slow.Count > 0;
    }

    private sealed class LinkRate
    {
        private double first = double.NaN,
            last = double.NaN,
            recentSeconds;
        private long intervals,
            recentIntervals;

        public bool WasJudged { get; private set; }

        public double Mean => intervals / (last - first);

        public void Add(double time)
        {
            if (time - last < ShortestOutage)
                (recentIntervals, recentSeconds) = (recentIntervals + 1, recentSeconds + time - last);
            if (double.IsNaN(first))
                first = time;
            else
                intervals++;
            last = time;
        }

        /// <summary>The rate since the last call, or NaN for a link that was mostly silent.</summary>
        public double TakeRecent()
        {
            var rate = recentSeconds > Stretch / 2 ? recentIntervals / recentSeconds : double.NaN;
            (recentIntervals, recentSeconds, WasJudged) = (0, 0, WasJudged || rate > 0);
            return rate;
        }
    }
}
