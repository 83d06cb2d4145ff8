using System.Runtime.CompilerServices;
using Wavegraph.Numerics;

namespace Wavegraph.Tracking.DopplerSmoothing;

/// <summary>Weighs all particles by one link's spectrum, and updates their walkers.</summary>
internal sealed class LinkUpdate(WalkModel model, LineModel lines, int capacity, VectorRandom random)
{
    private readonly LikelihoodCache likelihoods = new(lines);
    private readonly RateDraws firsts = new(capacity, random),
        seconds = new(capacity, random);
    private readonly (int Particle, int Weaker)[] pairs = new (int, int)[capacity];

    // In a pair the first walker's rate is drawn as if the second's were just as predicted, and the weight takes that guess back.
    [MethodImpl(Simd.Hot)]
    public void Apply(Span<(Hypothesis State, float LogWeight)> particles, int link, HeardLink heard)
    {
        likelihoods.Reset(heard);
        var paired = 0;
        for (var i = 0; i < particles.Length; i++)
        {
            var state = particles[i].State;
            firsts.Expect(i, state.First, model.Closing(link, state.First.Mean, out var gradient), gradient);
            firsts.Use(i, LikelihoodCache.Alone);
            if (!state.IsPair)
                continue;
            var (rate, weaker) = (
                model.Closing(link, state.Second.Mean, out gradient),
                model.Weaker(link, state.First.Mean, state.Second.Mean)
            );
            seconds.Expect(paired, state.Second, rate, gradient);
            firsts.Use(i, likelihoods.Beside(new(Rates.Nearest(rate), weaker)));
            pairs[paired++] = (i, weaker);
        }

        firsts.Draw(particles.Length, likelihoods.Values);
        for (var i = 0; i < particles.Length; i++)
            particles[i].LogWeight += firsts.Update(i, ref particles[i].State.First);

        for (var pair = 0; pair < paired; pair++)
            seconds.Use(pair, likelihoods.Beside(new(firsts.Drawn(pairs[pair].Particle), -pairs[pair].Weaker)));
        seconds.Draw(paired, likelihoods.Values);
        for (var pair = 0; pair < paired; pair++)
        {
            var i = pairs[pair].Particle;
            particles[i].LogWeight += seconds.Update(pair, ref particles[i].State.Second) - firsts.LogLikelihoodOfDrawn(i);
        }
    }
}
