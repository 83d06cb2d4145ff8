namespace Wavegraph.Radios.Captures;

/// <summary>
/// Keeps one radio's clock with another's. Both hear the same packets, so what parts their stamps of one packet is drift. Left
/// alone, two crystals part by up to 0.1 s in an hour.
/// </summary>
internal sealed class ClockDrift(double rate)
{
    // In seconds a second: faster than any two crystals part, and too slow for packets that only seem the same to matter.
    private const double Fastest = 200e-6;

    // Of the interval. Stamps that differ by less are left as they are.
    private const double Leeway = 0.05;

    /// <summary>The seconds to add to its stamps.</summary>
    public double Correction { get; private set; }

    /// <summary>Takes by how much its corrected stamp of a packet is later than the other radio's.</summary>
    public void Add(double late) => Correction -= Math.Abs(late) * rate > Leeway ? Math.Sign(late) * Fastest / rate : 0;
}
