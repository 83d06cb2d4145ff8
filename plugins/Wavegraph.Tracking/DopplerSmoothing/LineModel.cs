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

    // A line under this share of the floor changes nothing.
    private const float Negligible = 0.01f;

    // The log of the greatest likelihood of one spectrum.
    private const float Greatest = 30;

    private readonly float draws,
        floor;

    // A walker's density against a flat spectrum, as [rate that is seen][the walker's rate].
    private readonly float[][] lines;

    // The logs of the mixtures, laid out alike: of a lone walker, and of one who has only a share of the power.
    private readonly float[] alone;
    private readonly float[][] weakened;

    // What each kind of interferer adds to the last, in the rows that its line reaches. Made when first needed.
    private readonly (int FirstRow, float[]? Rows)[] added = new (int, float[]?)[Interferer.Kinds];

    public LineModel(float hop, LineShape shape)
    {
        float Line(float rate, float seen) =>
            float.Lerp(Rates.Bell(seen - shape.Slant * rate, shape.Width), Rates.Bell(seen - rate, shape.Narrow), shape.Torso);
        float Density(float rate, float seen) =>
            float.Lerp(float.Lerp(Line(rate, seen), Line(rate, -seen), shape.Mirror), Rates.Bell(seen, SlowWidth), shape.Slow);
        (draws, floor) = (shape.Looks * hop, shape.Floor);
        lines = Rates.Table(seen => Rates.Table(rate => Density(rate, seen)));
        alone = LogMixtures(share: 1, other: new float[Rates.Count]);
        weakened =
        [
            .. Enumerable
                .Range(-Interferer.MostWeaker, Interferer.Strengths)
                .Select(weaker => LogMixtures(new Interferer(0, weaker).Share, new float[Rates.Count])),
        ];
    }

    /// <summary>The likelihood of each rate of a lone walker, given a link's spectrum.</summary>
    public float[] Alone(float[] shares)
    {
        var likelihood = new float[Rates.Count];
        Rates.Apply(alone, shares, likelihood);
        Raise(likelihood);
        return likelihood;
    }

    /// <summary>Writes it for one beside an interferer.</summary>
    public float[] Beside(float[] shares, Interferer interferer, float[] likelihood)
    {
        Unshared(shares, interferer, likelihood);
        Shared(shares, interferer, likelihood, likelihood);
        return likelihood;
    }

    /// <summary>The first half of <see cref="Beside"/>, which all interferers of one strength have in common.</summary>
    public void Unshared(float[] shares, Interferer interferer, Span<float> logs) =>
        Rates.Apply(weakened[interferer.Strength], shares, logs);

    /// <summary>Its second half.</summary>
    [MethodImpl(Simd.Hot)]
    public void Shared(float[] shares, Interferer interferer, ReadOnlySpan<float> logs, Span<float> likelihood)
    {
        ref var entry = ref added[interferer.Kind];
        if (entry.Rows is null)
            entry = AddedBy(interferer);
        Rates.Apply(entry.Rows, shares.AsSpan(entry.FirstRow), likelihood, logs);
        Raise(likelihood);
    }

    [MethodImpl(Simd.Hot)]
    private void Raise(Span<float> logs)
    {
        // Counted down from a bound that keeps every exponent negative.
        var (bound, greatest) = (Vector256.Create(Greatest), MathF.Exp(Greatest));
        foreach (ref var values in Simd.Vectors(logs))
            values = Simd.ExpOfNegative(Vector256.MinNative(values * draws, bound) - bound) * greatest;
    }

    private (int, float[]) AddedBy(Interferer interferer)
    {
        var other = Array.ConvertAll(lines, line => line[interferer.Rate] * (1 - interferer.Share) * (1 - floor));
        bool Matters(float density) => density > Negligible * floor;
        var first = Math.Max(Array.FindIndex(other, Matters), 0);
        var rows = (first * Rates.Count)..((Array.FindLastIndex(other, Matters) + 1) * Rates.Count);
        var logs = LogMixtures(interferer.Share, other)[rows];
        Simd.MultiplyAdd(weakened[interferer.Strength].AsSpan(rows), -1, logs, logs);
        return (first, logs);
    }

    [MethodImpl(Simd.Hot)]
    private float[] LogMixtures(float share, float[] other)
    {
        var logs = new float[Rates.Count * Rates.Count];
        for (var seen = 0; seen < Rates.Count; seen++)
        {
            var rest = Vector256.Create(other[seen] + floor);
            for (var i = 0; i < Rates.Count; i += Simd.Lanes)
                Simd.Log(Vector256.Create(lines[seen], i) * (share * (1 - floor)) + rest).CopyTo(logs, seen * Rates.Count + i);
        }

        return logs;
    }
}
