using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Wavegraph.Numerics;

namespace Wavegraph.Tracking.DopplerSmoothing;

/// <summary>
/// What one walker or two do to a link's spectrum. Each makes a narrow line, from the torso, on a wide one, from limbs and walls,
/// over a flat floor. The spectrum counts as a few draws from that mixture, so a weak or a stray line costs little.
/// </summary>
internal sealed class LineModel
{
    // The deviation of what lies near zero, in metres a second.
    private const float SlowWidth = 0.55f;

    private readonly float draws,
        floor;

    // A walker's density against a flat spectrum, as [rate that is seen][the walker's rate].
    private readonly float[][] lines;

    // The logs of the mixtures, laid out alike: of a lone walker, and of one beside each kind of interferer, made when first needed.
    private readonly float[] alone;
    private readonly float[]?[] together = new float[]?[Interferer.Kinds];

    public LineModel(float hop, LineShape shape)
    {
        float Line(float rate, float seen) =>
            float.Lerp(Rates.Bell(seen - shape.Slant * rate, shape.Width), Rates.Bell(seen - rate, shape.Narrow), shape.Torso);
        float Density(float rate, float seen) =>
            float.Lerp(float.Lerp(Line(rate, seen), Line(rate, -seen), shape.Mirror), Rates.Bell(seen, SlowWidth), shape.Slow);
        (draws, floor) = (shape.Looks * hop, shape.Floor);
        lines = Rates.Table(seen => Rates.Table(rate => Density(rate, seen)));
        alone = LogMixtures(otherRate: 0, share: 1);
    }

    /// <summary>Writes the likelihood of each rate of a walker, given a link's spectrum.</summary>
    [MethodImpl(Simd.Hot)]
    public float[] Likelihood(float[] shares, Interferer? interferer, float[] likelihood)
    {
        var mixtures = interferer is { } other
            ? together[other.Kind] ??= LogMixtures(other.Rate, 1 / (1 + MathF.Exp(-other.Weaker)))
            : alone;
        Rates.Apply(mixtures, shares, likelihood);
        foreach (ref var values in Simd.Vectors(likelihood.AsSpan()))
            values = Vector256.Exp(values * draws);
        return likelihood;
    }

    [MethodImpl(Simd.Hot)]
    private float[] LogMixtures(int otherRate, float share)
    {
        var logs = new float[Rates.Count * Rates.Count];
        for (var seen = 0; seen < Rates.Count; seen++)
        {
            var rest = Vector256.Create(lines[seen][otherRate] * (1 - share) * (1 - floor) + floor);
            for (var i = 0; i < Rates.Count; i += Simd.Lanes)
                Simd.Log(Vector256.Create(lines[seen], i) * (share * (1 - floor)) + rest).CopyTo(logs, seen * Rates.Count + i);
        }

        return logs;
    }
}
