using System.Runtime.CompilerServices;
using Wavegraph.Numerics;

namespace Wavegraph.Tracking.DopplerSmoothing;

/// <summary>The likelihoods of the latest instant beside a second walker, each worked out for the first particle that asks.</summary>
internal sealed class LikelihoodCache(LineModel lines, int links)
{
    private readonly (Observation? Of, float[]? Values)[,] known = new (Observation?, float[]?)[links, Interferer.Kinds];

    [MethodImpl(Simd.Inline)]
    public float[] Get(Observation observation, int link, Interferer interferer)
    {
        ref var entry = ref known[link, interferer.Kind];
        entry.Values ??= new float[Rates.Count];
        if (!ReferenceEquals(entry.Of, observation))
            lines.Likelihood(observation.Links[link]!.Shares, interferer, entry.Values);
        entry.Of = observation;
        return entry.Values;
    }
}
