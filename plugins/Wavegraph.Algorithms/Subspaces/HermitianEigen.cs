using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Wavegraph.Algorithms.Numerics;

namespace Wavegraph.Algorithms.Subspaces;

/// <summary>
/// The eigenproblem of a Hermitian matrix: Householder reflections make it tridiagonal, and QL steps with implicit shifts make
/// that diagonal. Unlike MathNet's, it keeps its scratch and builds only the vectors that are asked for.
/// </summary>
public sealed class HermitianEigen(int size)
{
    private const int MostSteps = 60;
    private const double Negligible = 1e-15;

    private readonly Complex[] matrix = new Complex[size * size],
        phases = new Complex[size],
        work = new Complex[size];
    private readonly double[] diagonal = new double[size],
        beside = new double[size],
        rotations = new double[size * Width(size)];
    private readonly int[] ranking = new int[size];

    /// <summary>The matrix, [row, column], to be filled with finite values before each <see cref="Solve"/>, which overwrites it.</summary>
    public Span<Complex> Matrix => matrix;

    /// <summary>The eigenvalues, greatest first.</summary>
    public ReadOnlySpan<double> Values => diagonal;

    [MethodImpl(Simd.Hot)]
    public void Solve()
    {
        phases[0] = 1;
        for (var k = 0; k < size; k++)
            Reflect(k);
        Array.Clear(rotations);
        for (var i = 0; i < size; i++)
            (rotations[i * Width(size) + i], ranking[i]) = (1, i);

        var scale = 0.0;
        for (var i = 0; i < size; i++)
            scale = Math.Max(scale, Math.Abs(diagonal[i]) + beside[i]);
        for (var first = 0; first < size; first++)
        {
            for (var step = 0; step < MostSteps && BlockEnd(first, Negligible * scale) is var last && last > first; step++)
                Sweep(first, last);
        }

        for (var i = 1; i < size; i++)
        {
            for (var j = i; j > 0 && diagonal[j] > diagonal[j - 1]; j--)
                (diagonal[j], diagonal[j - 1], ranking[j], ranking[j - 1]) = (diagonal[j - 1], diagonal[j], ranking[j - 1], ranking[j]);
        }
    }

    /// <summary>The unit eigenvector of one of the <see cref="Values"/>. It lasts until the next call.</summary>
    [MethodImpl(Simd.Hot)]
    public ReadOnlySpan<Complex> Vector(int index)
    {
        for (var i = 0; i < size; i++)
            work[i] = phases[i] * rotations[ranking[index] * Width(size) + i];
        for (var k = size - 2; k >= 0; k--)
        {
            Span<Complex> normal = Tail(k, k + 1),
                rest = work.AsSpan(k + 1);
            Subtract(rest, Dot(normal, rest), normal);
        }

        return work;
    }

    private static int Width(int size) => (size + 3) / 4 * 4;

    // conj(a)·b. A vector holds two complex numbers.
    [MethodImpl(Simd.Inline)]
    private static Complex Dot(ReadOnlySpan<Complex> a, ReadOnlySpan<Complex> b)
    {
        var left = MemoryMarshal.Cast<Complex, Vector256<double>>(a);
        var right = MemoryMarshal.Cast<Complex, Vector256<double>>(b);
        Vector256<double> straight = default,
            crossed = default;
        for (var i = 0; i < left.Length; i++)
            (straight, crossed) = (straight + left[i] * right[i], crossed + left[i] * Swapped(right[i]));
        Vector128<double> real = straight.GetLower() + straight.GetUpper(),
            imaginary = crossed.GetLower() + crossed.GetUpper();
        var sum = new Complex(real[0] + real[1], imaginary[0] - imaginary[1]);
        return a.Length % 2 == 0 ? sum : sum + Complex.Conjugate(a[^1]) * b[^1];
    }

    [MethodImpl(Simd.Inline)]
    private static void Subtract(Span<Complex> from, Complex factor, ReadOnlySpan<Complex> values)
    {
        var target = MemoryMarshal.Cast<Complex, Vector256<double>>(from);
        var source = MemoryMarshal.Cast<Complex, Vector256<double>>(values);
        var (real, imaginary) = (Vector256.Create(factor.Real), Vector256.Create(-1.0, 1, -1, 1) * factor.Imaginary);
        for (var i = 0; i < target.Length; i++)
            target[i] -= real * source[i] + imaginary * Swapped(source[i]);
        if (from.Length % 2 == 1)
            from[^1] -= factor * values[^1];
    }

