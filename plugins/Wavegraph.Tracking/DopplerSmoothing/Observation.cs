namespace Wavegraph.Tracking.DopplerSmoothing;

/// <summary>The spectra of one instant: for each link that was heard, the share of its power at each of the <see cref="Rates"/>.</summary>
internal sealed record Observation(double Time, float[]?[] Shares, float Motion)
{
    /// <summary>Whether the lines stand out by more than counts as still. <see cref="Motion"/> is that excess.</summary>
    public bool IsMoving => Motion > 0;

    public bool IsEmpty => Array.TrueForAll(Shares, link => link is null);
}
