using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Wavegraph.Numerics;

namespace Wavegraph.Tests.Numerics;

public class SubspaceTests
{
    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(5, 7, 9)]
    [InlineData(8, 20, 608)]
    public void Products_are_those_of_MathNet(int rows, int inner, int columns)
    {
        var (left, right, product, gram) = (
            Noise(rows, inner, 1),
            Noise(inner, columns, 2),
            new ComplexMatrix(rows, columns),
            new Complex[rows * rows]
        );

        product.SetProduct(Ours(left), Ours(right));
        Ours(left).Gram(gram);

        AssertNear(left * right, Theirs(product), 1e-5);
        AssertNear(left * left.ConjugateTranspose(), Matrix<Complex>.Build.DenseOfRowMajor(rows, rows, gram), 1e-5);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 2)]
    [InlineData(7, 7)]
    [InlineData(20, 3)]
    [InlineData(20, 20)]
    [InlineData(65, 65)]
    public void Eigenvalues_are_those_of_MathNet_and_the_vectors_rebuild_the_matrix(int size, int rank)
    {
        var factor = Noise(size, rank, size);
        AssertSolves(factor * factor.ConjugateTranspose() - Matrix<Complex>.Build.DenseIdentity(size));
    }

    [Theory]
    [InlineData(1e-44)]
    [InlineData(1)]
    [InlineData(1e38)]
    public void Eigenvalues_of_any_size_that_a_float_holds_are_found_where_they_span_many_decades(double greatest)
    {
        var vectors = Noise(20, 20, seed: 1).QR().Q;
        double[] shares = [.. Enumerable.Range(0, 20).Select(i => i < 16 ? Math.Pow(0.1, i) : 0)];
        var matrix = vectors * Matrix<Complex>.Build.DenseOfDiagonalArray([.. shares]) * vectors.ConjugateTranspose();
        var eigen = new HermitianEigen(20);
        (matrix * greatest).ToRowMajorArray().CopyTo(eigen.Matrix);

        eigen.Solve();

        Assert.Equal(shares, eigen.Values.ToArray(), (share, value) => Math.Abs(share - value / greatest) < 1e-13);
        Assert.Equal(1, vectors.Column(5).ConjugateDotProduct(CreateVector.Dense(eigen.Vector(5).ToArray())).Magnitude, 1e-9);
    }

    [Fact]
    public void Matrices_that_are_diagonal_already_are_solved()
    {
        AssertSolves(Matrix<Complex>.Build.Dense(4, 4));
        AssertSolves(Matrix<Complex>.Build.DenseOfDiagonalArray([1, -3, 1, 0, 5]));
    }

    [Theory]
    [InlineData(6, 4, 9, false)]
    [InlineData(1, 3, 4, true)]
    [InlineData(2, 3, 8, true)]
    public void The_basis_spans_the_leading_eigenvectors_of_the_smoothed_covariance(
        int blocks,
        int subRows,
        int subColumns,
        bool forwardBackward
    )
    {
        var subspace = new SignalSubspace(blocks, new(4, 9, subRows, subColumns, forwardBackward), new(3, 60));
        var covariance = Matrix<Complex>.Build.Dense(subRows * subColumns, subRows * subColumns);
        for (var index = 0; index < blocks; index++)
        {
            var block = Noise(4, 9, index);
            var frame = CsiFrame.Create(4, 9, (row, column) => block[row, column]);
            subspace.SetBlock(index, frame.Real, frame.Imaginary);
            foreach (
                var (top, left) in Enumerable
                    .Range(0, 5 - subRows)
                    .SelectMany(top => Enumerable.Range(0, 10 - subColumns).Select(left => (top, left)))
            )
            {
                var snapshot = CreateVector.Dense(block.SubMatrix(top, subRows, left, subColumns).ToRowMajorArray());
                var mirrored = CreateVector.DenseOfEnumerable(snapshot.Conjugate().Reverse());
                covariance +=
                    snapshot.OuterProduct(snapshot.Conjugate()) + (forwardBackward ? 1 : 0) * mirrored.OuterProduct(mirrored.Conjugate());
            }
        }

        Assert.Equal(3, subspace.Estimate());

        var leading = covariance.Evd(Symmetricity.Hermitian).EigenVectors.SubMatrix(0, covariance.RowCount, covariance.RowCount - 3, 3);
        AssertNear(leading * leading.ConjugateTranspose(), Theirs(subspace.Basis).Transpose() * Theirs(subspace.Basis).Conjugate(), 1e-4);
    }

    [Theory]
    [InlineData(0f)]
    [InlineData(float.NaN)]
    [InlineData(float.PositiveInfinity)]
    public void Samples_that_say_nothing_have_order_zero(float value)
    {
        var subspace = new SignalSubspace(1, new(2, 2, 1, 2), new(2, 20));
        subspace.SetBlock(0, [value, 0, 0, 0], new float[4]);

        Assert.Equal(0, subspace.Estimate());
    }

    [Theory]
    [InlineData(8, 25, 0, 4)]
    [InlineData(8, 25, 2, 3)]
    [InlineData(8, 15, 2, 2)]
    [InlineData(1, 25, 2, 1)]
    public void The_order_is_limited_by_the_cap_the_range_and_the_noise(int most, double rangeDb, double overNoise, int order) =>
        Assert.Equal(order, new ModelOrder(most, rangeDb, overNoise).Of([1000, 100, 10, 4, 3]));

    private static void AssertSolves(Matrix<Complex> matrix)
    {
        var eigen = new HermitianEigen(matrix.RowCount);
        matrix.ToRowMajorArray().CopyTo(eigen.Matrix);
        eigen.Solve();

        var values = eigen.Values.ToArray();
        var vectors = Matrix<Complex>.Build.DenseOfColumnArrays(values.Select((_, index) => eigen.Vector(index).ToArray()));
        var expected = matrix.Evd(Symmetricity.Hermitian).EigenValues.Select(value => value.Real).OrderDescending();
        Assert.Equal(expected, values, (a, b) => Math.Abs(a - b) < 1e-10);
        AssertNear(matrix, vectors * Matrix<Complex>.Build.DenseOfDiagonalArray([.. values]) * vectors.ConjugateTranspose(), 1e-10);
        AssertNear(Matrix<Complex>.Build.DenseIdentity(values.Length), vectors.ConjugateTranspose() * vectors, 1e-10);
    }

    private static void AssertNear(Matrix<Complex> expected, Matrix<Complex> found, double tolerance) =>
        Assert.InRange((expected - found).Enumerate().Max(value => value.Magnitude), 0, tolerance);

    private static Matrix<Complex> Noise(int rows, int columns, int seed)
    {
        var random = new Random(seed);
        return Matrix<Complex>.Build.Dense(rows, columns, (_, _) => new(random.NextDouble() - 0.5, random.NextDouble() - 0.5));
    }

    private static ComplexMatrix Ours(Matrix<Complex> matrix) =>
        ComplexMatrix.Create(matrix.RowCount, matrix.ColumnCount, (row, column) => matrix[row, column]);

    private static Matrix<Complex> Theirs(ComplexMatrix matrix) =>
        Matrix<Complex>.Build.Dense(matrix.Rows, matrix.Columns, (row, column) => matrix[row, column]);
}
