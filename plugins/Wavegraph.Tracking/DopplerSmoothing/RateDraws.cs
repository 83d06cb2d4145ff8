using System.Numerics;
using System.Runtime.CompilerServices;
using Wavegraph.Numerics;

namespace Wavegraph.Tracking.DopplerSmoothing;

/// <summary>
/// Draws the rate that one link shows for each of many walkers, side by side. Each prediction is tried at a comb of rates that is
/// shifted at random, which estimates its likelihood without bias, and one tooth is drawn by its weight.
/// </summary>
internal sealed class RateDraws(int capacity, VectorRandom random)
{
    // How far a link's line strays from the body's rate with each step, in metres a second.
    private const float Blur = 0.15f;

    // The comb, whose spacing is in deviations. It reaches as far as a likelihood can lift a normal distribution.
    private const int Teeth = 16;
    private const float Spacing = 0.47f;

    private readonly Vector4[] gradients = new Vector4[capacity];
    private readonly float[] expected = Padded(capacity),
        variances = Padded(capacity),
        starts = Padded(capacity),
        drawn = Padded(capacity),
        logTotals = Padded(capacity),
        logsAtDrawn = Padded(capacity),
        uniforms = new float[2 * Simd.Padded(capacity, Simd.MostLanes)];

    /// <summary>Says what a walker predicts.</summary>
    [MethodImpl(Simd.Inline)]
    public void Expect(int i, in Walker walker, float rate, Vector4 gradient) =>
        (expected[i], gradients[i], variances[i]) = (rate, gradient, walker.Variance(gradient));

    /// <summary>Says where the likelihood of the walker's rates starts.</summary>
    [MethodImpl(Simd.Inline)]
    public void Use(int i, int start) => starts[i] = start;

    /// <summary>Draws for the first so many.</summary>
    public void Draw(int count, float[] likelihoods)
    {
        count = Simd.Padded(count, Simd.MostLanes);
        random.FillUniform(uniforms.AsSpan(0, 2 * count), 0, 1);
        if (Simd.IsWide)
            Draw<Sixteen>(count, likelihoods);
        else
            Draw<Eight>(count, likelihoods);
    }

    [MethodImpl(Simd.Inline)]
    public int Drawn(int i) => float.ConvertToIntegerNative<int>(drawn[i]);

    [MethodImpl(Simd.Inline)]
    public float LogLikelihoodOfDrawn(int i) => logsAtDrawn[i];

    /// <summary>Updates a walker by what was drawn, and gives the log-likelihood of its prediction.</summary>
    [MethodImpl(Simd.Inline)]
    public float Update(int i, ref Walker walker)
    {
        walker.Update(gradients[i], (drawn[i] - Rates.Zero) * Rates.Step - expected[i], 1 / (Blur * Blur));
        return logTotals[i];
    }

    private static float[] Padded(int count) => new float[Simd.Padded(count, Simd.MostLanes)];

    [MethodImpl(Simd.Hot)]
    private unsafe void Draw<T>(int count, float[] likelihoods)
        where T : unmanaged, ILanes<T>
    {
        Span<T> sums = stackalloc T[Teeth];
        Span<T> values = stackalloc T[Teeth];
        var places = stackalloc T[Teeth];
        fixed (float* table = likelihoods)
        {
            for (var i = 0; i < count / T.Count; i++)
            {
                var deviation = T.Sqrt(T.Max(Simd.Vectors<T>(variances)[i], 0) + Blur * Blur) * (1 / Rates.Step);
                var first = (Simd.Vectors<T>(uniforms)[2 * i] - Teeth / 2) * Spacing;
                var origin = T.Fma(first, deviation, T.Fma(Simd.Vectors<T>(expected)[i], 1 / Rates.Step, Rates.Zero));
                var (step, start) = (deviation * Spacing, Simd.Vectors<T>(starts)[i]);
                for (var tooth = 0; tooth < Teeth; tooth++)
                    places[tooth] = T.ToInteger(start + OnGrid(T.Fma(step, tooth, origin)));

                // From tooth to tooth the normal density changes by a ratio that itself changes by a constant one.
                var density = Simd.ExpOfNegative(first * first * -0.5f) * (Spacing / MathF.Sqrt(MathF.Tau));
                var (ratio, total) = (1 / Simd.ExpOfNegative(T.Fma(first, Spacing, Spacing * Spacing / 2)), (T)1e-20f);
                for (var tooth = 0; tooth < Teeth; tooth++)
                {
                    values[tooth] = T.Lookup(table, (uint*)(places + tooth), 0, likelihoods.Length);
                    sums[tooth] = total = T.Fma(values[tooth], density, total);
                    density *= ratio;
                    ratio *= MathF.Exp(-Spacing * Spacing);
                }

                var (target, chosen, value) = (total * Simd.Vectors<T>(uniforms)[2 * i + 1], (T)0, values[0]);
                for (var tooth = 1; tooth < Teeth; tooth++)
                {
                    var isLater = sums[tooth - 1] < target;
                    (chosen, value) = (T.Choose(isLater, tooth, chosen), T.Choose(isLater, values[tooth], value));
                }

                Simd.Vectors<T>(drawn)[i] = OnGrid(T.Fma(step, chosen, origin));
                Simd.Vectors<T>(logTotals)[i] = Simd.Log(total);
                Simd.Vectors<T>(logsAtDrawn)[i] = Simd.Log(value + 1e-20f);
            }
        }
    }

    // By comparisons, so that NaN too gives a place that can be looked up.
    [MethodImpl(Simd.Inline)]
    private static T OnGrid<T>(T place)
        where T : unmanaged, ILanes<T> => T.Min(T.Round(place) & (place > 0), Rates.Count - 1);
}
