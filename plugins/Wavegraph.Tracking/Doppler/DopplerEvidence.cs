using Wavegraph.Estimation;

namespace Wavegraph.Tracking.Doppler;

/// <summary>Gives the evidence of several links' Doppler spectra: the product of the power at the shifts that a state predicts.</summary>
/// <remarks>The likelihood of Shi et al., ML-Track, Eq. 22-23. It says how someone moves, and only in time where they are.</remarks>
[Node("evidence.doppler", Prompt = true, Converts = true), Needs(Facts.TrueDoppler)]
public sealed class DopplerEvidence : Transform<Spectrum, Evidence>
{
    private DopplerLikelihood likelihood = null!;
    private DopplerMotion motion = null!;

    /// <summary>Added to every bin, so that one bad spectrum cannot rule out every state.</summary>
    [Parameter(Min = 1e-30, Max = 1)]
    public double Floor { get; init; } = 1e-6;

    /// <summary>The links to use, counted from 0. With none, all.</summary>
    [Parameter(Min = 0)]
    public IReadOnlyList<int> Links { get; init; } = [];

    /// <summary>How alike the spectra must stay over half a second to count as motion. Noise gives up to 0.35, and a walker 1 to 4. With 0 something always moves.</summary>
    [Parameter(Min = 0, Max = 100)]
    public double MinMotion { get; init; } = DopplerMotion.Usual;

    protected override StreamHeader Open(StreamHeader input)
    {
        likelihood = new(input.GetSite(), DopplerBins.Of(input), Links, Floor);
        motion = new(input, likelihood.Links, MinMotion);
        return input with { Axes = [] };
    }

    protected override void Process(Spectrum message, Output<Evidence> output) =>
        output.Send(likelihood.EvidenceOf(message, motion.Add(Time, message)));
}
