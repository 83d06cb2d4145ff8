namespace Wavegraph.Tracking.DopplerSmoothing;

/// <summary>Who is where at one instant, and the history that led there. The collector frees those that no particle holds.</summary>
internal sealed class Hypothesis
{
    public const int Places = 2;

    public Hypothesis? Before;

    /// <summary>Each place is empty or holds a walker, who keeps it for life.</summary>
    public Walker? First,
        Second;

    public int People => (First is null ? 0 : 1) + (Second is null ? 0 : 1);

    public ref Walker? this[int place] => ref place == 0 ? ref First : ref Second;
}
