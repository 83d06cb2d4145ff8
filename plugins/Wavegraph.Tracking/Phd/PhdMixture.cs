using Wavegraph.Estimation;

namespace Wavegraph.Tracking.Phd;

/// <summary>One Gaussian of a <see cref="PhdMixture"/>. Its weight is the number of targets that it stands for.</summary>
internal sealed record PhdComponent(double Weight, PlanarGaussian State, int Label);

/// <summary>The density of targets over position and velocity, as a sum of labelled Gaussians, and the steps of its filter.</summary>
internal sealed class PhdMixture
{
    private List<PhdComponent> components = [];
    private int labels;

    public IReadOnlyList<PhdComponent> Components => components;

    /// <summary>Adds a component under a new label.</summary>
    public void Add(double weight, PlanarGaussian state) => components.Add(new(weight, state, ++labels));

    public void Predict(double seconds, MotionNoise noise, double survival) =>
        components = components.ConvertAll(old => new PhdComponent(survival * old.Weight, old.State.Predict(seconds, noise), old.Label));

    /// <summary>Each component once as missed and once for each detection, less those that end up no heavier than <paramref name="least"/>.</summary>
    /// <param name="points">The scan.</param>
    /// <param name="model">What a detection says of a target.</param>
    /// <param name="detection">The chance that a target is detected.</param>
    /// <param name="clutter">False detections a square metre.</param>
    /// <param name="least">The weight at which components are pruned.</param>
    public void Update(IReadOnlyList<Detection> points, MeasurementModel model, double detection, double clutter, double least)
    {
        var next = components.ConvertAll(old => old with { Weight = (1 - detection) * old.Weight });
        next.RemoveAll(missed => missed.Weight <= least);
        var claims = new double[components.Count];
        foreach (var point in points)
        {
            // False detections are spread over the velocities that a new target may have.
            var total = point.Velocity is null ? clutter : clutter / (Math.Tau * Math.Max(model.StartSpeed * model.StartSpeed, 0.01));
            for (var i = 0; i < claims.Length; i++)
                total += claims[i] = detection * components[i].Weight * model.Density(components[i].State, point);
            for (var i = 0; i < claims.Length; i++)
            {
                if (claims[i] > least * total)
                    next.Add(new(claims[i] / total, model.Update(components[i].State, point), components[i].Label));
            }
        }

        components = next;
    }

    /// <summary>Merges each component into the heaviest within a distance, whose label stays, and keeps the heaviest results in order.</summary>
    public void Reduce(double distance, int most)
    {
        static PhdComponent Merge(PhdComponent sum, PhdComponent other) =>
            new(sum.Weight + other.Weight, sum.State.Merge(other.State, other.Weight / (sum.Weight + other.Weight)), sum.Label);

        var groups = HeaviestFirst.Groups(components, component => (component.State.X, component.State.Y, component.Weight), distance);
        components = [.. groups.Select(group => group.Aggregate(Merge)).OrderByDescending(merged => merged.Weight).Take(most)];
    }

    /// <summary>
    /// After <see cref="Reduce"/>, gives a new label to each component that shares one with a heavier and is another target: it is
    /// above the threshold itself, or out of reach. A nearer twin keeps the label, and carries it on if the heavier was mistaken.
    /// </summary>
    public void SeparateTwins(double threshold, double reach)
    {
        var heaviest = new Dictionary<int, PlanarGaussian>();
        for (var i = 0; i < components.Count; i++)
        {
            var (weight, state, label) = components[i];
            if (
                !heaviest.TryAdd(label, state)
                && (weight > threshold || double.Hypot(state.X - heaviest[label].X, state.Y - heaviest[label].Y) > reach)
            )
                components[i] = new(weight, state, ++labels);
        }
    }

    /// <summary>Whether any component still has this label.</summary>
    public bool Holds(int label) => components.Exists(component => component.Label == label);
}
