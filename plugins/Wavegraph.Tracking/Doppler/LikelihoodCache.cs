using System.Runtime.CompilerServices;
using Wavegraph.Algorithms.Numerics;

namespace Wavegraph.Tracking.Doppler;

/// <summary>The likelihoods of the latest instant, each worked out for the first particle that asks.</summary>
internal sealed class LikelihoodCache(LineModel lines, int links)
{
    private readonly (Evidence? Of, float[]? Values)[,] known = new (Evidence?, float[]?)[links, Company.Kinds + 1];

    [MethodImpl(Simd.Inline)]
    public float[] Get(Evidence evidence, int link, Company? company)
    {
        ref var entry = ref known[link, company?.Kind ?? Company.Kinds];
        entry.Values ??= new float[Rates.Count];
        if (!ReferenceEquals(entry.Of, evidence))
            lines.Likelihood(evidence.Shares[link]!, company, entry.Values);
        entry.Of = evidence;
        return entry.Values;
    }
}
