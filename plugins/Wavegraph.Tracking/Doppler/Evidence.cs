namespace Wavegraph.Tracking.Doppler;

/// <summary>The spectra of one instant: for each link that was heard, the share of its power at each of the <see cref="Rates"/>.</summary>
internal sealed record Evidence(double Time, float[]?[] Shares, bool IsMoving)
{
    public bool IsEmpty => Array.TrueForAll(Shares, link => link is null);
}
