using System.Text;

namespace Wavegraph.Sensing;

/// <summary>Named figures of one kind at one instant, such as each target's error.</summary>
/// <param name="Quantity">What they measure, with its unit, such as <c>error (m)</c>.</param>
/// <param name="Values">The figures. Neither a name nor the quantity holds a line break.</param>
[PortType("metrics", Columns = ["value"])]
public sealed record Metrics(string Quantity, IReadOnlyDictionary<string, double> Values) : IStorable<Metrics>, IViewable, ITabular
{
    /// <inheritdoc/>
    public long Bytes => 128 + 64L * Values.Count;

    int ITabular.Rows => Values.Count;

    /// <inheritdoc/>
    public static Metrics FromArrays(IReadOnlyDictionary<string, NdArray> arrays)
    {
        var names = Encoding.UTF8.GetString(arrays["names"].As<byte>()).Split('\n');
        return new(names[0], names.Skip(1).Zip(arrays["values"].As<double>().ToArray()).ToDictionary());
    }

    /// <summary>The arrays <c>values</c> and <c>names</c>, which is UTF-8 text with the quantity and then each name on a line.</summary>
    public IReadOnlyDictionary<string, NdArray> ToArrays() =>
        new Dictionary<string, NdArray>
        {
            ["names"] = NdArray.Of<byte>(Encoding.UTF8.GetBytes(string.Join('\n', Values.Keys.Prepend(Quantity)))),
            ["values"] = NdArray.Of<double>([.. Values.Values]),
        };

    /// <inheritdoc/>
    public View Show(StreamHeader header) => new ValuesView(Quantity, Values);

    double[] ITabular.Row(int index) => [Values.Values.ElementAt(index)];

    string ITabular.NameOf(int index) => Values.Keys.ElementAt(index);

    ITabular ITabular.With(IReadOnlyList<(int Index, double[] Cells)> rows) =>
        new Metrics(
            Quantity,
            rows.Where(row => !double.IsNaN(row.Cells[0])).ToDictionary(row => Values.Keys.ElementAt(row.Index), row => row.Cells[0])
        );
}
