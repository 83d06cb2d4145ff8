using System.Runtime.CompilerServices;

namespace Wavegraph.Numerics;

/// <summary>A matrix, or a part of one, in single precision. Copies share their values.</summary>
public readonly struct RealMatrix
{
    private readonly AlignedFloats values;
    private readonly int start;

    /// <summary>A matrix of zeros, whose rows are padded to whole vectors.</summary>
    public RealMatrix(int rows, int columns)
    {
        (Rows, Columns, Stride) = (rows, columns, Simd.Padded(columns, columns > Simd.Lanes ? Simd.MostLanes : Simd.Lanes));
        values = new(checked(rows * Stride));
    }

    [MethodImpl(Simd.Inline)]
    private RealMatrix(in RealMatrix whole, int offset, int rows, int columns, int stride) =>
        (values, start, Rows, Columns, Stride) = (whole.values, whole.start + offset, rows, columns, stride);

    /// <summary>The number of rows.</summary>
    public int Rows { get; }

    /// <summary>The number of columns.</summary>
    public int Columns { get; }

    internal int Stride { get; }

    internal unsafe float* Address
    {
        [MethodImpl(Simd.Inline)]
        get => values.Address + start;
    }

    /// <summary>A matrix from a function of row and column.</summary>
    public static RealMatrix Create(int rows, int columns, Func<int, int, double> value)
    {
        var matrix = new RealMatrix(rows, columns);
        for (var i = 0; i < rows * columns; i++)
            matrix.Row(i / columns)[i % columns] = (float)value(i / columns, i % columns);
        return matrix;
    }

    /// <summary>One row's values.</summary>
    [MethodImpl(Simd.Inline)]
    public Span<float> Row(int row) => values.Span.Slice(start + row * Stride, Columns);

    /// <summary>Some rows, which share their values with this matrix.</summary>
    [MethodImpl(Simd.Inline)]
    public RealMatrix RowRange(int first, int count) => new(this, first * Stride, count, Columns, Stride);

    /// <summary>Some columns, which share their values with this matrix.</summary>
    [MethodImpl(Simd.Inline)]
    public RealMatrix ColumnRange(int first, int count) => new(this, first, Rows, count, Stride);

    /// <summary>One row, seen as a matrix of this many rows.</summary>
    [MethodImpl(Simd.Inline)]
    public RealMatrix Folded(int row, int rows) => new(this, row * Stride, rows, Columns / rows, Columns / rows);

    /// <summary>Sets this matrix to left·right. Its rows, and those of <paramref name="right"/>, are taken as whole vectors.</summary>
    [MethodImpl(Simd.Hot)]
    public void SetProduct(in RealMatrix left, in RealMatrix right)
    {
        var (width, column) = (WidthAsProduct(left, right), 0);
        for (; Simd.IsWide && column + 2 * Sixteen.Count <= width; column += 2 * Sixteen.Count)
            SetColumns<Sixteen>(column, Sixteen.Count, left, right);
        for (; column < width; column += 2 * Eight.Count)
            SetColumns<Eight>(column, column + Eight.Count < width ? Eight.Count : 0, left, right);
    }

    /// <summary>The columns that a product writes, once it is sure that they all exist.</summary>
    [MethodImpl(Simd.Inline)]
    internal int WidthAsProduct(in RealMatrix left, in RealMatrix right)
    {
        var width = Simd.Padded(Columns);
        var shapesAgree = left.Rows == Rows && left.Columns == right.Rows && right.Columns == Columns;
        return shapesAgree && Holds(width) && right.Holds(width) && left.Holds(left.Columns)
            ? width
            : throw new ArgumentException("The shapes do not fit.");
    }

    [MethodImpl(Simd.Inline)]
    internal bool Holds(int width) => start >= 0 && (Rows == 0 || start + (long)(Rows - 1) * Stride + width <= values.Length);

    [MethodImpl(Simd.Inline)]
    private static void AddProducts<T>(ref T sum, ref T otherSum, T factor, T one, T other)
        where T : unmanaged, ILanes<T>
    {
        T.AddProduct(ref sum, factor, one);
        T.AddProduct(ref otherSum, factor, other);
    }

    // Four rows by two vectors, which lie so far apart. Beyond the end, the last row or vector is computed again.
    [MethodImpl(Simd.Hot)]
    private unsafe void SetColumns<T>(int column, nint apart, in RealMatrix left, in RealMatrix right)
        where T : unmanaged, ILanes<T>
    {
        for (var row = 0; row < Rows; row += 4)
        {
            var (second, third, fourth) = (Math.Min(1, Rows - 1 - row), Math.Min(2, Rows - 1 - row), Math.Min(3, Rows - 1 - row));
            nint b = second * left.Stride,
                c = third * left.Stride,
                d = fourth * left.Stride,
                step = right.Stride;
            float* x = left.Address + row * left.Stride,
                u = right.Address + column;
            T a0 = default,
                a1 = default,
                b0 = default,
                b1 = default,
                c0 = default,
                c1 = default,
                d0 = default,
                d1 = default;
            for (var end = x + left.Columns; x < end; x++, u += step)
            {
                T one = *(T*)u,
                    other = *(T*)(u + apart);
                AddProducts(ref a0, ref a1, *x, one, other);
                AddProducts(ref b0, ref b1, x[b], one, other);
                AddProducts(ref c0, ref c1, x[c], one, other);
                AddProducts(ref d0, ref d1, x[d], one, other);
            }

            u = Address + row * Stride + column;
            (*(T*)u, *(T*)(u + second * Stride), *(T*)(u + third * Stride), *(T*)(u + fourth * Stride)) = (a0, b0, c0, d0);
            u += apart;
            (*(T*)u, *(T*)(u + second * Stride), *(T*)(u + third * Stride), *(T*)(u + fourth * Stride)) = (a1, b1, c1, d1);
        }
    }
}
