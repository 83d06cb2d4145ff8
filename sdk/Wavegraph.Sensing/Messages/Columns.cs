namespace Wavegraph.Sensing;

/// <summary>Stores what only some lists of items carry as named, optional arrays, so that a new one never moves an old one.</summary>
internal static class Columns
{
    /// <summary>Adds an array with a row for each item, unless none has values. Those without are NaN, and one value makes no row.</summary>
    public static void Add<T>(this Dictionary<string, NdArray> arrays, string name, IReadOnlyList<T> items, Func<T, double[]?> values)
    {
        if (items.Select(values).FirstOrDefault(row => row is not null) is not { Length: var width })
            return;
        double[] all = [.. items.SelectMany(item => values(item) ?? Enumerable.Repeat(double.NaN, width))];
        arrays[name] = width == 1 ? NdArray.Of<double>(all) : NdArray.Of<double>(all, items.Count, width);
    }

    /// <summary>One item's values, or nothing where the array is absent or they are NaN.</summary>
    public static ReadOnlySpan<double> Row(this IReadOnlyDictionary<string, NdArray> arrays, string name, int item, int width) =>
        arrays.GetValueOrDefault(name) is { } array && array.As<double>().Slice(item * width, width) is [not double.NaN, ..] row ? row : [];
}
