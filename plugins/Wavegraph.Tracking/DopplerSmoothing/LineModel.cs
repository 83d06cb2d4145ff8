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
    // Deviations in metres a second.
    private const float Narrow = 0.11f;
    private const float ClutterWidth = 0.5f;

    // The torso's share of a walker's line, and the floor's of the spectrum.
    private const float Torso = 0.35f;
    private const float Floor = 0.4f;

    // Echoes by way of walls, floor and ceiling come in at a slant, so the wide line lies at this share of the torso's rate.
    private const float Slant = 0.9f;

    // How many independent looks at the mixture a second of signal is worth.
    private const float DrawsPerSecond = 32;

    private readonly float draws;

    // A walker's density over the grid for each of its rates, against a flat spectrum.
    private readonly float[][] lines;

    // The logs of the mixtures for each rate: of a lone walker, and of one beside each kind of interferer, made when first needed.
    private readonly float[][] alone;
    private readonly float[][]?[] together = new float[][]?[Interferer.Kinds];

    public LineModel(float hop, float width, float mirror, float clutter)
    {
        float Line(float rate, float seen) => float.Lerp(Rates.Bell(seen - Slant * rate, width), Rates.Bell(seen - rate, Narrow), Torso);
        float Density(float rate, float seen) =>
            float.Lerp(float.Lerp(Line(rate, seen), Line(rate, -seen), mirror), Rates.Bell(seen, ClutterWidth), clutter);
        draws = DrawsPerSecond * hop;
        lines = Rates.Table(rate => Rates.Table(seen => Density(rate, seen)));
        alone = Array.ConvertAll(lines, line => LogMixture(line, line, 1));
    }

    /// <summary>Writes the likelihood of each rate of a walker, given a link's spectrum.</summary>
    [MethodImpl(Simd.Hot)]
    public void Likelihood(float[] shares, Interferer? interferer, float[] likelihood)
    {
        var mixtures = interferer is { } other ? together[other.Kind] ??= Mixtures(other) : alone;
        for (var at = 0; at < likelihood.Length; at++)
            likelihood[at] = MathF.Exp(draws * Rates.Dot(shares, mixtures[at]));
    }

    private float[][] Mixtures(Interferer other) =>
        Array.ConvertAll(lines, line => LogMixture(line, lines[other.Rate], 1 / (1 + MathF.Exp(-other.Weaker))));

    [MethodImpl(Simd.Hot)]
    private static float[] LogMixture(float[] one, float[] other, float share)
    {
        var logs = new float[Rates.Count];
        for (var i = 0; i < logs.Length; i += Simd.Lanes)
        {
            var both = Vector256.Create(one, i) * share + Vector256.Create(other, i) * (1 - share);
            Simd.Log(both * (1 - Floor) + Vector256.Create(Floor)).CopyTo(logs, i);
        }

        return logs;
    }
}
