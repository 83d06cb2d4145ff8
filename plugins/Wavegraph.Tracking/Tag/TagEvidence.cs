using Wavegraph.Estimation;

namespace Wavegraph.Tracking.Tag;

/// <summary>Gives the evidence of a calibrated array's phases for the place of a transmitting tag, or of the strongest echo.</summary>
/// <remarks>
/// The matched filter of Li et al., Contact-Free Multi-Target Tracking Using Distributed Massive MIMO-OFDM Communication System, Eq. 5.
/// The log-likelihood is the square of the match times the number of links, as for one path in noise.
/// </remarks>
[Node("evidence.tag", Prompt = true, Converts = true), Needs(Facts.CoherentAcrossAntennas)]
public sealed class TagEvidence : Transform<CsiFrame, Evidence>
{
    private Matches likelihood = null!;

    /// <summary>The spacing of the search for its peak. One over a quarter of a wavelength can miss it.</summary>
    [Parameter(Unit = "m", Min = 0.0001, Max = 100)]
    public double Step { get; init; } = 0.02;

    protected override StreamHeader Open(StreamHeader input)
    {
        likelihood = new(TagParticleFilter.FilterFor(input, Step), input.GetSite().Links.Count);
        return input with { Axes = likelihood.Grid.Axes };
    }

    protected override void Process(CsiFrame message, Output<Evidence> output) => output.Send(likelihood.EvidenceOf(message));

    private sealed class Matches(MatchedFilter filter, int links) : Likelihood<CsiFrame>
    {
        private float[] matches = [];

        public FloorGrid Grid => filter.Grid;

        protected override bool UsesVelocity => false;

        public override bool Observe(CsiFrame message) => filter.Observe(message);

        public override void AddTo(States states, Span<float> sums)
        {
            if (matches.Length != states.Count)
                matches = new float[states.Count];
            filter.Match(states.X, states.Y, matches);
            for (var i = 0; i < matches.Length; i++)
                sums[i] += links * matches[i] * matches[i];
        }

        public override IReadOnlyList<Detection> Peaks() =>
            [filter.Search() with { Covariance = new(Grid.Step * Grid.Step, 0, Grid.Step * Grid.Step) }];
    }
}
