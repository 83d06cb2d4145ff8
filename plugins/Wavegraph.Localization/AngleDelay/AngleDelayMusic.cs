using System.Numerics;
using System.Runtime.CompilerServices;
using Wavegraph.Estimation;
using Wavegraph.Numerics;

namespace Wavegraph.Localization.AngleDelay;

/// <summary>Finds the angle and the delay of each moving echo in a window, by 2D-MUSIC on one line of receive antennas.</summary>
/// <remarks>
/// After Wang et al., Eq. 4-6. The window's frames are the snapshots, and their delays must be true, as calibration.reference-path
/// leaves them. The search ends at the longest path that the site's area allows. An echo's weight is its fit.
/// </remarks>
[Node("localization.angle-delay-music", Prompt = true, Stateless = true), Needs(Facts.CoherentAcrossAntennas, Facts.StaticRemoved)]
public sealed class AngleDelayMusic : Transform<CsiWindow, Echoes>
{
    // Beyond these, one window would take seconds or gigabytes.
    private const long LargestEigenproblem = 1024,
        MostValues = 1 << 25;

    // Antennas further apart than this many wavelengths confuse directions within 65° of broadside.
    private const double WidestSpacing = 0.55;

    private GridFrames grid = null!;
    private SignalSubspace subspace = null!;
    private DelayProfile profile = null!;
    private AngleDelaySearch search = null!;
    private CsiFrame[] frames = [];
    private double step;

    /// <summary>MUSIC's spectrum over excess path and the sine of the angle, with gaps where the search was pruned.</summary>
    public Output<Spectrum> Spectrum { get; } = new();

    /// <summary>The power of the impulse response over excess path.</summary>
    public Output<Spectrum> Profile { get; } = new();

    /// <summary>The greatest model order. A body is many scatterers, so this is not the number of people.</summary>
    [Parameter(Min = 1, Max = 256)]
    public int MaxOrder { get; init; } = 8;

    /// <summary>How far below the greatest eigenvalue a signal's may lie.</summary>
    [Parameter(Unit = "dB", Min = 0.1, Max = 60)]
    public double OrderRange { get; init; } = 25;

    /// <summary>How many times the least eigenvalue a signal's must exceed.</summary>
    [Parameter(Min = 0)]
    public double OrderOverNoise { get; init; } = 2;

    /// <summary>Smooths over every run of this many antennas, which separates echoes that share a Doppler. With none, the whole array.</summary>
    [Parameter(Unit = "antennas", Min = 2)]
    public int? Subarray { get; init; }

    /// <summary>Smooths over every run of this many subcarriers. With none, the whole band.</summary>
    [Parameter(Unit = "subcarriers", Min = 2)]
    public int? Subband { get; init; }

    /// <summary>Whether each snapshot also counts reversed and conjugated.</summary>
    [Parameter]
    public bool ForwardBackward { get; init; }

    /// <summary>The steps in the path length after which the subcarriers repeat. Raised to a power of two, and to twice their number.</summary>
    [Parameter(Min = 16, Max = 65536)]
    public int DelayBins { get; init; } = 512;

    /// <summary>The number of sines from -1 to 1.</summary>
    [Parameter(Min = 3, Max = 4096)]
    public int AngleBins { get; init; } = 91;

    /// <summary>The least share of an echo's steering vector that must lie in the signal subspace.</summary>
    [Parameter(Min = 0, Max = 1)]
    public double MinFit { get; init; } = 0.5;

    /// <summary>Whether only the delays near peaks of the impulse response are searched.</summary>
    [Parameter]
    public bool Prune { get; init; } = true;

    /// <summary>How many times its median a peak of the impulse response must exceed.</summary>
    [Parameter(Min = 0.01)]
    public double PruneOverNoise { get; init; } = 2;

    /// <summary>The delay bins that are searched on either side of a peak.</summary>
    [Parameter(Min = 1, Max = 4096)]
    public int PruneNeighbours { get; init; } = 7;

    /// <summary>The time from one message of 'spectrum' and 'profile' to the next. With 0, every window gives one, as it always does echoes.</summary>
    [Parameter(Unit = "s", Min = 0, Max = 1e6)]
    public double SpectrumInterval { get; init; }

