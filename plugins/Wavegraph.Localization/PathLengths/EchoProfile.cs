using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Wavegraph.Numerics;

namespace Wavegraph.Localization.PathLengths;

/// <summary>
/// How much each length of path looks like a body on one wideband link, from 0 to 1. A body's echo is strong, and rises from what lies
/// before it. Its shadow and its reflections in the walls follow it, and may be as strong.
/// </summary>
internal sealed class EchoProfile
{
    private const int MostFrames = 8;

    // In metres of path. An echo is held against the strongest within its own width, and against those from a gap to a reach before it.
    private const double Width = 0.15,
        LeastGap = 0.4,
        Reach = 1.5;

    // The weights of what lies before an echo, of the link's strongest, and of the noise.
    private const float Before = 2,
        Strongest = 0.05f,
        Noise = 6;

    // Noise is the power that this share of the lengths stay under.
    private const double NoiseShare = 0.3;

    // Each length's steering vector, under a Hann window.
    private readonly float[][] cos,
        sin;
    private readonly int width,
        gap;

    public EchoProfile(IReadOnlyList<double> offsets, double longest)
    {
        var (low, band) = (offsets.Min(), offsets.Max() - offsets.Min());
        var resolution = Site.LightSpeed / band;
        Step = resolution / 4;
        (width, gap) = ((int)Math.Round(Width / Step), (int)Math.Round(Math.Max(LeastGap, 2 * resolution) / Step));
        float[] Row(int at, Func<double, double> wave) =>
            [
                .. offsets.Select(hertz =>
                    (float)(Math.Pow(Math.Sin(Math.PI * (hertz - low) / band), 2) * wave(Math.Tau * hertz * at * Step / Site.LightSpeed))
                ),
            ];
        var lengths = Enumerable.Range(0, (int)(longest / Step) + 3).ToList();
        (cos, sin) = ([.. lengths.Select(at => Row(at, Math.Cos))], [.. lengths.Select(at => Row(at, Math.Sin))]);
    }

    /// <summary>Metres from one value to the next.</summary>
    public double Step { get; }

    /// <summary>Null if the link was not heard.</summary>
    [MethodImpl(Simd.Hot)]
    public float[]? Of(CsiWindow window, int link)
    {
        if (Power(window, link) is not { } power)
            return null;
        var noise = power.Order().ElementAt((int)(NoiseShare * power.Length));

        // Far echoes are weaker, and are lifted so that a near person does not hide a far one.
        float Lift(int at) => MathF.Pow((float)(at * Step) + 0.5f, 2);
        for (var at = 0; at < power.Length; at++)
            power[at] *= Lift(at);
        var (top, likeness) = (TensorPrimitives.Max<float>(power), new float[power.Length]);
        float Greatest(int from, int to) =>
            to > 0 ? TensorPrimitives.Max<float>(power.AsSpan(Math.Max(from, 0)..Math.Min(to, power.Length))) : 0;
        for (var at = 0; at < power.Length; at++)
        {
            var rivals = Greatest(at - width, at + width + 1) + Before * Greatest(at - gap - (int)(Reach / Step), at - gap);
            likeness[at] = power[at] / (rivals + Strongest * top + Noise * noise * Lift(at));
        }

        return float.IsNormal(top) ? likeness : null;
    }

    [MethodImpl(Simd.Hot)]
    private float[]? Power(CsiWindow window, int link)
    {
        float[]? power = null;
        for (var i = 0; i < window.Frames.Count; i += (window.Frames.Count + MostFrames - 1) / MostFrames)
        {
            if (window.Frames[i].IsLost(link))
                continue;
            ReadOnlySpan<float> x = window.Frames[i].RealOf(link),
                y = window.Frames[i].ImaginaryOf(link);
            power ??= new float[cos.Length];
            for (var at = 0; at < power.Length; at++)
            {
                var real = TensorPrimitives.Dot(x, cos[at]) - TensorPrimitives.Dot(y, sin[at]);
                var imaginary = TensorPrimitives.Dot(x, sin[at]) + TensorPrimitives.Dot(y, cos[at]);
                power[at] += real * real + imaginary * imaginary;
            }
        }

        return power;
    }
}
