namespace Wavegraph;

/// <summary>
/// A message that is rows of numbers, under the <see cref="PortTypeAttribute.Columns"/> of its class. Graphs can then filter it,
/// calculate with it and write it as a table. NaN is a cell that is unknown.
/// </summary>
public interface ITabular : IMessage
{
    /// <summary>How many rows it has.</summary>
    int Rows { get; }

    /// <summary>A new array with one row's cells.</summary>
    double[] Row(int index);

    /// <summary>A row's name, where rows have names.</summary>
    string? NameOf(int index) => null;

    /// <summary>A message like this one, of some of its rows with these cells.</summary>
    ITabular With(IReadOnlyList<(int Index, double[] Cells)> rows);
}
