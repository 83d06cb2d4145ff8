using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Wavegraph.Algorithms.Numerics;

/// <summary>A matrix, or a part of one, in single precision with its real and imaginary parts apart. Copies share their values.</summary>
public readonly struct ComplexMatrix
{
    private readonly float[] real,
        imaginary;
    private readonly int start,
        stride;

    /// <summary>A matrix of zeros, whose rows are padded to whole vectors.</summary>
    public ComplexMatrix(int rows, int columns)
    {
        (Rows, Columns, stride) = (rows, columns, Simd.Padded(columns));
        (real, imaginary) = (new float[checked(rows * stride)], new float[rows * stride]);
    }

    private ComplexMatrix(in ComplexMatrix whole, int offset, int rows, int columns, int stride) =>
        (real, imaginary, start, Rows, Columns, this.stride) = (whole.real, whole.imaginary, whole.start + offset, rows, columns, stride);

    public int Rows { get; }

    public int Columns { get; }

    public Complex this[int row, int column]
    {
        get => new(real[start + row * stride + column], imaginary[start + row * stride + column]);
        set =>
            (real[start + row * stride + column], imaginary[start + row * stride + column]) = ((float)value.Real, (float)value.Imaginary);
    }

    public static ComplexMatrix Create(int rows, int columns, Func<int, int, Complex> value)
    {
        var matrix = new ComplexMatrix(rows, columns);
        for (var i = 0; i < rows * columns; i++)
            matrix[i / columns, i % columns] = value(i / columns, i % columns);
        return matrix;
    }

    [MethodImpl(Simd.Inline)]
    public Span<float> RealOf(int row) => real.AsSpan(start + row * stride, Columns);

    [MethodImpl(Simd.Inline)]
    public Span<float> ImaginaryOf(int row) => imaginary.AsSpan(start + row * stride, Columns);

    public ComplexMatrix RowRange(int first, int count) => new(this, first * stride, count, Columns, stride);

    /// <summary>One row, seen as a matrix of this many rows.</summary>
    public ComplexMatrix Folded(int row, int rows) => new(this, row * stride, rows, Columns / rows, Columns / rows);

    /// <summary>Sets this matrix to left·right. Its rows, and those of <paramref name="right"/>, are taken as whole vectors.</summary>
    [MethodImpl(Simd.Hot)]
    public unsafe void SetProduct(in ComplexMatrix left, in ComplexMatrix right)
    {
        var width = Simd.Padded(Columns);
        var shapesAgree = left.Rows == Rows && left.Columns == right.Rows && right.Columns == Columns;
        if (!shapesAgree || !Holds(width) || !right.Holds(width) || !left.Holds(left.Columns))
            throw new ArgumentException("The shapes do not fit.");
        fixed (
            float* leftReal = left.real,
                leftImaginary = left.imaginary,
                rightReal = right.real,
                rightImaginary = right.imaginary
        )
        {
            for (var column = 0; column < width; column += Simd.Lanes)
            {
                // Four rows at a time. Beyond the end, the last row is computed again.
                for (var row = 0; row < Rows; row += 4)
                {
                    var (second, third, fourth) = (Math.Min(row + 1, Rows - 1), Math.Min(row + 2, Rows - 1), Math.Min(row + 3, Rows - 1));
                    nint b = (second - row) * left.stride,
                        c = (third - row) * left.stride,
                        d = (fourth - row) * left.stride,
                        step = right.stride;
                    float* x = leftReal + left.start + row * left.stride,
                        y = leftImaginary + left.start + row * left.stride;
                    float* u = rightReal + right.start + column,
                        v = rightImaginary + right.start + column;
                    Vector256<float> ar = default,
                        ai = default,
                        br = default,
                        bi = default,
                        cr = default,
                        ci = default,
                        dr = default,
                        di = default;
                    for (var end = x + left.Columns; x < end; x++, y++, u += step, v += step)
                    {
                        Vector256<float> re = Vector256.Load(u),
                            im = Vector256.Load(v),
                            negated = -im;
                        AddProduct(ref ar, ref ai, Vector256.Create(*x), Vector256.Create(*y), re, im, negated);
                        AddProduct(ref br, ref bi, Vector256.Create(x[b]), Vector256.Create(y[b]), re, im, negated);
                        AddProduct(ref cr, ref ci, Vector256.Create(x[c]), Vector256.Create(y[c]), re, im, negated);
                        AddProduct(ref dr, ref di, Vector256.Create(x[d]), Vector256.Create(y[d]), re, im, negated);
                    }

                    Store(row, column, ar, ai);
                    Store(second, column, br, bi);
                    Store(third, column, cr, ci);
                    Store(fourth, column, dr, di);
                }
            }
        }
    }

    /// <summary>Writes this matrix times its conjugate transpose, [row, row]. The rows' padding must be zero.</summary>
    [MethodImpl(Simd.Hot)]
    public unsafe void Gram(Span<Complex> into)
    {
        var width = Simd.Padded(Columns);
        if (!Holds(width))
            throw new InvalidOperationException("The rows are not padded.");
        fixed (
            float* x = &real[start],
                y = &imaginary[start]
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
                    Vector256<float> acr = default,
                        aci = default,
                        adr = default,
                        adi = default;
                    Vector256<float> bcr = default,
                        bci = default,
                        bdr = default,
                        bdi = default;
                    for (float* u = x, v = y; u < x + width; u += Simd.Lanes, v += Simd.Lanes)
                    {
                        Vector256<float> ar = Vector256.Load(u + a),
                            ai = Vector256.Load(v + a),
                            br = Vector256.Load(u + b),
                            bi = Vector256.Load(v + b);
                        Vector256<float> re = Vector256.Load(u + c),
                            im = Vector256.Load(v + c),
                            conjugate = -im;
                        AddProduct(ref acr, ref aci, ar, ai, re, conjugate, im);
                        AddProduct(ref bcr, ref bci, br, bi, re, conjugate, im);
                        (re, im) = (Vector256.Load(u + d), Vector256.Load(v + d));
                        conjugate = -im;
                        AddProduct(ref adr, ref adi, ar, ai, re, conjugate, im);
                        AddProduct(ref bdr, ref bdi, br, bi, re, conjugate, im);
                    }

                    StorePair(into, i, j, acr, aci);
                    StorePair(into, i, nextJ, adr, adi);
                    StorePair(into, nextI, j, bcr, bci);
                    StorePair(into, nextI, nextJ, bdr, bdi);
                }
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void AddProduct(
        ref Vector256<float> sumReal,
        ref Vector256<float> sumImaginary,
        Vector256<float> x,
        Vector256<float> y,
        Vector256<float> re,
        Vector256<float> im,
        Vector256<float> negatedIm
    )
    {
        sumReal = Simd.Fma(y, negatedIm, Simd.Fma(x, re, sumReal));
        sumImaginary = Simd.Fma(y, re, Simd.Fma(x, im, sumImaginary));
    }

    private bool Holds(int width) => start >= 0 && (Rows == 0 || start + (long)(Rows - 1) * stride + width <= real.Length);

    [MethodImpl(Simd.Inline)]
    private void Store(int row, int column, Vector256<float> re, Vector256<float> im)
    {
        re.CopyTo(real.AsSpan(start + row * stride + column));
        im.CopyTo(imaginary.AsSpan(start + row * stride + column));
    }

    [MethodImpl(Simd.Inline)]
    private void StorePair(Span<Complex> into, int i, int j, Vector256<float> re, Vector256<float> im)
    {
        var value = new Complex(Vector256.Sum(re), i == j ? 0 : Vector256.Sum(im));
        into[i * Rows + j] = value;
        into[j * Rows + i] = new(value.Real, -value.Imaginary);
    }
}
