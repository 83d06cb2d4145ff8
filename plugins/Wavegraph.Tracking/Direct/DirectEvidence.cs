using Wavegraph.Estimation;

namespace Wavegraph.Tracking.Direct;

/// <summary>Gives the evidence of the delay and Doppler at anchors that share time and frequency, for a transmitter at the site's target height.</summary>
/// <remarks>
/// The likelihood of Deutschmann et al., Accurate Direct Positioning in Distributed MIMO Using Delay-Doppler Channel Measurements,
/// Eq. 11, with the variance of the noise concentrated out too.
/// </remarks>
[Node("evidence.direct", Prompt = true, Converts = true), Needs(Facts.CoherentOverTime, Facts.EvenlySampled)]
public sealed class DirectEvidence : Transform<CsiWindow, Evidence>
{
    private Shares likelihood = null!;

    /// <summary>The fastest that the transmitter moves.</summary>
    [Parameter(Unit = "m/s", Min = 0.001, Max = 1000)]
    public double MaxSpeed { get; init; } = 1.3;

    /// <summary>The independent samples that a window counts as.</summary>
    [Parameter(Min = 0.001, Max = 1e12)]
    public double Looks { get; init; } = 1000;

    protected override StreamHeader Open(StreamHeader input)
    {
        var site = DirectParticleFilter.SiteOf(input, Context);
        likelihood = new(site, DelayDopplerLikelihood.MapOf(input, site.TargetHeight, MaxSpeed), (float)Looks);
        return input with { Axes = [] };
    }

    protected override void Process(CsiWindow message, Output<Evidence> output) => output.Send(likelihood.EvidenceOf(message));

    private sealed class Shares(Site site, DelayDopplerMap map, float looks) : Likelihood<CsiWindow>
    {
        private readonly AnchorPatch patch = new(map);
        private ParticleCloud? cloud;

        protected override bool UsesVelocity => true;

        public override bool Observe(CsiWindow message)
        {
            map.Observe(message);
            return map.Heard >= DirectParticleFilter.LeastHeard;
        }

        public override void AddTo(States states, Span<float> sums)
        {
            if (cloud?.Count != states.Count)
                cloud = new(states.Count, DirectState.Dimensions, seed: 0);
            Take(states.X, cloud[PlanarState.X]);
            Take(states.Y, cloud[PlanarState.Y]);
            Take(states.Vx, cloud[PlanarState.Vx]);
            Take(states.Vy, cloud[PlanarState.Vy]);
            cloud[DirectState.Z].Fill((float)site.TargetHeight);
            patch.SumShares(cloud, site);
            for (var i = 0; i < states.Count; i++)
                sums[i] -= looks * MathF.Log(Math.Max(1 - cloud.LogLikelihoods[i], DirectState.LeastVariance / DirectState.WindowPower));
        }

        private static void Take(ReadOnlySpan<float> values, Span<float> padded)
        {
            values.CopyTo(padded);
            padded[values.Length..].Fill(values[0]);
        }
    }
}
