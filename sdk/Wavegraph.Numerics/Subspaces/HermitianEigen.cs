using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Wavegraph.Numerics;

/// <summary>
/// The eigenproblem of a Hermitian matrix: Householder reflections make it tridiagonal, and QL steps with implicit shifts make
/// that diagonal. Unlike MathNet's, it keeps its scratch and builds only the vectors that are asked for.
/// </summary>
public sealed class HermitianEigen(int size)
{
    private const int MostSteps = 60,
        Lanes = Householder.Lanes;
    private const double Negligible = 1e-15,
        LeastSquare = 1e-280;

    private readonly Householder reflections = new(size);
    private readonly Complex[] matrix = new Complex[size * size],
        vector = new Complex[size];
    private readonly double[] diagonal = new double[size],
        beside = new double[size];
    private Rotation[] rotations = new Rotation[size];
    private int rotationCount;
    private readonly int[] ranking = new int[size];

    // Eigenvectors are built four at a time, one in each lane.
    private readonly Vector256<double>[] builtReal = new Vector256<double>[size],
        builtImaginary = new Vector256<double>[size];
    private int? firstBuilt;

    /// <summary>The matrix, [row, column], to be filled with finite values before each <see cref="Solve"/>.</summary>
    public Span<Complex> Matrix => matrix;

    /// <summary>The eigenvalues, greatest first.</summary>
    public ReadOnlySpan<double> Values => diagonal;

    /// <summary>Finds the <see cref="Values"/> of the <see cref="Matrix"/>.</summary>
    [MethodImpl(Simd.Hot)]
    public void Solve()
    {
        firstBuilt = null;
        reflections.Reduce(matrix, diagonal, beside);
        rotationCount = 0;

        var scale = 0.0;
        for (var i = 0; i < size; i++)
            (scale, ranking[i]) = (Math.Max(scale, Math.Abs(diagonal[i]) + beside[i]), i);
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
        var lane = index % Lanes;
        if (firstBuilt != index - lane)
            Build(index - lane);
        for (var i = 0; i < size; i++)
            vector[i] = new(builtReal[i][lane], builtImaginary[i][lane]);
        return vector;
    }

    [MethodImpl(Simd.Hot)]
    private void Build(int first)
    {
        firstBuilt = first;
        var values = builtReal.AsSpan();
        values.Clear();
        for (var lane = 0; lane < Math.Min(Lanes, size - first); lane++)
            values[ranking[first + lane]] = Vector256<double>.Zero.WithElement(lane, 1);

        // Within a sweep, each rotation hands one value on to the next.
        var (held, place) = (values[0], 0);
        var record = rotations.AsSpan(0, rotationCount);
        for (var i = record.Length - 1; i >= 0; i--)
        {
            var (row, sin, cos) = (record[i].Row, Vector256.Create(record[i].Sin), Vector256.Create(record[i].Cos));
            if (row != place)
            {
                values[place] = held;
                held = values[row];
            }

            var next = values[place = row + 1];
            (values[row], held) = (
                Vector256.MultiplyAddEstimate(cos, held, sin * next),
                Vector256.MultiplyAddEstimate(-sin, held, cos * next)
            );
        }

        values[place] = held;
        reflections.Undo(builtReal, builtImaginary);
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
        if (rotationCount + size > rotations.Length)
            Array.Resize(ref rotations, 2 * rotations.Length);
        Span<double> diagonal = this.diagonal,
            beside = this.beside;
        var gap = (diagonal[first + 1] - diagonal[first]) / 2;
        var coupling = beside[first] * beside[first];
        var pivot = diagonal[last] - diagonal[first] + coupling / (gap + Math.CopySign(Math.Sqrt(gap * gap + coupling), gap));
        var (sin, cos, sinSquared, moved) = (1.0, 1.0, 1.0, 0.0);
        for (var i = last - 1; i >= first; i--)
        {
            // Each rotation waits for the one before. So all that can is found from the length's square, while its root is taken.
            var (bulge, kept, bulgeSquared) = (sin * beside[i], cos * beside[i], beside[i] * beside[i] * sinSquared);
            var square = double.MultiplyAddEstimate(pivot, pivot, bulgeSquared);
            var (inverse, below) = (1 / square, diagonal[i + 1] - moved);
            var length = beside[i + 1] = Math.Sqrt(square);
            if (square < LeastSquare)
            {
                (diagonal[i + 1], beside[last]) = (below, 0);
                return;
            }

            var mixed = double.MultiplyAddEstimate(diagonal[i] - below, bulge, 2 * pivot * kept);
            (sin, cos, sinSquared) = (bulge * inverse * length, pivot * inverse * length, bulgeSquared * inverse);
            (moved, pivot) = (bulge * inverse * mixed, double.MultiplyAddEstimate(pivot * inverse, mixed, -kept));
            diagonal[i + 1] = below + moved;
            rotations[rotationCount++] = new(i, sin, cos);
        }

        (diagonal[first], beside[first], beside[last]) = (diagonal[first] - moved, pivot, 0);
    }

    /// <summary>A rotation of one row with the next.</summary>
    private readonly record struct Rotation(int Row, double Sin, double Cos);
}
