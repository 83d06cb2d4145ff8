using System.Numerics;
using System.Runtime.CompilerServices;
using Wavegraph.Estimation;
using Wavegraph.Numerics;

namespace Wavegraph.Tracking.DopplerSmoothing;

/// <summary>
/// Turns one particle's history into smooth paths by expectation propagation. Each link's likelihood at each instant is replaced by
/// the normal one that has the same effect, given all the others, and a Rauch-Tung-Striebel smoother joins them. That is repeated.
/// </summary>
internal sealed class PathRefiner(WalkModel model, LineModel lines, int passes)
{
    // In metres a second: how far a line strays from the body's rate, and how far the particle's own rates are trusted at first.
    private const float Stray = 0.1f;
    private const float First = 0.3f;

    // The share of each new reading that is taken. All of it would make the rounds swing.
    private const float Damping = 0.5f;

    // The least inverse variance of a reading, in square seconds per square metre.
    private const float Least = 0.1f;

    // How far the start of a path may move in a round, in metres.
    private const float Start = 0.8f;

    // In metres. A round that moves the paths by less is the last.
    private const float Settled = 0.002f;

    private readonly float[] product = new float[Rates.Count];

    /// <summary>Gives the walker in each place at each instant, as [place][instant].</summary>
    public Walker?[][] Refine(Hypothesis last, IReadOnlyList<Observation> observation)
    {
        Walker?[][] paths = [.. Enumerable.Range(0, Hypothesis.Places).Select(_ => new Walker?[observation.Count])];
        var state = last;
        for (var at = observation.Count - 1; at >= 0; at--, state = state.Before!)
            (paths[0][at], paths[1][at]) = (state[0], state[1]);

        var lives = Lives(paths).ToList();
        for (var (pass, moved) = (0, float.PositiveInfinity); pass < passes && moved > Settled; pass++)
        {
            moved = pass == 0 ? moved : 0;
            foreach (var life in lives)
            {
                Match(life, observation, isFirst: pass == 0);
                moved = Math.Max(moved, Smooth(life, observation));
            }
        }

        return paths;
    }

    private IEnumerable<Life> Lives(Walker?[][] paths)
    {
        for (var place = 0; place < paths.Length; place++)
        {
            var path = paths[place];
            for (int start = 0, end = 0; start < path.Length; start = ++end)
            {
                while (end < path.Length && path[end] is not null)
                    end++;
                if (end > start)
                    yield return new(path, paths[1 - place], start, end, model.Links);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Match(Life life, IReadOnlyList<Observation> observation, bool isFirst)
    {
        for (var at = life.Start; at < life.End; at++)
        {
            var walker = life.Path[at]!.Value;
            for (var link = 0; link < model.Links; link++)
            {
                if (observation[at].Links[link] is not { } heard)
                    continue;
                var rate = model.Closing(link, walker.Mean, out var gradient);
                ref var reading = ref life.Readings[at - life.Start, link];
                if (isFirst)
                {
                    reading = new(1 / (First * First), rate / (First * First));
                    continue;
                }

                var likelihood = heard.Alone;
                if (life.Other[at] is { } other)
                {
                    var interferer = new Interferer(
                        Rates.Nearest(model.Closing(link, other.Mean, out _)),
                        model.Weaker(link, walker.Mean, other.Mean)
                    );
                    ref var known = ref life.Likelihoods[at - life.Start, link];
                    if (known.Values is null || known.Interferer != interferer)
                        known = (interferer, lines.Beside(heard.Shares, interferer, known.Values ?? new float[Rates.Count]));
                    likelihood = known.Values!;
                }

                reading = Matched(reading, rate, walker.Variance(gradient), likelihood);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private Reading Matched(Reading old, float rate, float variance, float[] likelihood)
    {
        // What all other readings say of this rate.
        var precision = 1 / variance - old.Precision;
        if (!(precision > 0 && variance > 0))
            return old;
        var (mean, spread) = ((rate / variance - old.Pull) / precision, 1 / precision + Stray * Stray);

        var total = Rates.Weigh(likelihood, mean, spread, product, out var first, out var end);
        if (!float.IsNormal(total))
            return default;
        var (shift, square) = (0f, 0f);
        for (var i = first; i < end; i++)
        {
            var away = Rates.At(i) - mean;
            (shift, square) = (shift + away * product[i] / total, square + away * away * product[i] / total);
        }

        // The slope and the curvature of the log observation by the mean. A reading between two lines must not add uncertainty.
        var slope = shift / spread;
        var curvature = Math.Max((spread - square + shift * shift) / (spread * spread), Least);
        var gain = 1 / Math.Max(1 - curvature / precision, 0.05f);
        return new(float.Lerp(old.Precision, curvature * gain, Damping), float.Lerp(old.Pull, (slope + curvature * mean) * gain, Damping));
    }

    /// <summary>Gives how far the path has moved, on average.</summary>
    [MethodImpl(Simd.Hot)]
    private float Smooth(Life life, IReadOnlyList<Observation> observation)
    {
        var steps = life.Steps;
        var origin = life.Path[life.Start]!.Value.Mean;
        var walker = new Walker(new(origin.X, origin.Y, 0, 0), Walker.Diagonal(Start * Start, 1));
        for (var i = 0; i < steps.Length; i++)
        {
            var (at, guide) = (life.Start + i, life.Path[life.Start + i]!.Value.Mean);
            var seconds = i == 0 ? 0 : (float)(observation[at].Time - observation[at - 1].Time);
            model.Predict(ref walker, steps[i].Motion = model.Motion(seconds), seconds, guide);
            steps[i].Predicted = walker;
            model.Confine(ref walker, guide);
            model.KeepClear(ref walker, guide, seconds);
            for (var link = 0; link < model.Links; link++)
            {
                if (life.Readings[i, link] is not { Precision: > 0 } reading)
                    continue;
                var expected = model.Closing(link, guide, out var gradient) + Vector4.Dot(gradient, walker.Mean - guide);
                walker.Update(gradient, reading.Pull / reading.Precision - expected, reading.Precision);
            }

            steps[i].Filtered = walker;
        }

        life.Path[life.End - 1] = walker;
        var (smoothed, moved) = (walker.ToGaussian(), 0f);
        for (var i = steps.Length - 2; i >= 0; i--)
        {
            var (predicted, _, motion) = steps[i + 1];
            smoothed = steps[i].Filtered.ToGaussian().Smooth(smoothed, predicted.ToGaussian(), seconds: motion.M31, kept: motion.M33);
            var (before, now) = (life.Path[life.Start + i]!.Value, Walker.Of(smoothed));
            moved += (now.Mean - before.Mean).AsVector2().Length();
            life.Path[life.Start + i] = now;
        }

        return moved / steps.Length;
    }

    /// <summary>A normal likelihood of a rate: its inverse variance, and that times its mean.</summary>
    private readonly record struct Reading(float Precision, float Pull);

    /// <summary>One walker's unbroken stay in a place.</summary>
    private sealed record Life(Walker?[] Path, Walker?[] Other, int Start, int End, int Links)
    {
        public Reading[,] Readings { get; } = new Reading[End - Start, Links];

        public (Walker Predicted, Walker Filtered, Matrix4x4 Motion)[] Steps { get; } = new (Walker, Walker, Matrix4x4)[End - Start];

        /// <summary>Kept from round to round, for as long as the interferer stays the same.</summary>
        public (Interferer Interferer, float[]? Values)[,] Likelihoods { get; } = new (Interferer, float[]?)[End - Start, Links];
    }
}
