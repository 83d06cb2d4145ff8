using System.Runtime.CompilerServices;
using Wavegraph.Numerics;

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

    /// <summary>From the least to the greatest of whole vectors of values.</summary>
    [MethodImpl(Simd.Hot)]
    public static Interval Around<T>(Span<float> values)
        where T : unmanaged, ILanes<T>
    {
        T low = float.PositiveInfinity,
            high = float.NegativeInfinity;
        foreach (var value in Simd.Vectors<T>(values))
            (low, high) = (T.Min(value, low), T.Max(value, high));
        return new(Simd.Least(low), -Simd.Least(-high));
    }
}
