using System.Runtime.CompilerServices;
using Wavegraph.Numerics;

namespace Wavegraph.Tracking.DopplerSmoothing;

/// <summary>One link's likelihoods at one instant, alone and beside each second walker. Each is worked out for the first particle that asks.</summary>
internal sealed class LikelihoodCache(LineModel lines)
{
    /// <summary>Where a lone walker's starts in <see cref="Values"/>.</summary>
    public const int Alone = 0;

    private readonly int[] starts = new int[Interferer.Kinds];
    private readonly float[] unshared = new float[Interferer.Strengths * Rates.Count];
    private readonly bool[] hasUnshared = new bool[Interferer.Strengths];
    private float[] shares = [];
    private int end;

    public float[] Values { get; } = new float[(1 + Interferer.Kinds) * Rates.Count];

    public void Reset(HeardLink heard)
    {
        Array.Clear(starts);
        Array.Clear(hasUnshared);
        heard.Alone.CopyTo(Values, Alone);
        (shares, end) = (heard.Shares, Rates.Count);
    }

    /// <summary>Where the likelihood beside an interferer starts in <see cref="Values"/>.</summary>
    [MethodImpl(Simd.Inline)]
    public int Beside(Interferer interferer) => starts[interferer.Kind] is > 0 and var start ? start : Add(interferer);

    [MethodImpl(Simd.Hot)]
    private int Add(Interferer interferer)
    {
        var logs = unshared.AsSpan(interferer.Strength * Rates.Count, Rates.Count);
        if (!hasUnshared[interferer.Strength])
            lines.Unshared(shares, interferer, logs);
        hasUnshared[interferer.Strength] = true;
        lines.Shared(shares, interferer, logs, Values.AsSpan(end, Rates.Count));
        starts[interferer.Kind] = end;
        end += Rates.Count;
        return starts[interferer.Kind];
    }
}
