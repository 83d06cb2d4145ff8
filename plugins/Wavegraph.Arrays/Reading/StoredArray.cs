using Wavegraph.Arrays.Storage;

namespace Wavegraph.Arrays.Reading;

/// <summary>One array of a file, not yet read. An element of a cell or of an array of structs has <c>{index}</c> in its name.</summary>
/// <param name="Path">Its file.</param>
/// <param name="Name">Its variable.</param>
/// <param name="Shape">Its lengths, as NumPy or MATLAB shows them.</param>
/// <param name="IsColumnMajor">Whether the first axis varies fastest.</param>
/// <param name="IsComplex">Whether it has imaginary parts.</param>
/// <param name="StatedBytes">What its header says that it unpacks to.</param>
/// <param name="Locate">Finds its numbers, which may take unpacking.</param>
internal sealed record StoredArray(
    string Path,
    string Name,
    int[] Shape,
    bool IsColumnMajor,
    bool IsComplex,
    double StatedBytes,
    Func<(Bytes Source, Numbers Real, Numbers? Imaginary)> Locate
)
{
    public long Count => (long)Size(Shape);

    public static double Size(IEnumerable<int> shape) => shape.Aggregate(1.0, (product, length) => product * length);

    /// <summary>How many elements lie between neighbours along each axis.</summary>
    public static long[] StridesOf(int[] shape, bool isColumnMajor) =>
        [.. shape.Select((_, axis) => (long)Size(isColumnMajor ? shape[..axis] : shape[(axis + 1)..]))];

    /// <summary>The real parts, in the file's order.</summary>
    public IEnumerable<double> Reals()
    {
        var block = new ArrayBlock(Count);
        return block.Steps(this).Select(block.Real);
    }

    /// <summary>Over the values that are finite.</summary>
    public double SumOfMagnitudes()
    {
        var (block, sum) = (new ArrayBlock(Count), 0.0);
        foreach (var at in block.Steps(this))
            sum += double.Hypot(block.Real(at), block.Imaginary(at)) is var magnitude && double.IsFinite(magnitude) ? magnitude : 0;
        return sum;
    }

    public override string ToString() => $"{(IsComplex ? "complex" : "real")} [{string.Join(", ", Shape)}]";
}
