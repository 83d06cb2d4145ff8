namespace Wavegraph.Estimation;

/// <summary>A 2 by 2 matrix over the floor's axes.</summary>
public readonly record struct Matrix2(double Xx, double Xy, double Yx, double Yy)
{
    /// <summary>The determinant.</summary>
    public double Determinant => Xx * Yy - Xy * Yx;

    /// <summary>The sum.</summary>
    public static Matrix2 operator +(Matrix2 a, Matrix2 b) => new(a.Xx + b.Xx, a.Xy + b.Xy, a.Yx + b.Yx, a.Yy + b.Yy);

    /// <summary>The difference.</summary>
    public static Matrix2 operator -(Matrix2 a, Matrix2 b) => new(a.Xx - b.Xx, a.Xy - b.Xy, a.Yx - b.Yx, a.Yy - b.Yy);

    /// <summary>A multiple.</summary>
    public static Matrix2 operator *(double scale, Matrix2 a) => new(scale * a.Xx, scale * a.Xy, scale * a.Yx, scale * a.Yy);

    /// <summary>The matrix product.</summary>
    public static Matrix2 operator *(Matrix2 a, Matrix2 b) =>
        new(a.Xx * b.Xx + a.Xy * b.Yx, a.Xx * b.Xy + a.Xy * b.Yy, a.Yx * b.Xx + a.Yy * b.Yx, a.Yx * b.Xy + a.Yy * b.Yy);

    /// <summary>The identity times a value.</summary>
    public static Matrix2 Diagonal(double value) => new(value, 0, 0, value);

    /// <summary>A covariance as a matrix, or null if it is unknown or not positive definite.</summary>
    public static Matrix2? Of(Covariance? covariance) =>
        covariance is var (xx, xy, yy) && xx > 0 && double.IsNormal(xx * yy - xy * xy) && xx * yy > xy * xy ? new(xx, xy, xy, yy) : null;

    /// <summary>The column (ax, ay) times the row (bx, by).</summary>
    public static Matrix2 Outer(double ax, double ay, double bx, double by) => new(ax * bx, ax * by, ay * bx, ay * by);

    /// <summary>The transpose.</summary>
    public Matrix2 Transposed() => new(Xx, Yx, Xy, Yy);

    /// <summary>The mean with the transpose, which keeps rounding errors in a covariance from growing.</summary>
    public Matrix2 Symmetric() => 0.5 * (this + Transposed());

    /// <summary>The inverse, which is not finite where there is none.</summary>
    public Matrix2 Inverse() => 1 / Determinant * new Matrix2(Yy, -Xy, -Yx, Xx);

    /// <summary>The squared Mahalanobis distance of an error that has this covariance.</summary>
    public double Surprise(double x, double y) => (Yy * x * x - (Xy + Yx) * x * y + Xx * y * y) / Determinant;

    /// <summary>The product with the column (x, y).</summary>
    public (double X, double Y) Times(double x, double y) => (Xx * x + Xy * y, Yx * x + Yy * y);
}
