namespace Wavegraph.Tracking.DopplerSmoothing;

/// <summary>The other walker as one link sees them: their place among the <see cref="Rates"/>, and how much weaker their echo is.</summary>
internal readonly record struct Interferer(int Rate, int Weaker)
{
    /// <summary><see cref="Weaker"/> is the logarithm of the ratio of the two powers, rounded, and goes this far either way.</summary>
    public const int MostWeaker = 3;

    public const int Strengths = 2 * MostWeaker + 1;
    public const int Kinds = Strengths * Rates.Count;

    public int Strength => Weaker + MostWeaker;

    public int Kind => Strength * Rates.Count + Rate;

    /// <summary>The share of the pair's power that is not the interferer's.</summary>
    public float Share => 1 / (1 + MathF.Exp(-Weaker));
}
