using System.Runtime.InteropServices;

namespace Wavegraph.Sensing;

/// <summary>The paths that one receive array told apart in one scan. A scan that found nothing is still sent.</summary>
/// <param name="Items">The paths.</param>
[PortType("echoes", Columns = ["excessPath", "angle", "weight"])]
public sealed record Echoes(IReadOnlyList<Echo> Items) : IStorable<Echoes>, IViewable, ITabular
{
    /// <inheritdoc/>
    public long Bytes => 64 + 24L * Items.Count;

    int ITabular.Rows => Items.Count;

    /// <inheritdoc/>
    public static Echoes FromArrays(IReadOnlyDictionary<string, NdArray> arrays) =>
        new(MemoryMarshal.Cast<double, Echo>(arrays["echoes"].As<double>()).ToArray());

    /// <summary>One array, <c>echoes</c>, with the columns excess path, angle and weight.</summary>
    public IReadOnlyDictionary<string, NdArray> ToArrays() =>
        new Dictionary<string, NdArray>
        {
            ["echoes"] = NdArray.Of(MemoryMarshal.Cast<Echo, double>(Items.ToArray().AsSpan()), Items.Count, 3),
        };

    /// <inheritdoc/>
    public View Show(StreamHeader header) =>
        new TableView(
            ["excess path (m)", "angle (rad)", "weight"],
            [.. Items.Select(echo => new[] { $"{echo.ExcessPath:F3}", $"{echo.Angle:F3}", $"{echo.Weight:G3}" })]
        );

    double[] ITabular.Row(int index) => [Items[index].ExcessPath, Items[index].Angle, Items[index].Weight];

    ITabular ITabular.With(IReadOnlyList<(int Index, double[] Cells)> rows) =>
        new Echoes([.. from row in rows where double.IsFinite(row.Cells.Sum()) select new Echo(row.Cells[0], row.Cells[1], row.Cells[2])]);
}

/// <summary>A path from the transmitter, by way of something, to the centre of a line of receive antennas.</summary>
/// <param name="ExcessPath">How much longer it is than the direct path, in metres.</param>
/// <param name="Angle">Radians from broadside, positive towards the last link's antenna.</param>
/// <param name="Weight">Its strength, relative to the others of its scan.</param>
[StructLayout(LayoutKind.Sequential)]
public readonly record struct Echo(double ExcessPath, double Angle, double Weight = 1);
