using System.Numerics;
using System.Runtime.CompilerServices;
using Wavegraph.Algorithms.Numerics;

namespace Wavegraph.Signal;

/// <summary>One link's power over frequency, from the most negative up, scaled to sum to 1.</summary>
internal sealed class Periodogram
{
    private const int FewestBins = 256;

    private readonly float[] taper,
        sums;
    private readonly PaddedTransform transform;

    public Periodogram(int length)
    {
        Bins = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(length, FewestBins));
        taper = Array.ConvertAll(MathNet.Numerics.Window.HannPeriodic(length), weight => (float)weight);
        (sums, transform) = (new float[Bins], new(length, Bins));
    }

    public int Bins { get; }

    /// <summary>Compiles the kernels on a throwaway window, so that the first real spectrum is not late.</summary>
    public static void Rehearse()
    {
        var window = new SlidingWindow(1, 1);
        window.Add(CsiFrame.Create(1, 1, out _, out _), 0);
        new Periodogram(1).Estimate(window, 0, new float[FewestBins]);
    }

    [MethodImpl(Simd.Hot)]
    public void Estimate(SlidingWindow window, int link, Span<float> power)
    {
        Array.Clear(sums);
        Span<float> real = transform.Real,
            imaginary = transform.Imaginary;
        var (subcarriers, lost) = (window[0].Value.Subcarriers, 0L);
        for (var column = link * subcarriers; column < (link + 1) * subcarriers; column++)
        {
            // The inverse transform of the conjugate has the powers of the forward one.
            for (var i = 0; i < taper.Length; i++)
            {
                var frame = window[i].Value;
                (real[i], imaginary[i]) = (frame.Real[column] * taper[i], -frame.Imaginary[column] * taper[i]);
                if (float.IsNaN(real[i]))
                    (real[i], imaginary[i], lost) = (0, 0, lost + 1);
            }

            transform.AddPowers(sums);
        }

        Eight partial = default;
        foreach (var values in Simd.Vectors<Eight>(sums))
            partial += values;
        var total = Eight.Sum(partial);
        var scale = float.IsNormal(total) && 2 * lost <= (long)taper.Length * subcarriers ? 1 / total : float.NaN;
        Simd.Scale(sums.AsSpan(Bins / 2), scale, power);
        Simd.Scale(sums.AsSpan(0, Bins / 2), scale, power[(Bins / 2)..]);
    }
}
