namespace Wavegraph.Tracking.DopplerSmoothing;

/// <summary>The spectra of one instant. A link that was not heard is null.</summary>
internal sealed record Observation(double Time, HeardLink?[] Links, float Motion)
{
    /// <summary>Whether the lines stand out by more than counts as still. <see cref="Motion"/> is that excess.</summary>
    public bool IsMoving => Motion > 0;

    public bool IsEmpty => Array.TrueForAll(Links, link => link is null);
}

/// <summary>The share of a link's power at each of the <see cref="Rates"/>, and the likelihood of each for a lone walker.</summary>
internal sealed record HeardLink(float[] Shares, float[] Alone);
