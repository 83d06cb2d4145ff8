using System.Numerics;
using System.Runtime.CompilerServices;

namespace Wavegraph.Algorithms.Numerics;

/// <summary>A matrix, or a part of one, in single precision with its real and imaginary parts apart. Copies share their values.</summary>
public readonly struct ComplexMatrix
{
    private readonly AlignedFloats real,
        imaginary;
    private readonly int start,
        stride;

    /// <summary>A matrix of zeros, whose rows are padded to whole vectors.</summary>
    public ComplexMatrix(int rows, int columns)
    {
        (Rows, Columns, stride) = (rows, columns, Simd.Padded(columns, columns > Simd.Lanes ? Simd.MostLanes : Simd.Lanes));
        (real, imaginary) = (new(checked(rows * stride)), new(rows * stride));
    }

    private ComplexMatrix(in ComplexMatrix whole, int offset, int rows, int columns, int stride) =>
        (real, imaginary, start, Rows, Columns, this.stride) = (whole.real, whole.imaginary, whole.start + offset, rows, columns, stride);

    public int Rows { get; }

    public int Columns { get; }

    public Complex this[int row, int column]
    {
        get => new(real.Span[start + row * stride + column], imaginary.Span[start + row * stride + column]);
        set =>
            (real.Span[start + row * stride + column], imaginary.Span[start + row * stride + column]) = (
                (float)value.Real,
                (float)value.Imaginary
            );
    }

    public static ComplexMatrix Create(int rows, int columns, Func<int, int, Complex> value)
    {
        var matrix = new ComplexMatrix(rows, columns);
        for (var i = 0; i < rows * columns; i++)
            matrix[i / columns, i % columns] = value(i / columns, i % columns);
        return matrix;
    }

    [MethodImpl(Simd.Inline)]
    public Span<float> RealOf(int row) => real.Span.Slice(start + row * stride, Columns);

    [MethodImpl(Simd.Inline)]
    public Span<float> ImaginaryOf(int row) => imaginary.Span.Slice(start + row * stride, Columns);

    public ComplexMatrix RowRange(int first, int count) => new(this, first * stride, count, Columns, stride);

    public ComplexMatrix ColumnRange(int first, int count) => new(this, first, Rows, count, stride);

    /// <summary>One row, seen as a matrix of this many rows.</summary>
    public ComplexMatrix Folded(int row, int rows) => new(this, row * stride, rows, Columns / rows, Columns / rows);

    /// <summary>Sets this matrix to left·right. Its rows, and those of <paramref name="right"/>, are taken as whole vectors.</summary>
    [MethodImpl(Simd.Hot)]
    public void SetProduct(in ComplexMatrix left, in ComplexMatrix right)
    {
        var width = Simd.Padded(Columns);
        var shapesAgree = left.Rows == Rows && left.Columns == right.Rows && right.Columns == Columns;
        if (!shapesAgree || !Holds(width) || !right.Holds(width) || !left.Holds(left.Columns))
            throw new ArgumentException("The shapes do not fit.");
        var column = 0;
        for (; Simd.IsWide && column + Sixteen.Count <= width; column += Sixteen.Count)
            SetColumns<Sixteen>(column, left, right);
        for (; column < width; column += Eight.Count)
            SetColumns<Eight>(column, left, right);
    }

    /// <summary>Writes this matrix times its conjugate transpose, [row, row]. The rows' padding must be zero.</summary>
    [MethodImpl(Simd.Hot)]
    public void Gram(Span<Complex> into)
    {
        var width = Simd.Padded(Columns, stride % Simd.MostLanes == 0 ? Simd.MostLanes : Simd.Lanes);
        if (!Holds(width))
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
        sumReal = T.Fma(y, negatedIm, T.Fma(x, re, sumReal));
        sumImaginary = T.Fma(y, re, T.Fma(x, im, sumImaginary));
    }

    [MethodImpl(Simd.Hot)]
    private unsafe void SetColumns<T>(int column, in ComplexMatrix left, in ComplexMatrix right)
        where T : unmanaged, ILanes<T>
    {
        fixed (
            float* leftReal = left.real.Span,
                leftImaginary = left.imaginary.Span,
                rightReal = right.real.Span,
                rightImaginary = right.imaginary.Span,
                ownReal = real.Span,
                ownImaginary = imaginary.Span
        )
        {
            // Four rows at a time. Beyond the end, the last row is computed again.
            for (var row = 0; row < Rows; row += 4)
            {
                var (second, third, fourth) = (Math.Min(1, Rows - 1 - row), Math.Min(2, Rows - 1 - row), Math.Min(3, Rows - 1 - row));
                nint b = second * left.stride,
                    c = third * left.stride,
                    d = fourth * left.stride,
                    step = right.stride;
                float* x = leftReal + left.start + row * left.stride,
                    y = leftImaginary + left.start + row * left.stride;
                float* u = rightReal + right.start + column,
                    v = rightImaginary + right.start + column;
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

                u = ownReal + start + row * stride + column;
                v = ownImaginary + start + row * stride + column;
                (*(T*)u, *(T*)(u + second * stride), *(T*)(u + third * stride), *(T*)(u + fourth * stride)) = (ar, br, cr, dr);
                (*(T*)v, *(T*)(v + second * stride), *(T*)(v + third * stride), *(T*)(v + fourth * stride)) = (ai, bi, ci, di);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private unsafe void Gram<T>(Span<Complex> into, int width)
        where T : unmanaged, ILanes<T>
    {
        fixed (
            float* x = &real.Span[start],
                y = &imaginary.Span[start]
        )
        {
            // Two rows by two, in the lower triangle.
            for (var i = 0; i < Rows; i += 2)
            {
                for (var j = 0; j <= i; j += 2)
                {
                    var (nextI, nextJ) = (Math.Min(i + 1, Rows - 1), Math.Min(j + 1, Rows - 1));
                    nint a = i * stride,
                        b = nextI * stride,
                        c = j * stride,
                        d = nextJ * stride;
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
    }

    private bool Holds(int width) => start >= 0 && (Rows == 0 || start + (long)(Rows - 1) * stride + width <= real.Length);

    [MethodImpl(Simd.Inline)]
    private void StorePair(Span<Complex> into, int i, int j, float re, float im)
    {
        into[i * Rows + j] = new(re, i == j ? 0 : im);
        into[j * Rows + i] = new(re, i == j ? 0 : -im);
    }
}
