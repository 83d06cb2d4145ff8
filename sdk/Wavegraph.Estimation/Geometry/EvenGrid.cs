namespace Wavegraph.Estimation;

/// <summary>Evenly spaced places, of which some or all are taken: a comb of subcarriers, or the antennas along a line.</summary>
/// <param name="First">The least place.</param>
/// <param name="Step">From one place to the next.</param>
/// <param name="Places">The number of places, taken or not.</param>
/// <param name="PlaceOf">Each value's place.</param>
public sealed record EvenGrid(double First, double Step, int Places, int[] PlaceOf)
{
    private const int MostPlacesPerValue = 8;

    /// <summary>Whether any place is empty.</summary>
    public bool HasGaps => Places > PlaceOf.Length;

    /// <summary>Whether value i stands at place i, and no place is empty.</summary>
    public bool IsPlain { get; } = PlaceOf.SequenceEqual(Enumerable.Range(0, Places));

    /// <summary>The coarsest grid that has a place for each value, within this share of a step. Null if there is none.</summary>
    public static EvenGrid? Fit(IReadOnlyList<double> values, double tolerance)
    {
        if (values.Count < 2 || values.Distinct().Count() < values.Count)
            return null;
        var (first, last) = (values.Min(), values.Max());
        for (var steps = values.Count - 1; steps < MostPlacesPerValue * values.Count; steps++)
        {
            var step = (last - first) / steps;
            if (!values.All(value => Math.Abs(Math.IEEERemainder(value - first, step)) <= tolerance * step))
                continue;
            int[] places = [.. values.Select(value => (int)Math.Round((value - first) / step))];
            if (places.Distinct().Count() == places.Length)
                return new(first, step, steps + 1, places);
        }

        return null;
    }

    /// <summary>The comb on which a site's subcarriers lie, for a node that measures delay.</summary>
    public static EvenGrid OfSubcarriers(Site site) =>
        Fit(site.OffsetsHz, 0.01)
        ?? throw new InputException(
            site.OffsetsHz.Count < 2
                ? "Delay cannot be measured on one subcarrier. Give this node frames with the whole band."
                : "The subcarriers do not lie on one evenly spaced comb, which measuring delay needs. Correct \"subcarriers\" in the site."
        );
}
