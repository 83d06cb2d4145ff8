using System.Numerics;
using System.Runtime.CompilerServices;

namespace Wavegraph.Numerics;

/// <summary>
/// The leading eigenvectors of the covariance of some snapshots, which is what MUSIC needs. With fewer snapshots than values it
/// solves their small Gram matrix, whose subspace is the same. Set every block, then call <see cref="Estimate"/>.
/// </summary>
public sealed class SignalSubspace
{
    private readonly Smoothing smoothing;
    private readonly ModelOrder rule;
    private readonly HermitianEigen eigen;
    private readonly ComplexMatrix snapshots,
        basis,
        mix,
        transposed;
    private int order;

    /// <summary>Prepares for so many blocks of samples.</summary>
    public SignalSubspace(int blocks, Smoothing smoothing, ModelOrder rule)
    {
        (this.smoothing, this.rule, snapshots) = (smoothing, rule, new(blocks * smoothing.SnapshotsPerBlock, smoothing.Length));
        var size = Math.Min(snapshots.Rows, snapshots.Columns);
        (eigen, basis, mix) = (new(size), new(Math.Min(rule.Most, size), smoothing.Length), new(Math.Min(rule.Most, size), size));
        transposed = HasFewSnapshots ? default : new(snapshots.Columns, snapshots.Rows);
    }

    /// <summary>Orthonormal rows, the strongest first, as many as the model order. Each is laid out as a snapshot.</summary>
    public ComplexMatrix Basis => basis.RowRange(0, order);

    private bool HasFewSnapshots => snapshots.Rows <= snapshots.Columns;

    /// <summary>Takes one block of samples, [row, column].</summary>
    [MethodImpl(Simd.Hot)]
    public void SetBlock(int block, ReadOnlySpan<float> real, ReadOnlySpan<float> imaginary)
    {
        var (snapshot, width) = (block * smoothing.SnapshotsPerBlock, smoothing.SubColumns);
        for (var top = 0; top + smoothing.SubRows <= smoothing.Rows; top++)
        {
            for (var left = 0; left + width <= smoothing.Columns; left++)
            {
                // Whole rows follow each other, and are copied in one piece.
                var run = width == smoothing.Columns ? smoothing.Length : width;
                for (int to = 0, from = top * smoothing.Columns + left; to < smoothing.Length; to += run, from += smoothing.Columns)
                {
                    real.Slice(from, run).CopyTo(snapshots.RealOf(snapshot)[to..]);
                    imaginary.Slice(from, run).CopyTo(snapshots.ImaginaryOf(snapshot)[to..]);
                }

                snapshot++;
                if (smoothing.ForwardBackward)
                    Mirror(snapshot++);
            }
        }
    }

    /// <summary>Finds the <see cref="Basis"/>, and returns the model order. It is 0 where the samples are all zero or any is not finite.</summary>
    [MethodImpl(Simd.Hot)]
    public int Estimate()
    {
        (HasFewSnapshots ? snapshots : Transpose()).Gram(eigen.Matrix);
        var power = 0.0;
        for (var i = 0; i < mix.Columns; i++)
            power += eigen.Matrix[i * mix.Columns + i].Real;
        if (!double.IsFinite(power))
            eigen.Matrix.Clear();
        eigen.Solve();
        order = rule.Of(eigen.Values);
        for (var k = 0; k < order; k++)
        {
            var vector = eigen.Vector(k);
            var scale = 1 / Math.Sqrt(eigen.Values[k]);
            for (var i = 0; i < vector.Length; i++)
            {
                if (HasFewSnapshots)
                    mix[k, i] = scale * Complex.Conjugate(vector[i]);
                else
                    basis[k, i] = vector[i];
            }
        }

        if (HasFewSnapshots)
            Basis.SetProduct(mix.RowRange(0, order), snapshots);
        return order;
    }

    private void Mirror(int snapshot)
    {
        for (var i = 0; i < snapshots.Columns; i++)
            snapshots[snapshot, i] = Complex.Conjugate(snapshots[snapshot - 1, snapshots.Columns - 1 - i]);
    }

    [MethodImpl(Simd.Hot)]
    private ComplexMatrix Transpose()
    {
        for (var row = 0; row < snapshots.Rows; row++)
        {
            for (var column = 0; column < snapshots.Columns; column++)
                transposed[column, row] = snapshots[row, column];
        }

        return transposed;
    }
}
