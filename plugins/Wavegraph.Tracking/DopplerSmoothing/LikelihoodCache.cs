using System.Runtime.CompilerServices;
using Wavegraph.Numerics;

namespace Wavegraph.Tracking.DopplerSmoothing;

/// <summary>The likelihoods of the latest instant, each worked out for the first particle that asks.</summary>
internal sealed class LikelihoodCache(LineModel lines, int links)
{
    private readonly (Evidence? Of, float[]? Values)[,] known = new (Evidence?, float[]?)[links, Interferer.Kinds + 1];

    [MethodImpl(Simd.Inline)]
    public float[] Get(Evidence evidence, int link, Interferer? interferer)
    {
        ref var entry = ref known[link, interferer?.Kind ?? Interferer.Kinds];
        entry.Values ??= new float[Rates.Count];
        if (!ReferenceEquals(entry.Of, evidence))
            lines.Likelihood(evidence.Shares[link]!, interferer, entry.Values);
        entry.Of = evidence;
        return entry.Values;
    }
}
