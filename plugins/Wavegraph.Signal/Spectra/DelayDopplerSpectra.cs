using Wavegraph.Estimation;

namespace Wavegraph.Signal.Spectra;

/// <summary>Gives each link's power over the length of a path and the speed at which it shortens.</summary>
/// <remarks>
/// The axes are [link, range, closing speed]. A value is the share of the window's energy, over all links, that this one path
/// explains: what the direct-positioning filter sums. After Deutschmann et al., arXiv:2404.15936, Eq. 3, 4 and 10.
/// </remarks>
[Node("signal.delay-doppler-spectra", Prompt = true), Needs(Facts.CoherentOverTime, Facts.EvenlySampled)]
public sealed class DelayDopplerSpectra : Transform<CsiWindow, Spectrum>
{
    private const int RangeSteps = 8,
        SpeedSteps = 4;

    private DelayDopplerMap map = null!;
    private float[] padded = [];
    private int[] links = [];
    private long seen,
        stride;

    /// <summary>The one link to give, counted from 0. With none, all.</summary>
    [Parameter(Min = 0)]
    public int? Link { get; init; }

    /// <summary>The greatest closing speed, either way.</summary>
    [Parameter(Unit = "m/s", Min = 0.001, Max = 1000)]
    public double MaxSpeed { get; init; } = 1.3;

    /// <summary>The time from one spectrum to the next. With 0, every window gives one.</summary>
    [Parameter(Unit = "s", Min = 0, Max = 1e6)]
    public double Interval { get; init; } = 0.5;

    protected override StreamHeader Open(StreamHeader input)
    {
        var site = input.GetSite();
        if (Link >= site.Links.Count)
            throw new InputException($"'link' is {Link}, and the input has {site.Links.Count} links. Count them from 0.");
        map = new(input, DelayDopplerMap.Farthest(site, site.TargetHeight), MaxSpeed, RangeSteps, SpeedSteps);
        links = Link is { } only ? [only] : [.. Enumerable.Range(0, site.Links.Count)];
        (padded, stride) = (new float[map.Rows * map.Blocks * map.Block], Math.Max(1, (long)Math.Round(Interval * input.GetRate())));
        return input with
        {
            Rate = input.Rate / stride,
            Axes =
            [
                new("link", "", [.. links.Select(link => (double)link)]),
                Axis.Even("range", "m", 0, map.RangeStep, map.Rows),
                Axis.Even("closing speed", "m/s", map.FirstSpeed, map.SpeedStep, map.Columns),
            ],
        };
    }

    protected override void Process(CsiWindow message, Output<Spectrum> output)
    {
        if (seen++ % stride != 0)
            return;
        map.Observe(message);
        var (power, width) = (new float[links.Length * map.Rows * map.Columns], map.Blocks * map.Block);
        foreach (var (index, link) in links.Index())
        {
            map.Fill(link, 0, map.Rows, 0, map.Blocks, padded);
            for (var row = 0; row < map.Rows; row++)
                padded.AsSpan(row * width, map.Columns).CopyTo(power.AsSpan((index * map.Rows + row) * map.Columns));
        }

        if (map.Heard == 0)
            Array.Fill(power, float.NaN);
        output.Send(new(power, [links.Length, map.Rows, map.Columns]));
    }
}
