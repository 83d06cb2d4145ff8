using Wavegraph.Estimation;

namespace Wavegraph.Localization.CompressedSensing;

/// <summary>Finds the few points of the floor whose echoes add up to a frame.</summary>
/// <remarks>
/// Complex Bayesian compressive sensing, after Li et al., Contact-Free Multi-Target Tracking Using Distributed Massive MIMO-OFDM
/// Communication System, Algorithm 2. A frame with several subcarriers is averaged, and lost links are left out. A body takes
/// many points, and noise takes some: put signal.motion-gate before it and localization.peak-clusters after it.
/// </remarks>
[Node("localization.cbcs", Prompt = true, Stateless = true), Needs(Facts.CoherentAcrossAntennas)]
public sealed class Cbcs : Transform<CsiFrame, Detections>
{
    private FloorGrid grid = null!;
    private Snapshot snapshot = null!;
    private SparseBayes model = null!;

    /// <summary>The likelihood of a single echo from each point of the grid: the share of the frame's power that it would explain.</summary>
    public Output<Spectrum> Map { get; } = new();

    /// <summary>The grid's spacing. Peaks are about a third of a wavelength wide.</summary>
    [Parameter(Unit = "m", Min = 0.0001, Max = 100)]
    public double Step { get; init; } = 0.03;

    /// <summary>The shape a of the gamma prior on the noise's precision, for a frame scaled to unit mean power.</summary>
    [Parameter(Min = 0, Max = 1e6)]
    public double NoiseShape { get; init; } = 1;

    /// <summary>The rate b of that prior.</summary>
    [Parameter(Min = 1e-6, Max = 1e6)]
    public double NoiseRate { get; init; } = 0.1;

    /// <summary>What a point must add to the log marginal likelihood to be kept.</summary>
    [Parameter(Unit = "nats", Min = 0, Max = 1000)]
    public double Price { get; init; } = 3;

    /// <summary>The search ends when no change gains this much.</summary>
    [Parameter(Unit = "nats", Min = 1e-9, Max = 1000)]
    public double Tolerance { get; init; } = 1e-3;

    /// <summary>The most additions, re-estimates and deletions for one frame.</summary>
    [Parameter(Min = 1, Max = 10_000)]
    public int MaxIterations { get; init; } = 60;

    /// <summary>
    /// How many of the grid's best points are weighed at each iteration. They are chosen again from the whole grid after every
    /// few additions. As many as the grid has gives the paper's exact search, which is much slower.
    /// </summary>
    [Parameter(Min = 1, Max = 1_000_000)]
    public int Candidates { get; init; } = 512;

    protected override StreamHeader Open(StreamHeader input)
    {
        var site = input.GetSite();
        if (site.Links.Count < MatchedFilter.FewestLinks)
        {
            throw new InputException(
                $"CBCS needs {MatchedFilter.FewestLinks} or more phase-coherent antennas, and the input has {site.Links.Count}. "
                    + "Use more."
            );
        }

        if (site.Transmitters.Count > 0 && !input.Facts.GetValueOrDefault(Facts.StaticRemoved, true))
            Context.Warn(
                "The frames still hold the direct path and the furniture, which will hide people. Put signal.moving-average before this node."
            );
        var table = SteeringTable.Of(site, Step);
        (grid, snapshot) = (table.Grid, new(site.Links.Count));
        model = new(table, new(NoiseShape, NoiseRate, Price, Tolerance, MaxIterations, Candidates));
        Map.Header = input with { Axes = grid.Axes };
        return input;
    }

    protected override void Process(CsiFrame message, Output<Detections> output)
    {
        snapshot.Take(message);
        if (snapshot.Heard < MatchedFilter.FewestLinks)
        {
            output.Send(new([]));
            return;
        }

        model.Start(snapshot);
        if (Map.IsWired)
            Map.Send(grid.Map(model.Power, 1.0 / snapshot.Heard / snapshot.Heard));
        output.Send(
            new(
                model
                    .Solve()
                    .ConvertAll(atom => new Detection(
                        grid.X(atom.Cell),
                        grid.Y(atom.Cell),
                        Weight: Math.Pow(atom.Amplitude.Magnitude, 2) / snapshot.Heard
                    ))
            )
        );
    }
}
