namespace Wavegraph;

/// <summary>One axis of the arrays in a stream.</summary>
/// <param name="Name">What runs along it, such as <c>Doppler</c>.</param>
/// <param name="Unit">The unit of its values, or empty.</param>
/// <param name="Values">The coordinate of each index.</param>
public sealed record Axis(string Name, string Unit, IReadOnlyList<double> Values)
{
    /// <summary>An axis that only counts things, from 0.</summary>
    public static Axis Counting(string name, int count) => Even(name, "", 0, 1, count);

    /// <summary>An axis of evenly spaced values.</summary>
    public static Axis Even(string name, string unit, double first, double step, int count)
    {
        var values = new double[count];
        for (var i = 0; i < count; i++)
            values[i] = first + i * step;
        return new(name, unit, values);
    }
}
