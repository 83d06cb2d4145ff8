using Wavegraph.Estimation;

namespace Wavegraph.Localization.Beamforming;

/// <summary>Locates a transmitting tag, or the strongest echo, in each frame on its own.</summary>
/// <remarks>
/// It finds the place whose path lengths best match the frame's phases, on a grid over the area and then between its points
/// (Li et al., Contact-Free Multi-Target Tracking Using Distributed Massive MIMO-OFDM Communication System, Eq. 5). The
/// detection's weight is the match, which is 1 for a lone path. A phase that all antennas share does no harm. A frame with
/// several subcarriers is averaged.
/// </remarks>
[Node("localization.matched-filter", Prompt = true), Needs(Facts.CoherentAcrossAntennas)]
public sealed class MatchedFilterLocator : Transform<CsiFrame, Detections>
{
    private const double FinestStep = 0.02,
        AmpleCells = 1e6;

    private MatchedFilter filter = null!;
    private long frames,
        unheard,
        doubtful;

    /// <summary>The same places as one track, with no velocity.</summary>
    public Output<Tracks> Tracks { get; } = new();

    /// <summary>The square of the match over the grid.</summary>
    public Output<Spectrum> Map { get; } = new();

    /// <summary>The grid's spacing. One over a quarter of a wavelength can miss the peak. With none, 0.02, and in a hall up to an eighth of a wavelength.</summary>
    [Parameter(Unit = "m", Min = 0.0001, Max = 100)]
    public double? Step { get; init; }

    protected override StreamHeader Open(StreamHeader input)
    {
        var site = input.GetSite();
        var coarsest = Math.Min(Math.Sqrt(site.Area.Width * site.Area.Depth / AmpleCells), site.Wavelength / 8);
        filter = new(site, Step ?? Math.Max(FinestStep, coarsest));
        Map.Header = input with { Axes = filter.Grid.Axes };
        return input;
    }

    protected override void Process(CsiFrame message, Output<Detections> output)
    {
        frames++;
        if (!filter.Observe(message))
        {
            unheard++;
            output.Send(new([]));
            Tracks.Send(new([]));
            return;
        }

        var best = filter.Search();
        doubtful += filter.CouldBeNoise(best.Weight) ? 1 : 0;
        output.Send(new([best]));
        Tracks.Send(new([new(1, best.X, best.Y) { HasVelocity = false }]));
        if (Map.IsWired)
            Map.Send(filter.Map());
    }

    protected override void Finish()
    {
        Context.Count("unheardFrames", unheard);
        Context.Count("doubtfulFrames", doubtful);
        if (unheard > 0)
            Context.Warn(
                $"{unheard} of {frames} frames have fewer than {MatchedFilter.FewestLinks} antennas with a signal, and give no position."
            );
        if (doubtful > frames / 10)
        {
            Context.Warn(
                $"In {doubtful} of {frames} frames the best place matches no better than noise could, so it may be anywhere. "
                    + "Check the calibration, the site's \"targetHeight\" and \"area\", or use more antennas."
            );
        }
    }
}
