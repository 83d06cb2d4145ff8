namespace Wavegraph.Tracking.Direct;

/// <summary>Bounds of a number, with the arithmetic that keeps them bounds.</summary>
internal readonly record struct Interval(double Low, double High)
{
    public double Middle => (Low + High) / 2;

    public double LeastSize => Math.Max(0, Math.Max(Low, -High));

    public double GreatestSize => Math.Max(-Low, High);

    public static Interval operator +(Interval left, Interval right) => new(left.Low + right.Low, left.High + right.High);

    public static Interval operator -(double left, Interval right) => new(left - right.High, left - right.Low);

    public static Interval operator *(Interval left, double right) =>
        right < 0 ? new(left.High * right, left.Low * right) : new(left.Low * right, left.High * right);
}
