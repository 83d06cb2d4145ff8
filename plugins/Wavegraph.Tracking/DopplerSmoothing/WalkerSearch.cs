using System.Numerics;
using System.Runtime.CompilerServices;
using Wavegraph.Estimation;
using Wavegraph.Numerics;

namespace Wavegraph.Tracking.DopplerSmoothing;

/// <summary>
/// A Rao-Blackwellised particle filter over one or two walkers. A particle draws which rate each link shows for each walker, and
/// a Kalman filter does the rest, so a position stays uncertain for as long as it should without costing particles.
/// </summary>
internal sealed class WalkerSearch(WalkModel model, LineModel lines, int count, int maxPeople, Random random)
{
    // The root of the weights by which particles are resampled.
    private const float Temper = 0.4f;

    // The share of the particles that try a change of people in each step.
    private const float Tried = 0.1f;

    // Log weights: of two people at the start, of one who comes or goes, and of a track that was in the wrong place.
    private const float Pair = -3;
    private const float Birth = -8;
    private const float Jump = -12;

    // The log weight of someone who was in the empty room all along.
    private const float Unnoticed = -4;

    // The log weight that a second person must earn on each link in each second. Two lines always fit limbs and noise a little better.
    private const float Upkeep = 1.2f;

    // A newcomer's deviation in metres, small enough for the rates to be linear across it.
    private const float Spread = 0.4f;

    // All particles are needed at the start, by a share that fades over so many seconds, while this share of them holds two
    // people, and while they lie so many metres apart.
    private const float Searching = 1.2f,
        Company = 0.15f,
        Scattered = 1.2f;

    // By this factor a settled search needs fewer particles, down to so many.
    private const int Thinning = 8,
        Fewest = 100;

    // The share of the newcomers who may be anywhere in the margin too.
    private const float Outside = 0.25f;

    private readonly LinkUpdate update = new(model, lines, count, new((ulong)random.NextInt64()));
    private readonly double[] chances = new double[count];
    private (Hypothesis State, float LogWeight)[] particles = new (Hypothesis, float)[count],
        spare = new (Hypothesis, float)[count];
    private int used;
    private double started;

    /// <summary>The weightiest history among those with the likeliest number of people.</summary>
    public Hypothesis Best
    {
        get
        {
            var particles = new ArraySegment<(Hypothesis State, float LogWeight)>(this.particles, 0, used);
            var isPair = particles.Sum(particle => Math.Exp(particle.LogWeight) * (particle.State.IsPair ? 1 : -1)) > 0;
            return particles.Where(particle => particle.State.IsPair == isPair).MaxBy(particle => particle.LogWeight).State;
        }
    }

    /// <summary>Starts on a walk: of one who was held at one of these places, of one who comes in, or else of someone anywhere.</summary>
    public void Start(Observation observation, Vector2[] held, Exits? entrances)
    {
        (used, started) = (count, observation.Time);
        for (var i = 0; i < count; i++)
        {
            var isPair = maxPeople > 1 && i % 2 == 1;
            particles[i] = (
                new()
                {
                    First = Newcomer(),
                    Second = isPair ? Newcomer() : default,
                    IsPair = isPair,
                },
                isPair ? Pair : 0
            );
            if (held.Length > 0 && i % 4 < 2)
                particles[i].State.First = At(held[i / 4 % held.Length]);
            else if (entrances?.Along(random.NextDouble()) is var (x, y, _) && i % 8 < 6)
                particles[i].State.First = At(new((float)x, (float)y));
            else if (held.Length > 0 || entrances is not null)
                particles[i].LogWeight += held.Length > 0 ? Birth : Unnoticed;
        }

        Weigh(observation);
    }

    [MethodImpl(Simd.Hot)]
    public void Step(Observation observation, float seconds)
    {
        var needed = Math.Max(Math.Exp((started - observation.Time) / Searching), Doubt());
        Resample((int)Math.Min(Math.Max(count * needed, Math.Max(count / Thinning, Fewest)), count));
        var motion = model.Motion(seconds);
        foreach (ref var particle in particles.AsSpan(0, used))
        {
            var next = particle.State.Next();
            particle.LogWeight += Move(ref next.First, motion, seconds) + (next.IsPair ? Move(ref next.Second, motion, seconds) : 0);
            if (observation.IsMoving && next.IsPair)
                particle.LogWeight -= Upkeep * model.Links * seconds;
            if (observation.IsMoving && random.NextSingle() < Tried)
                particle.LogWeight += Change(next);
            particle.State = next;
        }

        Weigh(observation);
    }

