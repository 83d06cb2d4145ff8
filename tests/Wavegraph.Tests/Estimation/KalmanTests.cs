using MathNet.Numerics.LinearAlgebra;
using Wavegraph.Estimation;

namespace Wavegraph.Tests.Estimation;

public class KalmanTests
{
    private static readonly MatrixBuilder<double> Build = Matrix<double>.Build;

    // A merge of unlike states has no zero in its covariance.
    private static readonly PlanarGaussian First = PlanarGaussian.AtRest(1, 2, 0.3, 1) with { Vx = 0.5, Vy = -1 };
    private static readonly PlanarGaussian Second = PlanarGaussian.AtRest(1.4, 1.7, 0.2, 2);
    private static readonly PlanarGaussian Mixed = First.Merge(Second, 0.3);

    [Fact]
    public void A_merge_has_the_moments_of_the_mixture()
    {
        var mean = 0.7 * Mean(First) + 0.3 * Mean(Second);
        Matrix<double> About(PlanarGaussian part) => Spread(part) + (Mean(part) - mean).OuterProduct(Mean(part) - mean);

        AssertState(mean, 0.7 * About(First) + 0.3 * About(Second), Mixed);
    }

    [Fact]
    public void Prediction_is_that_of_the_matrix_form()
    {
        var move = Build
            .DenseOfArray(
                new[,]
                {
                    { 1, 0.1 },
                    { 0, 1 },
                }
            )
            .KroneckerProduct(Build.DenseIdentity(2));
        var kick = Build
            .DenseOfArray(
                new[,]
                {
                    { 0.1 },
                    { 1 },
                }
            )
            .KroneckerProduct(Build.DenseIdentity(2));

        var covariance = move * Spread(Mixed) * move.Transpose() + 0.09 * kick * kick.Transpose();
        AssertState(move * Mean(Mixed), covariance, Mixed.Predict(0.1, MotionNoise.VelocityKick(0.3, 0.1)));
    }

    [Fact]
    public void Two_steps_of_white_acceleration_are_one_of_twice_the_length()
    {
        var whole = Mixed.Predict(0.6, MotionNoise.WhiteAcceleration(2, 0.6));
        var half = MotionNoise.WhiteAcceleration(2, 0.3);

        AssertState(Mean(whole), Spread(whole), Mixed.Predict(0.3, half).Predict(0.3, half));
        Assert.Equal(Mixed.Velocity.Xx + 1.2, whole.Velocity.Xx, 1e-12);
    }

    [Fact]
    public void Update_and_likelihood_are_those_of_the_matrix_form()
    {
        var observe = Build.DenseIdentity(2, 4);
        var innovation = CreateVector.Dense([1.5, 2.2]) - observe * Mean(Mixed);
        var spread = observe * Spread(Mixed) * observe.Transpose() + 0.04 * Build.DenseIdentity(2);
        var gain = Spread(Mixed) * observe.Transpose() * spread.Inverse();

        AssertState(Mean(Mixed) + gain * innovation, Spread(Mixed) - gain * observe * Spread(Mixed), Mixed.Update(1.5, 2.2, 0.2));
        var density = Math.Exp(-(innovation * spread.Solve(innovation)) / 2) / Math.Sqrt((Math.Tau * spread).Determinant());
        Assert.Equal(density, new MeasurementModel(0.2, 1, 1).Density(Mixed, new(1.5, 2.2)), 1e-12);
    }

    private static void AssertState(Vector<double> mean, Matrix<double> covariance, PlanarGaussian found) =>
        Assert.InRange((mean - Mean(found)).L2Norm() + (covariance - Spread(found)).FrobeniusNorm(), 0, 1e-12);

    private static Vector<double> Mean(PlanarGaussian state) => CreateVector.Dense([state.X, state.Y, state.Vx, state.Vy]);

    private static Matrix<double> Spread(PlanarGaussian state)
    {
        static Matrix<double> Block(Matrix2 block) => Build.DenseOfRowMajor(2, 2, [block.Xx, block.Xy, block.Yx, block.Yy]);

        return Build.DenseOfMatrixArray(
            new[,]
            {
                { Block(state.Position), Block(state.Cross) },
                { Block(state.Cross).Transpose(), Block(state.Velocity) },
            }
        );
    }
}