    [MethodImpl(Simd.Inline)]
    private static Vector256<double> Swapped(Vector256<double> pairs) => Vector256.Shuffle(pairs, Vector256.Create(1, 0, 3, 2));

    [MethodImpl(Simd.Inline)]
    private Span<Complex> Tail(int row, int column) => matrix.AsSpan(row * size + column, size - column);

    // Clears column k below its first entry under the diagonal with I - u·uᴴ, and keeps u in row k.
    [MethodImpl(Simd.Hot)]
    private void Reflect(int k)
    {
        var normal = Tail(k, k + 1);
        (diagonal[k], beside[k]) = (matrix[k * size + k].Real, Math.Sqrt(Dot(normal, normal).Real));
        if (normal.IsEmpty)
            return;
        var lead = Math.Sqrt(Dot(normal[..1], normal[..1]).Real);
        var phase = lead > 0 ? Complex.Conjugate(normal[0]) / lead : 1;

        // These phases make the tridiagonal matrix real.
        phases[k + 1] = -phases[k] * phase;
        if (beside[k] == 0)
            return;
        var scale = 1 / Math.Sqrt(beside[k] * (beside[k] + lead));
        foreach (ref var value in normal)
            value *= scale;
        normal[0] += scale * beside[k] * Complex.Conjugate(phase);

        // A -= u·qᴴ + q·uᴴ, where q = A·u - (uᴴ·A·u/2)·u. Rows are conjugate columns, so u and q are held conjugated here.
        var q = work.AsSpan(k + 1);
        for (var i = 0; i < q.Length; i++)
            q[i] = Dot(Tail(k + 1 + i, k + 1), normal);
        Subtract(q, Dot(normal, q).Real / 2, normal);
        for (var i = 0; i < q.Length; i++)
        {
            Subtract(Tail(k + 1 + i, k + 1), Complex.Conjugate(normal[i]), q);
            Subtract(Tail(k + 1 + i, k + 1), Complex.Conjugate(q[i]), normal);
        }

        foreach (ref var value in normal)
            value = Complex.Conjugate(value);
    }

    [MethodImpl(Simd.Inline)]
    private int BlockEnd(int first, double negligible)
    {
        while (first < size - 1 && Math.Abs(beside[first]) > negligible)
            first++;
        return first;
    }

    // One QL step, shifted by the eigenvalue of the leading 2 by 2 corner that is nearer its first entry.
    [MethodImpl(Simd.Hot)]
    private void Sweep(int first, int last)
    {
        var gap = (diagonal[first + 1] - diagonal[first]) / (2 * beside[first]);
        var pivot = diagonal[last] - diagonal[first] + beside[first] / (gap + Math.CopySign(Math.Sqrt(gap * gap + 1), gap));
        var (sin, cos, moved) = (1.0, 1.0, 0.0);
        for (var i = last - 1; i >= first; i--)
        {
            var (bulge, kept) = (sin * beside[i], cos * beside[i]);
            var length = beside[i + 1] = Math.Sqrt(bulge * bulge + pivot * pivot);
            if (length == 0)
            {
                (diagonal[i + 1], beside[last]) = (diagonal[i + 1] - moved, 0);
                return;
            }

            (sin, cos) = (bulge / length, pivot / length);
            var below = diagonal[i + 1] - moved;
            var mixed = (diagonal[i] - below) * sin + 2 * cos * kept;
            (moved, pivot) = (sin * mixed, cos * mixed - kept);
            diagonal[i + 1] = below + moved;
            Rotate(i, sin, cos);
        }

        (diagonal[first], beside[first], beside[last]) = (diagonal[first] - moved, pivot, 0);
    }

    [MethodImpl(Simd.Inline)]
    private void Rotate(int row, double sin, double cos)
    {
        var upper = MemoryMarshal.Cast<double, Vector256<double>>(rotations.AsSpan(row * Width(size), Width(size)));
        var lower = MemoryMarshal.Cast<double, Vector256<double>>(rotations.AsSpan((row + 1) * Width(size), Width(size)));
        for (var i = 0; i < upper.Length; i++)
            (upper[i], lower[i]) = (cos * upper[i] - sin * lower[i], sin * upper[i] + cos * lower[i]);
    }
}
