namespace Wavegraph.Tracking.DopplerSmoothing;

/// <summary>The other walker as one link sees them: their place among the <see cref="Rates"/>, and how much weaker their echo is.</summary>
internal readonly record struct Interferer(int Rate, int Weaker)
{
    /// <summary><see cref="Weaker"/> is the logarithm of the ratio of the two powers, rounded, and goes this far either way.</summary>
    public const int MostWeaker = 3;

    public const int Kinds = Rates.Count * (2 * MostWeaker + 1);

    public int Kind => (Weaker + MostWeaker) * Rates.Count + Rate;
}
