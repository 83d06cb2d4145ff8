using System.Runtime.CompilerServices;
using Wavegraph.Numerics;

namespace Wavegraph.Tracking.DopplerSmoothing;

/// <summary>Who is where at one instant, and the history that led there. The collector frees those that no particle holds.</summary>
internal sealed class Hypothesis
{
    public const int Places = 2;

    public Hypothesis? Before;

    /// <summary>Someone is always there, and in a pair there is a second.</summary>
    public Walker First,
        Second;

    public bool IsPair;

    // A walker keeps their place for life, also when the other leaves.
    private int placeOfFirst;

    public Walker? this[int place] =>
        place == placeOfFirst ? First
        : IsPair ? Second
        : null;

    /// <summary>The same people at the next instant, not yet moved.</summary>
    [MethodImpl(Simd.Inline)]
    public Hypothesis Next()
    {
        var next = new Hypothesis
        {
            Before = this,
            First = First,
            IsPair = IsPair,
            placeOfFirst = placeOfFirst,
        };
        if (IsPair)
            next.Second = Second;
        return next;
    }

    public void Remove(bool theFirst)
    {
        if (theFirst)
            (First, placeOfFirst) = (Second, 1 - placeOfFirst);
        IsPair = false;
    }
}