    protected override StreamHeader Open(StreamHeader input)
    {
        var site = input.GetSite();
        var link = new BistaticLink(site);
        (grid, frames) = (new(link.Antennas, EvenGrid.OfSubcarriers(site)), new CsiFrame[input.Axes[0].Values.Count]);
        if (link.Antennas.Step > WidestSpacing * site.Wavelength)
            Context.Warn(
                $"The antennas stand {link.Antennas.Step / site.Wavelength:0.##} wavelengths apart, so an echo can show at several angles."
            );

        var bins = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(DelayBins, 2 * grid.Comb.Places));
        var period = Site.LightSpeed / grid.Comb.Step;
        if (link.LongestExcess > period)
            Context.Warn(
                $"Paths repeat every {period:0.#} m on this comb, and the area allows {link.LongestExcess:0.#} m. Far targets will seem near."
            );
        var paths = Axis.Even("excess path", "m", 0, period / bins, (int)Math.Min(link.LongestExcess / period * bins + 2, bins));
        var smoothing = CheckedSmoothing(paths.Values.Count);
        subspace = new(frames.Length, smoothing, new(MaxOrder, OrderRange, OrderOverNoise));
        profile = new(grid, frames.Length, bins, link.Direct);
        search = new(grid, smoothing, MaxOrder, site.Wavelength, link.Direct, paths, AngleBins);
        search.Searched.Fill(true);

        step = 1 / input.Rate ?? double.PositiveInfinity;
        var shown = SpectrumInterval > step ? input with { Rate = 1 / SpectrumInterval } : input;
        Spectrum.Header = shown with { Axes = [paths, Axis.Even("sine of the angle", "", -1, 2.0 / (AngleBins - 1), AngleBins)] };
        Profile.Header = shown with { Axes = [paths] };
        return input with { Axes = [] };
    }

    [MethodImpl(Simd.Hot)]
    protected override void Process(CsiWindow message, Output<Echoes> output)
    {
        for (var i = 0; i < frames.Length; i++)
        {
            frames[i] = grid.Arrange(message.Frames[i]);
            subspace.SetBlock(i, frames[i].Real, frames[i].Imaginary);
        }

        // Told from the time alone, since the node keeps no count.
        var isShown = SpectrumInterval <= step || Math.Floor(Time / SpectrumInterval) > Math.Floor((Time - step) / SpectrumInterval);
        if (Prune || (isShown && Profile.IsWired))
            profile.Measure(frames);
        if (Prune)
            profile.MarkPeaks(PruneOverNoise, PruneNeighbours, search.Searched);

        // In a quiet room, pruning saves the eigenproblem too.
        var delays = search.Searched.Count(true);
        if (delays > 0)
        {
            subspace.Estimate();
            search.Scan(subspace.Basis);
        }

        Context.Count("delaysSearched", delays);
        output.Send(new(search.Peaks((float)MinFit)));
        if (isShown && Spectrum.IsWired)
            Spectrum.Send(search.Spectrum());
        if (isShown && Profile.IsWired)
            Profile.Send(new(profile.Power[..search.Searched.Length].ToArray(), [search.Searched.Length]));
    }

    private Smoothing CheckedSmoothing(int delays)
    {
        var (antennas, comb) = (grid.Antennas, grid.Comb);
        if (Subarray > antennas.Places || Subband > comb.Places)
            throw new InputException(
                $"There are {antennas.Places} antennas and {comb.Places} subcarriers. Make 'subarray' and 'subband' no larger."
            );
        if (((Subarray is not null || ForwardBackward) && antennas.HasGaps) || ((Subband is not null || ForwardBackward) && comb.HasGaps))
            throw new InputException(
                "Smoothing needs antennas and subcarriers with no gaps. Leave out 'subarray', 'subband' and 'forwardBackward'."
            );

        var smoothing = new Smoothing(antennas.Places, comb.Places, Subarray ?? antennas.Places, Subband ?? comb.Places, ForwardBackward);
        var snapshots = (long)frames.Length * smoothing.SnapshotsPerBlock;
        if (Math.Min(snapshots, smoothing.Length) > LargestEigenproblem || snapshots * smoothing.Length > MostValues)
            throw new InputException(
                $"A window makes {snapshots} snapshots of {smoothing.Length} values, which is too many. Smooth less, or shorten it."
            );
        if ((long)delays * Math.Max(smoothing.SubColumns, AngleBins) > MostValues)
            throw new InputException(
                $"A search of {delays} delays is too large. Lower 'delayBins' or 'angleBins', or shrink the site's area."
            );
        return smoothing;
    }
}
