using System.Runtime.InteropServices;
using MathNet.Numerics.Statistics;
using Wavegraph.Estimation;

namespace Wavegraph.Evaluation.Scoring;

/// <summary>
/// Tracks and truth, sampled every 0.1 s over the truth's span and paired one to one within the gate. Errors cover the pairs only,
/// so they are read with coverage and false tracks. OSPA and GOSPA have the order 1 and the gate as cut-off, and GOSPA has alpha 2.
/// </summary>
internal sealed class TruthScore(double bodyRadius, double gate)
{
    private readonly Hungarian hungarian = new();
    private readonly IdentityScore identities = new(gate);
    private readonly List<double> errors = [];
    private readonly List<(int Target, double Metres)> pairs = [];
    private long instants,
        expected,
        reported;
    private double ospa,
        gospa;

    /// <summary>Hears each instant's pairs. The list is used again.</summary>
    public Action<double, List<(int Target, double Metres)>>? OnErrors { get; init; }

    /// <summary>The share of true positions that have a track.</summary>
    public double Coverage => PerTarget(errors.Count);

    /// <summary>The share of the tracks' rows that lie outside the truth's span, and so are not judged.</summary>
    public double Outside { get; private set; }

    /// <summary>NaN where there is no pair.</summary>
    public double Percentile(int percent)
    {
        if (errors.Count == 0)
            return double.NaN;
        var place = percent / 100.0 * (errors.Count - 1);
        return double.Lerp(errors[(int)place], errors[(int)Math.Ceiling(place)], place - (int)place);
    }

    /// <summary>Scores all of the truth but the first seconds after its first target appears.</summary>
    public void Run(Trajectories estimated, Trajectories actual, double skip)
    {
        var arrival = actual.Count > 0 ? actual[0].Time : actual.Start;
        var start = arrival + (actual.Count > 0 ? skip : 0);

        // The step as rounding leaves it at this start, so that an instant on the very edge of a track falls as it does in NumPy.
        var step = start + Sampler.Step - start;
        long IndexAt(double time) => (long)Math.Ceiling(Math.Clamp((time - start) / Sampler.Step, -1e17, 1e17));
        var (tracks, truth) = (new Sampler(estimated), new Sampler(actual));
        List<Presence> guesses = [],
            targets = [];
        foreach (var (first, end) in new[] { (IndexAt(actual.Start), IndexAt(arrival)), (0, IndexAt(actual.End)) })
        {
            instants += Math.Max(0, end - first);
            for (var index = first; index < end; index = Math.Max(index + 1, IndexAt(Math.Min(tracks.QuietUntil, truth.QuietUntil)) - 1))
            {
                var time = start + index * step;
                tracks.At(time, guesses);
                truth.At(time, targets);
                Compare(time, targets, guesses);
            }
        }

        errors.Sort();
        var unjudged = estimated.Rows.Count(row => row.Time < actual.Start - Sampler.Step || row.Time > actual.End + Sampler.Step);
        Outside = (double)unjudged / Math.Max(estimated.Count, 1);
    }

    public IEnumerable<Figure> Figures() =>
        [
            new("p50", Percentile(50), "m", new("The median error: half of the errors are smaller.", Better.Lower)),
            new("p75", Percentile(75), "m", new("Three quarters of the errors are smaller.", Better.Lower)),
            new("p90", Percentile(90), "m", new("Nine in ten errors are smaller.", Better.Lower)),
            new("p95", Percentile(95), "m", new("19 in 20 errors are smaller.", Better.Lower)),
            new("rmse", errors.RootMeanSquare(), "m", new("The root of the mean squared error.", Better.Lower)),
            new(
                "coverage",
                Coverage,
                "",
                new($"The share of true positions with a track within {gate} m. Only those have an error.", Better.Higher)
            ),
            new("false", PerTarget(reported - errors.Count), "", new("Tracks where nobody is, per true position.", Better.Lower)),
            new("falseSeconds", Sampler.Step * (reported - errors.Count), "s", new("How long tracks were where nobody is.", Better.Lower)),
            new("switches", identities.Switches, "", new("How often a target passed from one track to another.", Better.Lower)),
            new("mota", identities.Mota, "", new("1 less the misses, false tracks and switches per true position.", Better.Higher)),
            new("idf1", identities.Idf1, "", new("The share that is right if each target keeps one track for good.", Better.Higher)),
            new(
                "ospa",
                ospa / instants,
                "m",
                new($"The mean error per target, where a miss or a false track costs {gate} m.", Better.Lower)
            ),
            new(
                "gospa",
                gospa / instants,
                "m",
                new($"The errors at an instant added up, with {gate / 2} m for each miss or false track.", Better.Lower)
            ),
            new("outside", Outside, "", new("The share of the tracks that has no truth at its time, and is not scored.", Better.Lower)),
        ];

    private double PerTarget(long count) => expected > 0 ? (double)count / expected : double.NaN;

    private void Compare(double time, List<Presence> targets, List<Presence> guesses)
    {
        var hidden = targets.RemoveAll(target => !target.At.IsKnown);
        if (hidden > 0)
            Excuse(hidden, targets, guesses);
        if (targets.Count + guesses.Count == 0)
        {
            instants -= hidden > 0 ? 1 : 0;
            return;
        }

        var (distances, guessOf) = Pair(targets, guesses);
        var total = 0.0;
        pairs.Clear();
        for (var target = 0; target < guessOf.Length; target++)
        {
            if (guessOf[target] == Hungarian.Unassigned)
                continue;
            var distance = distances[target * guesses.Count + guessOf[target]];
            pairs.Add((targets[target].Id, Math.Abs(distance - bodyRadius)));
            errors.Add(pairs[^1].Metres);
            total += distance;
        }

        var most = Math.Max(targets.Count, guesses.Count);
        (expected, reported) = (expected + targets.Count, reported + guesses.Count);
        ospa += (total + gate * (most - pairs.Count)) / most;
        gospa += total + gate / 2 * (targets.Count + guesses.Count - 2 * pairs.Count);
        identities.Add(IdsOf(targets), IdsOf(guesses), distances);
        OnErrors?.Invoke(time, pairs);
    }

    private static Span<int> IdsOf(List<Presence> present) => CollectionsMarshal.AsSpan(present.ConvertAll(one => one.Id));

    // A target whose place is unknown is no miss, and the track that may be on it is not false.
    private void Excuse(int hidden, List<Presence> targets, List<Presence> guesses)
    {
        foreach (var spare in Enumerable.Range(0, guesses.Count).Except(Pair(targets, guesses).GuessOf).Take(hidden).Reverse().ToList())
            guesses.RemoveAt(spare);
    }

    /// <summary>The distances, cut off at the gate, and each target's track within it.</summary>
    private (double[] Distances, int[] GuessOf) Pair(List<Presence> targets, List<Presence> guesses)
    {
        var (distances, guessOf) = (new double[targets.Count * guesses.Count], new int[targets.Count]);
        for (var i = 0; i < distances.Length; i++)
            distances[i] = Math.Min(targets[i / guesses.Count].At.DistanceTo(guesses[i % guesses.Count].At), gate);
        hungarian.Solve(distances, guesses.Count, guessOf);
        for (var target = 0; target < guessOf.Length; target++)
        {
            if (guessOf[target] != Hungarian.Unassigned && distances[target * guesses.Count + guessOf[target]] >= gate)
                guessOf[target] = Hungarian.Unassigned;
        }

        return (distances, guessOf);
    }
}