    /// <summary>Cuts every history to this many instants.</summary>
    public void Trim(int length)
    {
        var level = particles.Take(used).Select(particle => particle.State).ToList();
        for (var age = 1; age < length; age++)
        {
            // Resampling keeps the order, so those with one parent are neighbours.
            var kept = 0;
            for (var i = 0; i < level.Count; i++)
            {
                if (level[i].Before is { } parent && (kept == 0 || level[kept - 1] != parent))
                    level[kept++] = parent;
            }

            level.RemoveRange(kept, level.Count - kept);
        }

        level.ForEach(state => state.Before = null);
    }

    [MethodImpl(Simd.Inline)]
    private float Move(ref Walker walker, in Matrix4x4 motion, float seconds)
    {
        model.Predict(ref walker, motion, seconds, walker.Mean);
        return model.Confine(ref walker, walker.Mean) + model.Stay(walker.Mean, seconds);
    }

    /// <summary>Lets someone come, go or be found elsewhere, far more often than people do. Its log weight makes up for that.</summary>
    private float Change(Hypothesis state)
    {
        if (state.IsPair)
        {
            state.Remove(theFirst: random.Next(2) == 0);
            return Birth;
        }

        state.IsPair = maxPeople > 1 && random.Next(4) > 0;
        (state.IsPair ? ref state.Second : ref state.First) = Newcomer();
        return state.IsPair ? Birth : Jump;
    }

    private Walker Newcomer()
    {
        var beyond = random.NextSingle() < Outside ? model.Margin : 0;
        var (x, y) = (
            model.Area.MinX - beyond + (model.Area.Width + 2 * beyond) * random.NextDouble(),
            model.Area.MinY - beyond + (model.Area.Depth + 2 * beyond) * random.NextDouble()
        );
        return At(new((float)x, (float)y));
    }

    private static Walker At(Vector2 place) => new(new(place, 0, 0), Walker.Diagonal(Spread * Spread, 0.5f));

    [MethodImpl(Simd.Hot)]
    private void Weigh(Observation observation)
    {
        var weighed = particles.AsSpan(0, used);
        for (var link = 0; link < model.Links; link++)
        {
            if (observation.Links[link] is { } heard)
                update.Apply(weighed, link, heard);
        }

        var greatest = float.NegativeInfinity;
        foreach (var particle in weighed)
            greatest = float.MaxNative(greatest, particle.LogWeight);
        foreach (ref var particle in weighed)
            particle.LogWeight -= greatest;
    }

    /// <summary>The share of the particles that their disagreement calls for.</summary>
    [MethodImpl(Simd.Hot)]
    private float Doubt()
    {
        var (all, pairs, total, sum, squares) = (0f, 0f, 0f, Vector2.Zero, 0f);
        foreach (var (state, logWeight) in particles.AsSpan(0, used))
        {
            var (chance, weight, place) = (MathF.Exp(Temper * logWeight), MathF.Exp(logWeight), state.First.Mean.AsVector2());
            (all, pairs) = (all + chance, pairs + (state.IsPair ? chance : 0));
            (total, sum, squares) = (total + weight, sum + weight * place, squares + weight * place.LengthSquared());
        }

        return Math.Max(pairs / (Company * all), (squares / total - (sum / total).LengthSquared()) / (Scattered * Scattered));
    }

    // Systematic, by a root of the weights. The rest of each weight is kept, so unlikely histories live long enough to prove right.
    [MethodImpl(Simd.Hot)]
    private void Resample(int children)
    {
        var total = 0.0;
        for (var i = 0; i < used; i++)
            chances[i] = total += MathF.Exp(Temper * particles[i].LogWeight);
        var (offset, parent) = (random.NextDouble(), 0);
        for (var i = 0; i < children; i++)
        {
            while (parent < used - 1 && chances[parent] < (i + offset) * total / children)
                parent++;
            spare[i] = (particles[parent].State, (1 - Temper) * particles[parent].LogWeight);
        }

        Array.Clear(spare, children, count - children);
        (particles, spare, used) = (spare, particles, children);
    }
}
