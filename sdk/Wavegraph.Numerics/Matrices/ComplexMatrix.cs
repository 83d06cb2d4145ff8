using System.Numerics;
using System.Runtime.CompilerServices;

namespace Wavegraph.Numerics;

/// <summary>A matrix, or a part of one, in single precision with its real and imaginary parts apart. Copies share their values.</summary>
public readonly struct ComplexMatrix
{
    private readonly RealMatrix real,
        imaginary;

    /// <summary>A matrix of zeros, whose rows are padded to whole vectors.</summary>
    public ComplexMatrix(int rows, int columns) => (real, imaginary) = (new(rows, columns), new(rows, columns));

    [MethodImpl(Simd.Inline)]
    private ComplexMatrix(in RealMatrix real, in RealMatrix imaginary) => (this.real, this.imaginary) = (real, imaginary);

    /// <summary>The number of rows.</summary>
    public int Rows => real.Rows;

    /// <summary>The number of columns.</summary>
    public int Columns => real.Columns;

    private int Stride => real.Stride;

    /// <summary>One value.</summary>
    public Complex this[int row, int column]
    {
        [MethodImpl(Simd.Inline)]
        get => new(RealOf(row)[column], ImaginaryOf(row)[column]);
        [MethodImpl(Simd.Inline)]
        set => (RealOf(row)[column], ImaginaryOf(row)[column]) = ((float)value.Real, (float)value.Imaginary);
    }

    /// <summary>A matrix from a function of row and column.</summary>
    public static ComplexMatrix Create(int rows, int columns, Func<int, int, Complex> value)
    {
        var matrix = new ComplexMatrix(rows, columns);
        for (var i = 0; i < rows * columns; i++)
            matrix[i / columns, i % columns] = value(i / columns, i % columns);
        return matrix;
    }

    /// <summary>A row's real parts.</summary>
    [MethodImpl(Simd.Inline)]
    public Span<float> RealOf(int row) => real.Row(row);

    /// <summary>A row's imaginary parts.</summary>
    [MethodImpl(Simd.Inline)]
    public Span<float> ImaginaryOf(int row) => imaginary.Row(row);

    /// <summary>Some rows, which share their values with this matrix.</summary>
    [MethodImpl(Simd.Hot)]
    public ComplexMatrix RowRange(int first, int count) => new(real.RowRange(first, count), imaginary.RowRange(first, count));

    /// <summary>Some columns, which share their values with this matrix.</summary>
    [MethodImpl(Simd.Hot)]
    public ComplexMatrix ColumnRange(int first, int count) => new(real.ColumnRange(first, count), imaginary.ColumnRange(first, count));

    /// <summary>One row, seen as a matrix of this many rows.</summary>
    [MethodImpl(Simd.Hot)]
    public ComplexMatrix Folded(int row, int rows) => new(real.Folded(row, rows), imaginary.Folded(row, rows));

    /// <inheritdoc cref="RealMatrix.SetProduct"/>
    public void SetProduct(in RealMatrix left, in ComplexMatrix right)
    {
        real.SetProduct(left, right.real);
        imaginary.SetProduct(left, right.imaginary);
    }

    /// <inheritdoc cref="RealMatrix.SetProduct"/>
    public void SetProduct(in ComplexMatrix left, in RealMatrix right)
    {
        real.SetProduct(left.real, right);
        imaginary.SetProduct(left.imaginary, right);
    }

    /// <inheritdoc cref="RealMatrix.SetProduct"/>
    [MethodImpl(Simd.Hot)]
    public void SetProduct(in ComplexMatrix left, in ComplexMatrix right)
    {
        var (width, column) = (real.WidthAsProduct(left.real, right.real), 0);
        for (; Simd.IsWide && column + Sixteen.Count <= width; column += Sixteen.Count)
            SetColumns<Sixteen>(column, left, right);
        for (; column < width; column += Eight.Count)
            SetColumns<Eight>(column, left, right);
    }

    /// <summary>Writes this matrix times its conjugate transpose, [row, row]. The rows' padding must be zero.</summary>
    [MethodImpl(Simd.Hot)]
    public void Gram(Span<Complex> into)
    {
        var width = Simd.Padded(Columns, Stride % Simd.MostLanes == 0 ? Simd.MostLanes : Simd.Lanes);
        if (!real.Holds(width))
            throw new InvalidOperationException("The rows are not padded.");
        if (Simd.IsWide && width % Sixteen.Count == 0)
            Gram<Sixteen>(into, width);
        else
            Gram<Eight>(into, width);
    }

    // sum += (x + jy)·(re + j·im)
    [MethodImpl(Simd.Inline)]
    private static void AddProduct<T>(ref T sumReal, ref T sumImaginary, T x, T y, T re, T im, T negatedIm)
        where T : unmanaged, ILanes<T>
    {
        T.AddProduct(ref sumReal, x, re);
        T.AddProduct(ref sumImaginary, x, im);
        T.AddProduct(ref sumReal, y, negatedIm);
        T.AddProduct(ref sumImaginary, y, re);
    }

    [MethodImpl(Simd.Hot)]
    private unsafe void SetColumns<T>(int column, in ComplexMatrix left, in ComplexMatrix right)
        where T : unmanaged, ILanes<T>
    {
        // Four rows at a time. Beyond the end, the last row is computed again.
        for (var row = 0; row < Rows; row += 4)
        {
            var (second, third, fourth) = (Math.Min(1, Rows - 1 - row), Math.Min(2, Rows - 1 - row), Math.Min(3, Rows - 1 - row));
            nint b = second * left.Stride,
                c = third * left.Stride,
                d = fourth * left.Stride,
                step = right.Stride;
            float* x = left.real.Address + row * left.Stride,
                y = left.imaginary.Address + row * left.Stride;
            float* u = right.real.Address + column,
                v = right.imaginary.Address + column;
            T ar = default,
                ai = default,
                br = default,
                bi = default,
                cr = default,
                ci = default,
                dr = default,
                di = default;
            for (var end = x + left.Columns; x < end; x++, y++, u += step, v += step)
            {
                T re = *(T*)u,
                    im = *(T*)v,
                    negated = -im;
                AddProduct(ref ar, ref ai, *x, *y, re, im, negated);
                AddProduct(ref br, ref bi, x[b], y[b], re, im, negated);
                AddProduct(ref cr, ref ci, x[c], y[c], re, im, negated);
                AddProduct(ref dr, ref di, x[d], y[d], re, im, negated);
            }

            u = real.Address + row * Stride + column;
            v = imaginary.Address + row * Stride + column;
            (*(T*)u, *(T*)(u + second * Stride), *(T*)(u + third * Stride), *(T*)(u + fourth * Stride)) = (ar, br, cr, dr);
            (*(T*)v, *(T*)(v + second * Stride), *(T*)(v + third * Stride), *(T*)(v + fourth * Stride)) = (ai, bi, ci, di);
        }
    }

    [MethodImpl(Simd.Hot)]
    private unsafe void Gram<T>(Span<Complex> into, int width)
        where T : unmanaged, ILanes<T>
    {
        float* x = real.Address,
            y = imaginary.Address;

        // Two rows by two, in the lower triangle.
        for (var i = 0; i < Rows; i += 2)
        {
            for (var j = 0; j <= i; j += 2)
            {
                var (nextI, nextJ) = (Math.Min(i + 1, Rows - 1), Math.Min(j + 1, Rows - 1));
                nint a = i * Stride,
                    b = nextI * Stride,
                    c = j * Stride,
                    d = nextJ * Stride;
                T acr = default,
                    aci = default,
                    adr = default,
                    adi = default,
                    bcr = default,
                    bci = default,
                    bdr = default,
                    bdi = default;
                for (float* u = x, v = y; u < x + width; u += T.Count, v += T.Count)
                {
                    T ar = *(T*)(u + a),
                        ai = *(T*)(v + a),
                        br = *(T*)(u + b),
                        bi = *(T*)(v + b);
                    T re = *(T*)(u + c),
                        im = *(T*)(v + c),
                        conjugate = -im;
                    AddProduct(ref acr, ref aci, ar, ai, re, conjugate, im);
                    AddProduct(ref bcr, ref bci, br, bi, re, conjugate, im);
                    (re, im) = (*(T*)(u + d), *(T*)(v + d));
                    conjugate = -im;
                    AddProduct(ref adr, ref adi, ar, ai, re, conjugate, im);
                    AddProduct(ref bdr, ref bdi, br, bi, re, conjugate, im);
                }

                StorePair(into, i, j, T.Sum(acr), T.Sum(aci));
                StorePair(into, i, nextJ, T.Sum(adr), T.Sum(adi));
                StorePair(into, nextI, j, T.Sum(bcr), T.Sum(bci));
                StorePair(into, nextI, nextJ, T.Sum(bdr), T.Sum(bdi));
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private void StorePair(Span<Complex> into, int i, int j, float re, float im)
    {
        into[i * Rows + j] = new(re, i == j ? 0 : im);
        into[j * Rows + i] = new(re, i == j ? 0 : -im);
    }
}
