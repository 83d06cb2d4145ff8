namespace Wavegraph.Simulation.Placing;

/// <summary>A symmetric matrix over the floor's two axes: a covariance, or the information that is its inverse.</summary>
internal readonly record struct Symmetric(double Xx, double Xy, double Yy)
{
    public double Trace => Xx + Yy;

    private double Determinant => Math.Max(Xx * Yy - Xy * Xy, 1e-30);

    public static Symmetric operator +(Symmetric a, Symmetric b) => new(a.Xx + b.Xx, a.Xy + b.Xy, a.Yy + b.Yy);

    public static Symmetric operator -(Symmetric a, Symmetric b) => a + -1 * b;

    public static Symmetric operator *(double scale, Symmetric a) => new(scale * a.Xx, scale * a.Xy, scale * a.Yy);

    public static Symmetric Round(double size) => new(size, 0, size);

    public static Symmetric Outer(Point3 a) => new(a.X * a.X, a.X * a.Y, a.Y * a.Y);

    public Symmetric Inverse() => 1 / Determinant * new Symmetric(Yy, -Xy, Xx);

    public Point3 Times(Point3 a) => new(Xx * a.X + Xy * a.Y, Xy * a.X + Yy * a.Y, 0);
}
