using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Wavegraph.Algorithms.Numerics;

/// <summary>
/// The inverse Fourier transform of a short sequence that is padded with zeros: y[k] = Σ x[n]·exp(+j·2π·n·k/bins). One Cooley-Tukey
/// split makes it two small matrix products that skip the zeros, which for a few hundred bins beats a general FFT.
/// </summary>
public sealed class PaddedTransform
{
    private readonly ComplexMatrix input,
        first,
        twiddles,
        middle,
        second,
        output;
    private readonly int rowBits;

    /// <param name="length">The values in the sequence.</param>
    /// <param name="bins">A power of two, 8 or more.</param>
    public PaddedTransform(int length, int bins)
    {
        var lanes = Simd.IsWide ? Sixteen.Count : Eight.Count;
        var columns = Math.Min(Math.Max((int)BitOperations.RoundUpToPowerOf2((uint)Math.Sqrt(length) / 2), lanes), bins);
        var (rows, pieces) = (bins / columns, (length + columns - 1) / columns);
        Complex Root(long power) => Complex.FromPolarCoordinates(1, Math.Tau * (power % bins) / bins);
        (Bins, rowBits, input, middle, output) = (
            bins,
            BitOperations.Log2((uint)rows),
            new(1, pieces * columns),
            new(1, bins),
            new(1, bins)
        );
        first = ComplexMatrix.Create(rows, pieces, (row, piece) => Root((long)columns * piece * row));
        twiddles = ComplexMatrix.Create(1, bins, (_, at) => Root(at / columns * (at % columns)));
        second = ComplexMatrix.Create(columns, columns, (from, to) => Root((long)rows * from * to));
    }

    public int Bins { get; }

    /// <summary>The sequence's real parts. They stay as they are set, and those beyond its length must stay zero.</summary>
    public Span<float> Real => input.RealOf(0);

    public Span<float> Imaginary => input.ImaginaryOf(0);

    /// <summary>Writes the parts of as many of the first bins as there is room for.</summary>
    [MethodImpl(Simd.Hot)]
    public void FirstBins(Span<float> real, Span<float> imaginary)
    {
        Transform();
        Reorder(output.RealOf(0), real);
        Reorder(output.ImaginaryOf(0), imaginary);
    }

    /// <summary>Adds each bin's squared magnitude.</summary>
    [MethodImpl(Simd.Hot)]
    public void AddPowers(Span<float> into)
    {
        Transform();
        Span<float> real = output.RealOf(0),
            imaginary = output.ImaginaryOf(0);
        for (int row = 0, at = 0; row < first.Rows; row++)
        {
            for (var bin = row; bin < into.Length; bin += first.Rows, at++)
                into[bin] += real[at] * real[at] + imaginary[at] * imaginary[at];
        }
    }

    /// <summary>The bin of the greatest magnitude.</summary>
    [MethodImpl(Simd.Hot)]
    public int StrongestBin()
    {
        Transform();
        Span<Vector256<float>> real = Simd.Vectors(output.RealOf(0)),
            imaginary = Simd.Vectors(output.ImaginaryOf(0));
        var (most, where) = (Vector256<float>.Zero, Vector256<int>.Zero);
        for (var i = 0; i < real.Length; i++)
        {
            var power = Simd.Fma(real[i], real[i], imaginary[i] * imaginary[i]);
            var isMore = Vector256.GreaterThan(power, most);
            most = Vector256.ConditionalSelect(isMore, power, most);
            where = Vector256.ConditionalSelect(isMore.AsInt32(), Vector256.Create(i), where);
        }

        var best = 0;
        for (var lane = 1; lane < Simd.Lanes; lane++)
            best = most[lane] > most[best] ? lane : best;
        var (row, column) = Math.DivRem(where[best] * Simd.Lanes + best, second.Rows);
        return row + (column << rowBits);
    }

    [MethodImpl(Simd.Inline)]
    private void Reorder(ReadOnlySpan<float> from, Span<float> into)
    {
        var (lastRow, columns, bits) = (first.Rows - 1, second.Rows, rowBits);
        for (var bin = 0; bin < into.Length; bin++)
            into[bin] = from[(bin & lastRow) * columns + (bin >> bits)];
    }

    // Leaves bin row + rows·column at [row, column] of the output.
    [MethodImpl(Simd.Hot)]
    private void Transform()
    {
        middle.Folded(0, first.Rows).SetProduct(first, input.Folded(0, first.Columns));
        Span<Vector256<float>> real = Simd.Vectors(middle.RealOf(0)),
            imaginary = Simd.Vectors(middle.ImaginaryOf(0));
        Span<Vector256<float>> cos = Simd.Vectors(twiddles.RealOf(0)),
            sin = Simd.Vectors(twiddles.ImaginaryOf(0));
        for (var i = 0; i < real.Length; i++)
            (real[i], imaginary[i]) = (real[i] * cos[i] - imaginary[i] * sin[i], real[i] * sin[i] + imaginary[i] * cos[i]);
        output.Folded(0, first.Rows).SetProduct(middle.Folded(0, first.Rows), second);
    }
}
